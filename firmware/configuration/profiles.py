"""Gauge profiles: the ones that ship, in the same form that an installer's own take.

None has been tried on a real gauge. The panel says what is unconfirmed in each.
"""

from ...hal.points import Point

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ...calc.types import Texts
    from .types import Profile


def _point(source: str, register: int, **more: object) -> "Texts":
    return {k: str(v) for k, v in dict(more, source=source, register=register).items()}


def _vega(first: str, **first_more: object) -> "Texts":
    """PV, SV, TV and QV; bits 0–3 of the status at 2000 mark each as invalid."""
    points = [
        _point(name, 2002 + 2 * n, status_register=2000, status_bits=32, status_mask=1 << n)
        for n, name in enumerate((first, "sv", "tv", "qv"))
    ]
    points[0].update({name: str(value) for name, value in first_more.items()})
    return {"function": "4", "gap": "6", "gauge_points": points}


def _mts() -> "Texts":
    kind = {"data_type": "int32", "error_value": 0x80000000}
    points = [
        _point("level", 199, scale="0.001", **kind),
        _point("water", 201, scale="0.001", **kind),
    ]
    points += [_point(f"temp{n + 1}", 205 + 2 * n, scale="0.0001", **kind) for n in range(6)]
    return {"function": "4", "gap": "4", "gauge_points": points}


def _owen() -> "Texts":
    points = [_point(f"input{n + 1}", 6 * n + 4, status_register=6 * n + 2) for n in range(8)]
    return {"function": "3", "gap": "3", "gauge_points": points}


def _sens() -> "Texts":
    kind = {"word_order": "CDAB"}
    points = [_point("level", 1000, scale=1000, **kind), _point("water", 1014, scale=1000, **kind)]
    points += [_point("mean_temp", 1002, **kind), _point("density", 1010, **kind)]
    points += [_point(f"temp{n + 1}", 2600 + 2 * n, **kind) for n in range(8)]
    return {"function": "4", "gap": "0", "gauge_points": points}


def _generic() -> "Texts":
    names = ["level", "water", "pressure"] + [f"temp{n + 1}" for n in range(12)]
    points = [_point(name, 2 * n) for n, name in enumerate(names)]
    return {"function": "4", "gap": "4", "gauge_points": points}


BUILT_IN: "dict[str, Callable[[], Texts]]" = {
    "Generic float": _generic,
    "VEGA level": lambda: _vega(
        "level", unit_register=104, unit_bits=32, unit_code_mm=49, unit_code_m=45
    ),
    "VEGABAR": lambda: _vega("pressure"),
    "MTS Level Plus": _mts,
    "ОВЕН МВ110-8А": _owen,
    "СЕНС ПМП-201Е": _sens,
}


def sources(profile: "Profile") -> list[str]:
    return [row["source"] for row in profile["gauge_points"]]


def point(profile: "Profile", source: str) -> Point | None:
    """How to read one of a profile's quantities, as a Fixed number."""
    for row in profile["gauge_points"]:
        if row["source"] == source:
            status = units = None
            if row["status_register"] is not None:
                status = (row["status_register"], int(row["status_bits"]) // 16, row["status_mask"])
            if row["unit_register"] is not None:
                codes = ((row["unit_code_mm"], 1), (row["unit_code_m"], 1000))
                scales = {code: mm * row["scale"] for code, mm in codes if code is not None}
                units = (row["unit_register"], scales)
            return Point(
                row["register"],
                row["data_type"],
                row["word_order"],
                row["scale"],
                row["offset"],
                row["error_value"],
                status,
                units,
                int(row["unit_bits"] or 16) // 16,
            )
    return None
