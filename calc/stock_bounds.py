"""The error bounds, the verdict and the unmet conditions of one stock.

This runs for every tank on every scan, so whatever the readings do not change is worked out once.
"""

from math import sqrt

from . import bounds, limits
from .bounds import COVERAGE, Floats, rss
from .cast import cast
from .fixed import from_float, to_float

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .stock import Stock
    from .table import Span
    from .types import Record, StockResult


_UPRIGHT = from_float(1)  # the shape factor of most tanks


class Budget:
    """The terms of the bounds that hold from scan to scan, in per cent and squared."""

    def __init__(self, stock: "Stock", source: "Sequence[object]") -> None:
        self.source, self.liquid, self.steady = source, stock.liquid, stock.steady
        given, errors, result = stock.given, Floats(stock.given), stock.result
        sample_c = stock.sample[1] if stock.sample else result["temp_c"]
        self.beta, sample_beta, self.gain = bounds.response(self.liquid, result["temp_c"], sample_c)
        self.table = errors["table_error_pct"] ** 2
        self.computer = errors["computer_error_pct"] ** 2
        self.heat = (100 * self.beta * errors["temp_error_c"]) ** 2
        self.pressure_pct = errors["pressure_error_pct"]
        self.level_mm, self.water_mm = errors["level_error_mm"], errors["water_error_mm"]
        self.figures: StockResult = {"beta_perc": from_float(self.beta)}
        self.document = limits.document_of(given)
        self.conditions = limits.unmet_by_inputs(given)
        self.water_conditions = limits.unmet_by_water(self.document, given)
        self.is_horizontal = given["shape"] == "horizontal"
        if stock.sample:
            self.sample = bounds.sample_pct(errors, sample_beta, stock.sample[0] / 1e12) ** 2
            self.sample_c = sample_c / 1e12
        if "ballast_pct" in result:
            salts = 0.1 * errors["salts_error_mgdm3"] / (result["rho15"] / 1e12)
            ballast = rss(errors["water_error_pct"], errors["solids_error_pct"], salts)
            self.figures["ballast_error_pct"] = from_float(ballast)
            self.ballast = bounds.net_pct(0, result["ballast_pct"] / 1e12, ballast) ** 2
            gauged = cast("Record", given).get("density_gauged") == "use"  # only a panel says
            sampled = given["method"] == "static" and not gauged
            found = given["water_pct"] or 0, given["solids_pct"] or 0, given["salts_mgdm3"] or 0
            self.figures["assay"] = found + (sampled and stock.sample,)


def pressure_pct(stock: "Stock", budget: Budget) -> float:
    """δP over the product's share of the pressure, since only that share weighs it.

    With a sensor in the vapour, δP = 100·√(ΔP1² + ΔP3²)/(P1 − P3).
    """
    given, whole = stock.given, budget.pressure_pct
    if given.get("vapour_gauged") == "yes":
        lower_pa, upper_pa = given["pressure_pa"] or 0, given["vapour_pressure_pa"] or 0
        errors = rss(whole * to_float(lower_pa), 100 * to_float(given["vapour_error_pa"]))
        whole = errors / to_float(lower_pa - upper_pa)
    return whole / (stock.product_share / 1e12)


def _shape_factor(stock: "Stock", rows: "Span", height_mm: float) -> float:
    """Kf at the surface's rows, and Kw at the water's."""
    if stock.given["shape"] != "horizontal" or not height_mm:
        return 1
    return rows.slope_m3_per_mm * height_mm / (stock.fill.product_m3 / 1e12)


def _weighed(stock: "Stock", budget: Budget, shape: float, gains: tuple[float, float]) -> float:
    """C² without the table: VEKTOR formula 39, carried on to a raised sensor and to water.

    A level enters both the volume and the density, so its two effects are added before squaring.
    """
    fill, (by_table, by_density) = stock.fill, gains
    height_mm, head_mm = (fill.level_mm - fill.water_mm) / 1e12, stock.product_head_mm / 1e12
    level = 100 * budget.level_mm * (by_table * shape / height_mm - by_density / head_mm)
    square = (by_density * pressure_pct(stock, budget)) ** 2 + level * level
    if fill.water_mm and fill.lower:
        slope = by_table * _shape_factor(stock, fill.lower, height_mm)
        if stock.water_head_mm:
            slope -= by_density * (1 - stock.given["water_density_kgm3"] / stock.result["rho_tank"])
        square += (100 * budget.water_mm * slope / height_mm) ** 2
    return square


def add(stock: "Stock", budget: Budget | None) -> Budget:
    """VEKTOR formulas 18–26 and 39; МИ 3242 formulas 12–19. Returns the budget, for next time."""
    result = stock.result
    source = (result["temp_c"],) if stock.steady.liquid.kind else ()  # β and G change with it
    if budget is None or budget.steady is not stock.steady or budget.source != source:
        budget = Budget(stock, source)
    result.update(budget.figures)
    conclude(result, budget, _combined(stock, budget))
    result["conditions"] += budget.conditions
    result["conditions"] += limits.unmet_by_stock(budget.document, result)
    if stock.fill.water_mm:
        result["conditions"] += budget.water_conditions
    return budget


def _combined(stock: "Stock", budget: Budget) -> float:
    """C². It records the bounds of the volumes on the way."""
    result, fill = stock.result, stock.fill
    height_mm = (fill.level_mm - fill.water_mm) / 1e12
    level = bounds.level_pct(height_mm, budget.level_mm, budget.water_mm if fill.water_mm else 0)
    shape = _shape_factor(stock, fill.upper, height_mm) if budget.is_horizontal else 1
    by_table, by_density = _roof_gains(stock)
    if stock.steady.sample:
        combined = (by_table * shape * level) ** 2
        combined += by_density * by_density * _sampled(result, budget)
    else:
        combined = _weighed(stock, budget, shape, (by_table, by_density))
    volume = by_table * by_table * (budget.table + level * level)
    result["shape_factor"] = _UPRIGHT if shape == 1 else from_float(shape)
    result["height_error_pct"] = from_float(level)
    result["volume_error_pct"] = from_float(sqrt(volume))
    result["std_volume_error_pct"] = from_float(COVERAGE * sqrt(volume + budget.heat))
    return combined + by_table * by_table * budget.table


def _sampled(result: "StockResult", budget: Budget) -> float:
    """What a sample's density adds to C², at the tank's temperature."""
    gain = budget.gain
    if not budget.liquid.kind:
        gain = bounds.temperature_gain(budget.beta, result["temp_c"] / 1e12, budget.sample_c)
    result["gain_factor"] = from_float(gain)
    return gain * gain * budget.sample + budget.heat


def _roof_gains(stock: "Stock") -> tuple[float, float]:
    """Under API's roof, how much more the table and the density count than they do in V·ρ."""
    if not stock.displaced_m3:
        return 1, 1
    volume_m3 = stock.result["volume_m3"]
    return 1 - stock.result["roof_volume_m3"] / volume_m3, 1 + stock.displaced_m3 / volume_m3


def conclude(result: "StockResult", budget: Budget, combined: float) -> None:
    """From C² to the bounds of both masses, and the verdict."""
    gross = COVERAGE * sqrt(combined + budget.computer)
    result["combined_pct"] = from_float(sqrt(combined))
    result["gross_error_pct"] = from_float(gross)
    result["gross_error_kg"] = bounds.share_of(result["gross_kg"], result["gross_error_pct"])
    if "net_kg" in result:
        result["net_error_pct"] = from_float(sqrt(gross * gross + budget.ballast))
        result["net_error_kg"] = bounds.share_of(result["net_kg"], result["net_error_pct"])
    permitted = limits.permitted_pct(budget.document, result["gross_kg"])
    bounds.judge(result, permitted)
