"""The error bounds, the verdict and the unmet conditions of one stock."""

from . import bounds, limits
from .bounds import COVERAGE, Floats, rss
from .fixed import from_float, to_float
from .hints import Any
from .table import slope_m3_per_mm


def add(stock: Any) -> None:
    """VEKTOR formulas 18–26 and 39; МИ 3242 formulas 12–19."""
    given, result, fill = stock.given, stock.result, stock.fill
    errors, figures = Floats(given), Floats(result)
    height_mm = to_float(fill.level_mm - fill.water_mm)
    water_error_mm = errors["water_error_mm"] if fill.water_mm else 0
    level = bounds.level_pct(height_mm, errors["level_error_mm"], water_error_mm)
    shape = 1.0
    if given["shape"] == "horizontal" and height_mm:
        shape = slope_m3_per_mm(fill.surface) * height_mm / to_float(fill.product_m3)
    beta = bounds.beta_perc(stock.liquid)
    table = errors["table_error_pct"]

    if stock.sample:
        gain = bounds.temperature_gain(beta, figures["temp_c"], to_float(stock.sample[1]))
        combined = bounds.static_pct(errors, shape * level, beta, gain, to_float(stock.sample[0]))
        result["gain_factor"] = from_float(gain)
    else:
        # δP is a share of the whole pressure, and only the product's part of that weighs it.
        pressure = errors["pressure_error_pct"] / to_float(stock.product_share)
        combined = rss(pressure, table, (shape - 1) * level)
    gross = COVERAGE * rss(combined, errors["computer_error_pct"])
    volume = rss(table, level)
    bounds.record(
        result,
        beta_perc=beta,
        shape_factor=shape,
        height_error_pct=level,
        combined_pct=combined,
        gross_error_pct=gross,
        gross_error_kg=gross * figures["gross_kg"] / 100,
        volume_error_pct=volume,
        std_volume_error_pct=COVERAGE * rss(volume, 100 * beta * errors["temp_error_c"]),
    )
    if "net_kg" in result:
        salts = 0.1 * errors["salts_error_mgdm3"] / figures["rho15"]
        ballast = rss(errors["water_error_pct"], errors["solids_error_pct"], salts)
        net = bounds.net_pct(gross, figures["ballast_pct"], ballast)
        bounds.record(
            result,
            ballast_error_pct=ballast,
            net_error_pct=net,
            net_error_kg=net * figures["net_kg"] / 100,
        )
    bounds.judge(result, **limits.permitted_pct(given["document"], result["gross_kg"]))
    stock.conditions.extend(limits.unmet(given, result))
