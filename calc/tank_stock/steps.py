"""The steps of VEKTOR §12 on the integer path, from the readings to the net mass."""

from ..accuracy import limits
from ..calibration import Fill
from ..fixed import ONE, Fixed
from ..liquids import gravity
from ..liquids.density import glass_corrected
from ..products import liquid_of
from ..refusal import Refusal
from . import error_bounds, formulas, observation, upright

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..calibration import Table
    from ..liquids.density import Liquid
    from ..types import Observation, StockResult, TankInputs


def compute(table: "Table", given: "TankInputs", liquid: "Liquid | None" = None) -> "StockResult":
    """The steps of VEKTOR §12, top to bottom. No figure is rounded, and none is checked yet.

    `given` has the fields of the `tank` method. `liquid` is the sample's, if the caller has
    already reduced it.
    """
    fill = observation.fill_of(table, given)
    result = _levels(table, given, fill)
    if not fill.product_m3:
        return _empty(table, given, result, liquid)
    _add_temperature(given, result)
    sample = observation.sample_of(given)
    liquid = _add_density(given, result, sample, liquid)
    _add_volume(given, result, fill.product_m3)
    _add_gross_mass(given, result, liquid, is_sampled=sample is not None)
    _add_net_mass(given, result)
    error_bounds.add(given, result, fill, sample, liquid)
    result["conditions"] += limits.unmet(given, result) + observation.unmet(given)
    if given["group"] == "lpg":
        _add_vapour(table, given, result, liquid)
    return result


def _levels(table: "Table", given: "TankInputs", fill: Fill) -> "StockResult":
    """Formulas 2 and 6: the levels, and the table's volumes at them."""
    result: StockResult = {"check": "unchecked", "conditions": []}
    result["level_mm"] = fill.level_mm
    result["water_level_mm"] = fill.water_mm
    result["total_volume_m3"] = fill.total_m3
    result["water_volume_m3"] = fill.water_m3
    if table.volumes[0] and not (given.get("bottom") == "water" or table.bottom_mm):
        result["dead_volume_m3"] = table.row(0)[1]
    if fill.is_under_first_row:
        result["conditions"].append("under_first_row")
    if notes := limits.notes_of(given):
        result["notes"] = notes
    return result


def _empty(
    table: "Table", given: "TankInputs", result: "StockResult", liquid: "Liquid | None"
) -> "StockResult":
    """A tank without product needs no temperature and no density, but LPG's vapour needs both."""
    for name in ("volume_m3", "volume15_m3", "volume20_m3", "gross_kg", "net_kg"):
        result[name] = 0
    if given.get("air_weight") == "yes":
        result["air_weight_kg"] = 0
    result["verdict"] = "empty"
    result["check"] = "agreed"  # even without ulab: a mass of nothing takes no arithmetic
    if given["group"] == "lpg" and given["temp_c"] is not None and observation.has_sample(given):
        if sample := observation.sample_of(given):
            liquid = liquid or observation.sampled_liquid(given, sample)
            result["temp_c"], result["bands"] = given["temp_c"], liquid.bands()
            result["check"] = "unchecked"
            _add_vapour(table, given, result, liquid)
    return result


def _add_vapour(
    table: "Table", given: "TankInputs", result: "StockResult", liquid: "Liquid"
) -> None:
    from . import vapour_mass  # only a tank of LPG has a use for it

    vapour_mass.add(table, given, result, liquid)
    result["total_error_kg"] = error_bounds.total_error_kg(result)


def _add_temperature(given: "TankInputs", result: "StockResult") -> None:
    """Formula 3, unless the mean is given."""
    if given["temp_c"] is not None:
        result["temp_c"] = given["temp_c"]
        return
    temps_c = observation.immersed_temps_c(given)
    result["point_count"] = len(temps_c) * ONE
    result["temp_c"] = formulas.mean_temp_c(temps_c)


def _add_density(
    given: "TankInputs",
    result: "StockResult",
    sample: "Observation | None",
    liquid: "Liquid | None",
) -> "Liquid":
    """Formula 8 for a sample, or 12 for the pressure: the density at 15 °C, 20 °C and t."""
    if observation.is_too_low_to_weigh(given):
        result["conditions"] += ["level_low", "density_held"] if sample else ["level_low"]
    if sample:
        liquid = liquid or observation.sampled_liquid(given, sample)
        result["rho_observed"] = glass_corrected(*sample)
        result["rho_tank"] = liquid.density_kgm3(result["temp_c"])
    else:
        result["rho_observed"] = result["rho_tank"] = observation.weighed_kgm3(given)
        liquid = liquid_of(given, result["rho_tank"], result["temp_c"])
    result["rho15"] = liquid.rho15
    result["rho20"] = liquid.rho20
    result["bands"] = liquid.bands()
    result["solution"] = "bracketed" if liquid.bracketed else "iterated"
    if liquid.kind:
        result["reduced_by"] = liquid.kind
    if liquid.in_gap:
        result["conditions"].append("density_in_gap")
    if given.get("density_unit") not in (None, "kgm3"):
        gravity.describe(result, liquid)
    return liquid


def _add_volume(given: "TankInputs", result: "StockResult", product_m3: Fixed) -> None:
    """Formulas 1, 4 and 5. API's shell takes the wall's place, and its roof the pontoon's."""
    floating = _what_floats(given, result)
    pontoon_m3 = 0
    if floating == "yes":
        pontoon_m3 = formulas.pontoon_m3(
            given["pontoon_kg"], given["pontoon_density_kgm3"], result["rho_tank"]
        )
        result["pontoon_volume_m3"] = _plausible(pontoon_m3, product_m3)
    result["base_volume_m3"] = formulas.base_volume_m3(product_m3, pontoon_m3)

    if given.get("shell") in (None, "no"):
        result["wall_factor"] = formulas.wall_factor(
            result["temp_c"], given["wall_alpha_ppm"], given["gauge_alpha_ppm"]
        )
    else:
        result["wall_factor"] = upright.shell_factor(given, result["temp_c"], result)
    result["volume_m3"] = formulas.tank_volume_m3(result["base_volume_m3"], result["wall_factor"])

    if floating in upright.ROOFS:
        result["roof_volume_m3"] = _plausible(upright.roof_m3(given, result)[0], product_m3)
        result["volume_m3"] += result["roof_volume_m3"]


def _what_floats(given: "TankInputs", result: "StockResult") -> str:
    """The tank's `pontoon` setting while that floats, and "no" while it rests or lifts."""
    if given["pontoon"] in (None, "no"):
        return "no"
    upright.require_upright(given)
    rest_mm, float_mm = given["pontoon_rest_mm"], given["pontoon_float_mm"]
    if rest_mm > float_mm:
        raise Refusal("order", name="pontoon_rest_mm", other="pontoon_float_mm")
    if rest_mm < given["level_mm"] < float_mm:
        result["conditions"].append("pontoon_lifting")
    return given["pontoon"] if given["level_mm"] >= float_mm else "no"


def _plausible(correction_m3: Fixed, product_m3: Fixed) -> Fixed:
    """A correction of over half the product shows that the pontoon's mass is wrong."""
    if 2 * abs(correction_m3) > product_m3:
        raise Refusal("pontoon_too_heavy")
    return correction_m3


def _add_gross_mass(
    given: "TankInputs", result: "StockResult", liquid: "Liquid", is_sampled: bool
) -> None:
    """Formulas 1, 9 and 10. The three routes to the mass differ only where API rounds CTL."""
    volume_m3, rho_tank = result["volume_m3"], result["rho_tank"]
    result["ctl"] = liquid.volume_factor(rho_tank, result["rho15"])
    ctl20 = liquid.volume_factor(rho_tank, result["rho20"])
    result["volume15_m3"] = formulas.standard_volume_m3(volume_m3, result["ctl"])
    result["volume20_m3"] = formulas.standard_volume_m3(volume_m3, ctl20)
    result["gross_kg"] = formulas.gross_kg(volume_m3, rho_tank)
    if is_sampled and liquid.rounds():
        result["unrounded"] = {"gross_kg": result["gross_kg"]}
        if given["mass_route"] == "at15":
            result["gross_kg"] = formulas.gross_kg(result["volume15_m3"], result["rho15"])
        elif given["mass_route"] == "at20":
            result["gross_kg"] = formulas.gross_kg(result["volume20_m3"], result["rho20"])
    # A sensor that is open to the air feels ρ − ρair, unless the gas's density is put back.
    is_in_air = not (is_sampled or given["gas_density_kgm3"])
    if is_in_air:
        result["notes"] = result.get("notes", []) + ["gross_in_air"]
    if given.get("air_weight") == "yes" and is_in_air:
        result["air_weight_kg"] = gravity.against_weights_kg(result["gross_kg"])
    elif given.get("air_weight") == "yes":
        result["air_weight_kg"] = gravity.air_weight_kg(result["gross_kg"], result["rho15"])


def _add_net_mass(given: "TankInputs", result: "StockResult") -> None:
    """Formulas 14 and 15, if the laboratory has given any ballast."""
    water_pct, solids_pct, salts = given["water_pct"], given["solids_pct"], given["salts_mgdm3"]
    if water_pct is None and solids_pct is None and salts is None:
        return
    salts_pct = formulas.salts_pct(salts or 0, result["rho15"])
    result["ballast_pct"] = (water_pct or 0) + (solids_pct or 0) + salts_pct
    result["net_kg"] = formulas.net_kg(result["gross_kg"], result["ballast_pct"])
