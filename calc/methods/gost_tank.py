"""ГОСТ 26976-86: a transfer by the static volume-mass method and by the hydrostatic method."""

from .. import crosscheck
from ..accuracy import bounds
from ..accuracy.bounds import Floats, rss
from ..arrays.methods import gost as array_path
from ..cast import cast
from ..fixed import ONE, Fixed, div, mul, rounded, to_float
from ..forms import inputs
from ..forms.fields import Choice, Number, Rows
from ..jobs import finish, row_by_row
from ..refusal import Refusal
from . import gost, gost_ballast
from .method import Method

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .types import GostResult, HydrostaticInputs, OilWithBallast, StaticInputs, StaticState


def _difference(states: "list[GostResult]") -> "GostResult":
    first, second = states
    moved_kg = abs(first["gross_kg"] - second["gross_kg"])
    if not rounded(moved_kg, 0):
        raise Refusal("zero_transfer")
    return {"gross_kg": moved_kg, "rows": states, "conditions": []}


def _volume_pct(given: "StaticInputs") -> float:
    """The error of the volume moved (example 4.8.1), which formula 11 takes as ΔV."""
    known, (first, second) = Floats(given), given["states"]
    moved_m3, moved_mm = (
        to_float(first[name] - second[name]) for name in ("volume_m3", "level_mm")
    )
    volumes = to_float(first["volume_m3"]), to_float(second["volume_m3"])
    table = known["table_error_pct"] * rss(*volumes) / moved_m3
    return rss(table, 100 * known["level_error_mm"] / moved_mm)


def _oil(given: "StaticInputs", row: "StaticState") -> "OilWithBallast":
    return cast("OilWithBallast", dict(given, density_kgm3=row["density_kgm3"]))


def _add_net(given: "StaticInputs", result: "GostResult") -> None:
    """Formulas 9 and 11, with ΔV of example 4.8.1. Of the two states, the worse gives the bound."""
    first, second = result["rows"]
    sign = 1 if first["gross_kg"] > second["gross_kg"] else -1
    result["net_kg"] = sign * (first["net_kg"] - second["net_kg"])
    oil = max(
        rss(gost.thermal_pct(given, row), gost_ballast.oil_pct(_oil(given, row)))
        for row in given["states"]
    )
    gost.bound(result, "net_error_pct", given, _volume_pct(given), oil)


def _static_state(given: "StaticInputs", row: "StaticState") -> "GostResult":
    """One term of formula 3; the wall is at the mean of the product's and the air's temperature."""
    wall_c = (row["temp_c"] + row["air_temp_c"]) // 2
    rise_c = wall_c - given["calibration_temp_c"]
    wall = ONE + 2 * mul(given["wall_alpha_ppm"], rise_c) // 1_000_000
    heat = ONE + mul(given["beta_perc"], row["density_temp_c"] - row["temp_c"])
    gross_kg = mul(mul(mul(row["volume_m3"], wall), row["density_kgm3"]), heat)

    state: GostResult = {
        "wall_temp_c": wall_c,
        "wall_factor": wall,
        "ctl": heat,
        "gross_kg": gross_kg,
    }
    if given["ballast"] == "yes":
        volume_m3 = mul(mul(row["volume_m3"], wall), heat)
        state["net_kg"] = gost_ballast.net_kg(_oil(given, row), gross_kg, volume_m3)
    return state


def static(given: "StaticInputs") -> "GostResult":
    """Formulas 3 and 4."""
    first, second = given["states"]
    if first["volume_m3"] == second["volume_m3"] or first["level_mm"] == second["level_mm"]:
        raise Refusal("zero_transfer")
    known, terms = Floats(given), []
    states = finish(row_by_row(given["states"], lambda row: _static_state(given, row)))
    finish(crosscheck.check_rows(states, lambda: array_path.static_states(given)))
    result = _difference(states)
    for row, state in zip(given["states"], result["rows"]):
        level = 100 * known["level_error_mm"] / to_float(row["level_mm"])
        density = 100 * known["density_error_kgm3"] / to_float(row["density_kgm3"])
        combined = rss(level, known["table_error_pct"], density, gost.thermal_pct(given, row))
        terms.append(combined * (state["gross_kg"] / result["gross_kg"]))
    gost.bound(result, "gross_error_pct", given, *terms)
    bounds.record(result, volume_error_pct=_volume_pct(given))
    if given["ballast"] == "yes":
        _add_net(given, result)
    gost.judge(result, given, result["gross_kg"], is_static=True)
    return crosscheck.check_all(result, lambda: array_path.static(given, result))


def _weigh(
    given: "HydrostaticInputs", volume_m3: Fixed, height_mm: Fixed, pressure_pa: Fixed
) -> "GostResult":
    """m = P·S/g with S = V/H."""
    area_m2 = div(1000 * volume_m3, height_mm)
    return {"area_m2": area_m2, "gross_kg": div(mul(area_m2, pressure_pa), given["gravity_ms2"])}


def hydrostatic(given: "HydrostaticInputs") -> "GostResult":
    """Formulas 5–8, and the density and its error of examples 4.6 and 4.9."""
    first, second = given["states"]
    changes = [first[name] - second[name] for name in ("volume_m3", "level_mm", "pressure_pa")]
    if not all(changes):
        raise Refusal("zero_transfer")
    if min(changes) < 0 < max(changes):
        raise Refusal("contradictory_states")
    volume_m3, height_mm, drop_pa = (abs(change) for change in changes)
    # The air that takes the product's place is added, as the example's symbols have it.
    drop_pa += mul(mul(given["air_density_kgm3"], given["gravity_ms2"]), height_mm) // 1000
    if given["formula"] == "masses":
        states = [
            _weigh(given, s["volume_m3"], s["level_mm"], s["pressure_pa"]) for s in (first, second)
        ]
        finish(crosscheck.check_rows(states, lambda: array_path.hydrostatic_states(given)))
        result = _difference(states)
    else:
        result = _weigh(given, volume_m3, height_mm, drop_pa)
        result["conditions"] = []
    result["pressure_drop_pa"] = drop_pa
    result["rho_tank"] = div(1000 * drop_pa, mul(given["gravity_ms2"], height_mm))
    gain = rss(first["pressure_pa"] / drop_pa, second["pressure_pa"] / drop_pa)
    hydrostatic_bounds(given, result, gain)
    return crosscheck.check_all(result, lambda: array_path.hydrostatic(given, result))


def hydrostatic_bounds(given: "HydrostaticInputs", result: "GostResult", gain: float) -> None:
    """ΔξP is ΔP times `gain`, which is √(P1² + P2²)/ξP. The examples' √2 fits only their states."""
    known, (first, second) = Floats(given), given["states"]
    table, gauge = known["table_error_pct"], known["pressure_error_pct"]
    terms = [gain * gauge, table]
    if given["formula"] == "masses":
        terms = [rss(table, gauge) * (s["gross_kg"] / result["gross_kg"]) for s in result["rows"]]
    height_mm = to_float(first["level_mm"] - second["level_mm"])
    relative = rss(gain * gauge / 100, known["level_error_mm"] / height_mm)
    bounds.record(result, density_error_kgm3=to_float(result["rho_tank"]) * relative)
    gost.bound(result, "gross_error_pct", given, *terms)
    gost.judge(result, given, result["gross_kg"])


_FILL = (Number("level_mm", "1", "50000"), Number("volume_m3", "0.001", "200000"))
_ERRORS = (
    inputs.percent("table_error_pct", "0.1"),
    Number("level_error_mm", "0", "100", "12"),
    gost.COMPUTER_ERROR,
)
_STATIC_STATE = _FILL + (
    gost.temperature("temp_c"),
    Number("air_temp_c", "-60", "60"),
    inputs.density("density_kgm3"),
    gost.temperature("density_temp_c"),
)

STATIC = Method(
    (
        gost.GOODS,
        Rows("states", _STATIC_STATE, 2, 2),
        gost.BETA,
        Number("wall_alpha_ppm", "0", "30", "12"),
        inputs.temperature("calibration_temp_c", "20"),
        Number("density_error_kgm3", "0", "20", "0.5"),
    )
    + gost.THERMOMETERS
    + _ERRORS
    + gost_ballast.OPTIONAL_FIELDS,
    static,
    """
    *gross_kg |m₁ − m₂|
    *net_kg
    *gross_error_pct
    gross_limit_pct
    volume_error_pct
    net_error_pct
    net_limit_pct
    """,
    """
    wall_temp_c tw = (t + ta)/2
    wall_factor K = 1 + 2·α·(tw − t₀)
    ctl 1 + β·δt
    *gross_kg V·K·ρ·(1 + β·δt)
    net_kg m·(1 − ω/200) − V·K·(1 + β·δt)·(φ·ρw/100 + ωs)
    """,
)
HYDROSTATIC = Method(
    (
        gost.GOODS,
        Choice("formula", "masses drop", "masses"),
        Rows("states", _FILL + (Number("pressure_pa", "0", "1000000"),), 2, 2),
        Number("gravity_ms2", "9.7", "9.9"),
        Number("air_density_kgm3", "0", "10", "1.3"),
        inputs.percent("pressure_error_pct", "0.25"),
    )
    + _ERRORS,
    hydrostatic,
    """
    pressure_drop_pa ξP = P₁ − P₂ + ρa·g·(H₁ − H₂)
    area_m2 S = (V₁ − V₂)/(H₁ − H₂)
    *gross_kg
    *gross_error_pct
    gross_limit_pct
    rho_tank ξP/(g·(H₁ − H₂))
    density_error_kgm3
    """,
    "area_m2 S = V/H\n *gross_kg P·S/g",
)
