"""The error bounds, the verdict and the unmet conditions of one stock.

This runs for every tank on every scan, so whatever the readings do not change is worked out once.
"""

from math import sqrt

from . import bounds, limits
from .bounds import COVERAGE, Floats, rss
from .fixed import from_float, to_float
from .table import slope_m3_per_mm

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Final

    from .stock import Stock
    from .types import StockResult, TankInputs


# Everything that a Budget is made from, beside the liquid.
_STEADY: "Final" = (
    "document",
    "table_error_pct",
    "level_error_mm",
    "water_error_mm",
    "temp_error_c",
    "density_error_kgm3",
    "density_temp_error_c",
    "pressure_error_pct",
    "computer_error_pct",
    "water_pct",
    "solids_pct",
    "salts_mgdm3",
    "water_error_pct",
    "solids_error_pct",
    "salts_error_mgdm3",
)


class Budget:
    """The terms of the bounds that hold from scan to scan, in per cent and squared."""

    def __init__(self, stock: "Stock", source: "Sequence[object]") -> None:
        self.source, self.liquid = source, stock.liquid
        errors, result = Floats(stock.given), stock.result
        self.beta = beta = bounds.beta_perc(stock.liquid)
        self.table = errors["table_error_pct"] ** 2
        self.computer = errors["computer_error_pct"] ** 2
        self.heat = (100 * beta * errors["temp_error_c"]) ** 2
        self.pressure_pct = errors["pressure_error_pct"]
        self.level_mm, self.water_mm = errors["level_error_mm"], errors["water_error_mm"]
        self.figures: StockResult = {"beta_perc": from_float(beta)}
        self.conditions = limits.unmet_by_inputs(stock.given)
        if stock.sample:
            self.sample = bounds.sample_pct(errors, beta, stock.sample[0] / 1e12) ** 2
            self.sample_c = stock.sample[1] / 1e12
        if "ballast_pct" in result:
            salts = 0.1 * errors["salts_error_mgdm3"] / (result["rho15"] / 1e12)
            ballast = rss(errors["water_error_pct"], errors["solids_error_pct"], salts)
            self.figures["ballast_error_pct"] = from_float(ballast)
            self.ballast = bounds.net_pct(0, result["ballast_pct"] / 1e12, ballast) ** 2


def _pressure_pct(given: "TankInputs", sensor_pct: float) -> float:
    """With a sensor in the vapour, δP = 100·√(ΔP1² + ΔP3²)/(P1 − P3)."""
    if given.get("vapour_gauged") != "yes":
        return sensor_pct
    lower_pa, upper_pa = given["pressure_pa"] or 0, given["vapour_pressure_pa"] or 0
    errors = rss(sensor_pct * to_float(lower_pa), 100 * to_float(given["vapour_error_pa"]))
    return errors / to_float(lower_pa - upper_pa)


def add(stock: "Stock", budget: Budget | None) -> Budget:
    """VEKTOR formulas 18–26 and 39; МИ 3242 formulas 12–19. Returns the budget, for next time."""
    given, result, fill = stock.given, stock.result, stock.fill
    source = [given[name] for name in _STEADY]
    if budget is None or budget.liquid is not stock.liquid or budget.source != source:
        budget = Budget(stock, source)
    result.update(budget.figures)

    height_mm = (fill.level_mm - fill.water_mm) / 1e12
    level = bounds.level_pct(height_mm, budget.level_mm, budget.water_mm if fill.water_mm else 0)
    shape = 1.0
    if given["shape"] == "horizontal" and height_mm:
        shape = slope_m3_per_mm(fill.surface) * height_mm / (fill.product_m3 / 1e12)
    if stock.sample:
        gain = bounds.temperature_gain(budget.beta, result["temp_c"] / 1e12, budget.sample_c)
        combined = budget.table + (shape * level) ** 2 + gain * gain * budget.sample + budget.heat
        result["gain_factor"] = from_float(gain)
    else:
        # δP is a share of the whole pressure, and only the product's part of that weighs it.
        pressure = _pressure_pct(given, budget.pressure_pct) / (stock.product_share / 1e12)
        combined = budget.table + pressure * pressure + ((shape - 1) * level) ** 2
    gross = COVERAGE * sqrt(combined + budget.computer)
    volume = budget.table + level * level
    result["shape_factor"] = from_float(shape)
    result["height_error_pct"] = from_float(level)
    result["combined_pct"] = from_float(sqrt(combined))
    result["volume_error_pct"] = from_float(sqrt(volume))
    result["std_volume_error_pct"] = from_float(COVERAGE * sqrt(volume + budget.heat))
    result["gross_error_pct"] = from_float(gross)
    result["gross_error_kg"] = bounds.share_of(result["gross_kg"], result["gross_error_pct"])
    if "net_kg" in result:
        result["net_error_pct"] = from_float(sqrt(gross * gross + budget.ballast))
        result["net_error_kg"] = bounds.share_of(result["net_kg"], result["net_error_pct"])
    bounds.judge(result, limits.permitted_pct(given["document"], result["gross_kg"]))
    stock.conditions += budget.conditions + limits.unmet_by_stock(given["document"], result)
    return budget
