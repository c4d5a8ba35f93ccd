"""The register maps of the gauges that ship, in the form that an installer's own profiles take.

None has been tried on a real gauge. The panel says what is unconfirmed in each.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts


def _point(source: str, register: int, **more: object) -> "Texts":
    return {k: str(v) for k, v in dict(more, source=source, register=register).items()}


def _vega(first: str, **first_more: object) -> "Texts":
    """PV, SV, TV and QV; bits 0–3 of the status mark each as invalid.

    The status is register 2000 in the C series, and 2000 with 2001 in plics+. So the bits are
    looked for in both.
    """
    points = [
        _point(name, 2002 + 2 * n, status_register=2000, status_bits=32, status_mask=0x10001 << n)
        for n, name in enumerate((first, "sv", "tv", "qv"))
    ]
    points[0].update({name: str(value) for name, value in first_more.items()})
    return {"function": "4", "gap": "6", "gauge_points": points}


def mts() -> "Texts":
    kind = {"data_type": "int32", "error_value": 0x80000000}
    points = [
        _point("level", 199, scale="0.001", **kind),
        _point("water", 201, scale="0.001", **kind),
    ]
    points += [_point(f"temp{n + 1}", 205 + 2 * n, scale="0.0001", **kind) for n in range(6)]
    return {"function": "4", "gap": "4", "gauge_points": points}


def owen() -> "Texts":
    points = [_point(f"input{n + 1}", 6 * n + 4, status_register=6 * n + 2) for n in range(8)]
    return {"function": "3", "gap": "3", "gauge_points": points}


def sens() -> "Texts":
    kind = {"word_order": "CDAB"}
    points = [_point("level", 1000, scale=1000, **kind), _point("water", 1014, scale=1000, **kind)]
    points += [_point("mean_temp", 1002, **kind), _point("density", 1010, **kind)]
    points += [_point(f"temp{n + 1}", 2600 + 2 * n, **kind) for n in range(8)]
    return {"function": "4", "gap": "0", "gauge_points": points}


def vega_level() -> "Texts":
    return _vega("level", unit_register=104, unit_bits=32, unit_code_mm=49, unit_code_m=45)


def vega_c_series() -> "Texts":
    return _vega("level", unit_register=104, unit_bits=16, unit_code_mm=49, unit_code_m=45)


def vega_pressure() -> "Texts":
    return _vega("pressure")


def struna() -> "Texts":
    """Each value is followed by its status. Register 0 chooses the tank, and then names it."""
    values = (("level", 3, 1), ("density", 12, 1000), ("mean_temp", 15, 1), ("water", 18, 1))
    points = [
        _point(name, at, word_order="CDAB", scale=scale, status_register=at + 2)
        for name, at, scale in values
    ]
    return {"function": "4", "gauge_points": points, "select_register": "0", "proof_register": "0"}


def rosemount() -> "Texts":
    """Its status may be one register or two, so the faults are looked for in both."""
    points = [
        _point(
            name,
            2002 + 2 * n,
            scale=1000 if name == "level" else 1,
            status_register=2000,
            status_bits=32,
            status_mask=(0x8000 | 1 << n) * 0x10001,
        )
        for n, name in enumerate(("level", "sv", "tv", "qv"))
    ]
    return {"function": "4", "gap": "6", "gauge_points": points}


def enraf() -> "Texts":
    """A status is a character, and only a dash is good."""
    good = {"status_mask": 0xFF, "status_good": ord("-")}
    values = (
        ("level", 4096, 4098, 1000),
        ("water", 4100, 4102, 1000),
        ("mean_temp", 4103, 4105, 1),
    )
    points = [_point(name, at, scale=k, status_register=by, **good) for name, at, by, k in values]
    points += [_point("vapour", 4112), _point("density", 4119)]
    points += [_point(f"temp{n + 1}", 4608 + 4 * n) for n in range(12)]
    return {"function": "3", "gap": "6", "gauge_points": points}


def solartron() -> "Texts":
    points = [_point("density", 257, unit_register=3, unit_codes="density"), _point("temp", 259)]
    return {"function": "3", "gauge_points": points, "reads": "wide"}


def rheonics() -> "Texts":
    points = [_point("density", 48, scale=1000, status_register=51)]
    points += [_point("temp", 56, status_register=59)]
    return {"function": "4", "gap": "4", "gauge_points": points}


def hart() -> "Texts":
    """A register is a variable's code."""
    dynamic = [_point(name, 246 + n) for n, name in enumerate(("pv", "sv", "tv", "qv"))]
    own = [_point(f"var{code}", code) for code in range(16)]
    return {"function": "hart", "gauge_points": [_point("level", 246)] + dynamic + own}
