"""The permitted errors and the conditions of the tank documents."""

from ..cast import cast
from ..fixed import ONE, Fixed, fx, mul
from ..liquids import OWN_GROUPS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

    from ..types import InstrumentErrors, Record, Result, StockResult, TankConstants, TankInputs


SPLIT_KG = fx("120000")
BITUMEN_PCT = fx("0.5")  # ГОСТ 26976 §3.1, at any mass

# Tables 1 and 2 of each document: below 120 t, then from 120 t.
_LIMITS_PCT: dict[str, tuple[dict[str, Fixed], ...]] = {
    "vektor": (
        {"gross": fx("0.35"), "net": fx("0.75"), "volume": fx("0.27")},
        {"gross": fx("0.30"), "net": fx("0.60"), "volume": fx("0.27")},
    ),
    "mi3242": (
        {"gross": fx("0.65"), "std_volume": fx("0.60")},
        {"gross": fx("0.50"), "std_volume": fx("0.40")},
    ),
    "gost26976": ({"gross": BITUMEN_PCT, "net": BITUMEN_PCT},) * 2,
    "none": ({}, {}),
}

# The most a quantity may be, and the condition that is unmet beyond it.
_CEILINGS = {
    "vektor": (  # §7.2, §10.5 and §10.6
        ("water_pct", fx("1.0"), "water_high"),
        ("solids_pct", fx("0.05"), "solids_high"),
        ("salts_mgdm3", fx("900"), "salts_high"),
        ("table_error_pct", fx("0.25"), "table_coarse"),
        ("level_error_mm", fx("1"), "level_coarse"),
        ("temp_error_c", fx("0.3"), "temp_coarse"),
        ("density_error_kgm3", fx("0.5"), "density_coarse"),
        ("pressure_error_pct", fx("0.075"), "pressure_coarse"),
        ("computer_error_pct", fx("0.015"), "computer_coarse"),
    ),
    "mi3242": (  # §7.2 and §7.5
        ("level_error_mm", fx("3"), "level_coarse"),
        ("temp_error_c", fx("0.5"), "temp_coarse"),
        ("density_error_kgm3", fx("0.5"), "density_coarse"),
        ("computer_error_pct", fx("0.05"), "computer_coarse"),
    ),
}
# МИ 3242 §7.6: the thermometer that goes with a hydrometer.
_LABORATORY_CEILINGS = (("density_temp_error_c", fx("0.2"), "sample_temp_coarse"),)
_WATER_ERROR_MM = {"vektor": fx("1"), "mi3242": fx("3")}  # VEKTOR §12.1.2; МИ 3242 §7.5
_MAX_SHAPE_FACTOR = fx("1.3")
_MIN_POINTS = 5 * ONE
_FIRST_WATER_MM = fx("50")  # what a water gauge may leap to from zero

# МИ 3242 appendix А: the least higher level, for lower levels of 100, 200 … 1600 mm.
# fmt: off
_HIGHER_MM = (
    1100, 1200, 1300, 1500, 1600, 1700, 1800, 1900, 2000, 2200, 2300, 2400, 2500, 2700, 2800, 2900
)
# fmt: on


def document_of(given: "TankConstants") -> str:
    """Whose limits hold. VEKTOR and МИ 3242 are for oil and its usual products alone."""
    if given["group"] == "bitumen" and given["method"] == "static":
        return "gost26976"
    return "none" if given["group"] in OWN_GROUPS else given["document"]


def notes_of(given: "TankConstants") -> list[str] | None:
    """What is always to be said beside such a tank's mass. Nothing in it is amiss."""
    if given["group"] not in OWN_GROUPS:
        return None
    limit = "no_limit" if document_of(given) == "none" else "limit_of_ended_gost"
    return ["liquid_only"] * (given["group"] == "lpg") + [limit]


def permitted_pct(document: str, mass_kg: Fixed) -> dict[str, Fixed]:
    return _LIMITS_PCT[document][mass_kg >= SPLIT_KG]


def over(given: "Record", ceilings: tuple[tuple[str, Fixed, str], ...]) -> list[str]:
    """The conditions whose ceilings are passed."""
    numbers = cast("Mapping[str, Fixed | None]", given)
    return [code for name, most, code in ceilings if (numbers.get(name) or 0) > most]


def unmet_by_inputs(given: "TankInputs") -> list[str]:
    """The conditions of the tank's document that its instruments and its product do not meet."""
    document = document_of(given)
    codes = over(given, _CEILINGS.get(document, ()))
    if given["method"] == "hydrostatic":
        codes += ["method_not_covered"] * (document == "mi3242")
        codes += ["pressure_vessel"] * (given["group"] == "lpg")
    elif document == "mi3242" and given.get("instrument") not in (None, "meter"):
        codes += over(given, _LABORATORY_CEILINGS)
    return codes


def unmet_by_water(document: str, errors: "InstrumentErrors") -> list[str]:
    """The conditions that a stock with free water does not meet."""
    is_coarse = document in _WATER_ERROR_MM and errors["water_error_mm"] > _WATER_ERROR_MM[document]
    return ["water_coarse"] * is_coarse


def unmet_by_stock(document: str, result: "StockResult") -> list[str]:
    """The unmet conditions that depend on how full the tank is."""
    codes = []
    if document == "vektor":
        if result["shape_factor"] > _MAX_SHAPE_FACTOR:
            codes.append("shape_factor_high")
        if result.get("point_count", _MIN_POINTS) < _MIN_POINTS:
            codes.append("few_points")
    return codes


def unmet(given: "TankInputs", result: "StockResult") -> list[str]:
    """All the conditions of the tank's document that a stock does not meet."""
    document = document_of(given)
    codes = unmet_by_inputs(given) + unmet_by_stock(document, result)
    if result["water_level_mm"]:
        codes += unmet_by_water(document, given)
    return codes + ["dead_volume"] * steps_at_first_water(result)


def steps_at_first_water(stock: "StockResult") -> bool:
    """Whether the first free water takes more dead volume from the stock than its bound covers."""
    return 0 < stock["water_level_mm"] <= _FIRST_WATER_MM and dead_volume_matters(stock, stock)


def dead_volume_matters(stock: "StockResult", judged: "Result") -> bool:
    """Whether the step that the first water makes in a stock exceeds a result's error bound."""
    step_kg = mul(stock.get("dead_volume_m3", 0), stock.get("rho_tank", 0))
    return step_kg > judged["gross_error_kg"]


def levels_admissible(first_mm: Fixed, second_mm: Fixed) -> bool:
    """МИ 3242 §8.4. Between two rows of appendix А the stricter one applies."""
    lower, higher = sorted((first_mm, second_mm))
    index = max(0, (lower - 1) // (100 * ONE))
    return index < len(_HIGHER_MM) and higher >= _HIGHER_MM[index] * ONE
