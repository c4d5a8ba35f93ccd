"""The error bounds of one stock, in per cent: VEKTOR formulas 18–26 and 39; МИ 3242 12–19."""

from math import sqrt

from ..accuracy import bounds, limits
from ..accuracy.bounds import COVERAGE, Floats, rss
from ..calibration import slope_m3_per_mm
from ..cast import cast
from ..fixed import Fixed, from_float, fx, to_float
from . import observation, upright

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..calibration import Fill
    from ..liquids.density import Liquid
    from ..types import Observation, Record, Segment, StockResult, TankInputs


VAPOUR_ERROR_PCT = fx("10")  # our own: it covers the mixtures that are sold as LPG


def add(
    given: "TankInputs",
    result: "StockResult",
    fill: "Fill",
    sample: "Observation | None",
    liquid: "Liquid",
) -> None:
    """Add the bounds of the volumes and of the masses, and the verdict on them."""
    errors, temp_c = Floats(given), result["temp_c"]
    result["response"] = bounds.response(liquid, temp_c, sample[1] if sample else temp_c)
    beta, _, gain = result["response"]
    water_error_mm = errors["water_error_mm"] if fill.water_mm else 0
    level = bounds.level_pct(_height_mm(fill), errors["level_error_mm"], water_error_mm)
    shape = shape_factor(given, fill, fill.surface)
    table, heat = errors["table_error_pct"] ** 2, heat_pct(given, result) ** 2
    by_table, by_density = roof_gains(given, result)
    result["beta_perc"] = from_float(beta)
    result["shape_factor"] = from_float(shape)
    result["height_error_pct"] = from_float(level)

    # Formula 24: δV² = δK² + δH². At standard conditions the temperature adds (100·β·Δt)².
    volume = by_table * by_table * (table + level * level)
    result["volume_error_pct"] = from_float(sqrt(volume))
    result["std_volume_error_pct"] = from_float(COVERAGE * sqrt(volume + heat))

    if sample:
        # Formula 18: C² = δK² + (Kf·δH)² + G²·(δρ² + (100·β·Δtρ)²) + (100·β·Δt)².
        result["gain_factor"] = from_float(gain)
        density = gain * gain * sample_pct(given, result, sample) ** 2 + heat
        combined = (by_table * shape * level) ** 2 + by_density * by_density * density
        if liquid.kind == "bitumen":
            add_unknown_column(result, liquid, temp_c, sample[1], given["density_error_kgm3"])
    else:
        # Formula 39: C² = δK² + δP² + ((Kf − 1)·δH)².
        by_level, by_water = _weighed_levels_pct(given, result, fill, by_table, by_density)
        combined = (by_density * pressure_pct(given)) ** 2 + by_level * by_level + by_water**2
    if "ballast_pct" in result:
        result["ballast_error_pct"] = from_float(ballast_error_pct(given, result))
        result["assay"] = _assay(given, sample)
    conclude(given, result, combined + by_table * by_table * table)


def add_unknown_column(
    result: "StockResult", liquid: "Liquid", temp_c: Fixed, sample_c: Fixed, error_kgm3: Fixed
) -> None:
    """Mark a bitumen that may belong to either column of its table, and widen its bounds."""
    from ..products.bitumen import column_errors_pct

    if found := column_errors_pct(liquid, temp_c, sample_c, error_kgm3):
        result["conditions"].append("column_unknown")
        result["column_error_pct"] = found[0]
        if "std_volume_error_pct" in result:
            result["column_volume_pct"] = found[1]
            result["std_volume_error_pct"] += found[1]


def total_error_kg(result: "StockResult") -> Fixed:
    """The bound of an LPG's liquid and vapour together."""
    vapour_kg = COVERAGE * to_float(bounds.share_of(result["vapour_kg"], VAPOUR_ERROR_PCT))
    return from_float(rss(to_float(result.get("gross_error_kg", 0)), vapour_kg))


def conclude(given: "TankInputs", result: "StockResult", combined: float) -> None:
    """Add the bounds of both masses from C² (formulas 18, 25, 26 and 39), and the verdict."""
    gross = COVERAGE * sqrt(combined + Floats(given)["computer_error_pct"] ** 2)
    gross += to_float(result.get("column_error_pct", 0))
    result["combined_pct"] = from_float(sqrt(combined))
    result["gross_error_pct"] = from_float(gross)
    result["gross_error_kg"] = bounds.share_of(result["gross_kg"], result["gross_error_pct"])
    if "net_kg" in result:
        ballast_pct = to_float(result["ballast_pct"])
        by_ballast = bounds.net_pct(0, ballast_pct, ballast_error_pct(given, result))
        result["net_error_pct"] = from_float(sqrt(gross * gross + by_ballast**2))
        result["net_error_kg"] = bounds.share_of(result["net_kg"], result["net_error_pct"])
    bounds.judge(result, limits.permitted_pct(limits.document_of(given), result["gross_kg"]))


def shape_factor(given: "TankInputs", fill: "Fill", rows: "Segment") -> float:
    """Kf at the surface's rows, formula 19: ΔV·H/V₀. At the water's rows it gives Kw."""
    if given["shape"] != "horizontal" or fill.level_mm == fill.water_mm:
        return 1
    return slope_m3_per_mm(rows) * _height_mm(fill) / to_float(fill.product_m3)


def _height_mm(fill: "Fill") -> float:
    """The product's height, formula 21."""
    return to_float(fill.level_mm - fill.water_mm)


def heat_pct(given: "TankInputs", result: "StockResult") -> float:
    """What the error of the tank's temperature adds to formula 18: 100·β·Δt."""
    return 100 * result["response"][0] * Floats(given)["temp_error_c"]


def sample_pct(given: "TankInputs", result: "StockResult", sample: "Observation") -> float:
    """What a sample adds to formula 18, before G: √(δρ² + (100·β·Δtρ)²), with δρ of formula 23."""
    return bounds.sample_pct(Floats(given), result["response"][1], to_float(sample[0]))


def pressure_pct(given: "TankInputs") -> float:
    """δP over the product's share of the pressure, since only that share weighs it.

    With a sensor in the vapour, δP = 100·√(ΔP1² + ΔP3²)/(P1 − P3).
    """
    sensors_pct = Floats(given)["pressure_error_pct"]
    if given.get("vapour_gauged") == "yes":
        lower_pa, upper_pa = given["pressure_pa"] or 0, given["vapour_pressure_pa"] or 0
        errors = rss(sensors_pct * to_float(lower_pa), 100 * to_float(given["vapour_error_pa"]))
        sensors_pct = errors / to_float(lower_pa - upper_pa)
    return sensors_pct / to_float(observation.product_share(given))


def _weighed_levels_pct(
    given: "TankInputs", result: "StockResult", fill: "Fill", by_table: float, by_density: float
) -> tuple[float, float]:
    """The term (Kf − 1)·δH of formula 39 for a raised sensor, and its like for the water level.

    A level enters both the volume and the density, so its two effects are added before squaring.
    """
    errors, height_mm = Floats(given), _height_mm(fill)
    product_mm, water_mm = observation.heads_mm(given)
    per_mm = by_table * shape_factor(given, fill, fill.surface) / height_mm
    level = 100 * errors["level_error_mm"] * (per_mm - by_density / to_float(product_mm))
    if not (fill.water_mm and fill.interface):
        return level, 0
    effect = by_table * shape_factor(given, fill, fill.interface)
    if water_mm:
        effect -= by_density * (1 - given["water_density_kgm3"] / result["rho_tank"])
    return level, 100 * errors["water_error_mm"] * effect / height_mm


def roof_gains(given: "TankInputs", result: "StockResult") -> tuple[float, float]:
    """How much more the table and the density count under API's roof than they do in V·ρ."""
    if "roof_volume_m3" not in result:
        return 1, 1
    gain_m3, displaced_m3 = upright.roof_m3(given, result)
    return 1 - gain_m3 / result["volume_m3"], 1 + displaced_m3 / result["volume_m3"]


def ballast_error_pct(given: "TankInputs", result: "StockResult") -> float:
    """The joint error of water, solids and salts, in formula 25: √ΣΔW²."""
    errors = Floats(given)
    salts = 0.1 * errors["salts_error_mgdm3"] / to_float(result["rho15"])
    return rss(errors["water_error_pct"], errors["solids_error_pct"], salts)


def _assay(given: "TankInputs", sample: "Observation | None") -> tuple[object, ...]:
    """What is equal in two stocks whose ballast comes from one laboratory sample."""
    is_gauged = cast("Record", given).get("density_gauged") == "use"  # only a panel gives this
    is_sampled = given["method"] == "static" and not is_gauged
    ballast = given["water_pct"] or 0, given["solids_pct"] or 0, given["salts_mgdm3"] or 0
    return ballast + (is_sampled and sample,)
