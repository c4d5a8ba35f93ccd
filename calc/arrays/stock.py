"""Volume and mass of many tanks at once."""

from ..table import slope_m3_per_mm
from . import density, gravity
from .backend import column, floats, records, vector

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..stock import Stock
    from ..table import Fill
    from ..types import Array


def product_volumes(fills: "Sequence[Fill]") -> "Array":
    """V0 as three slices: up to the row over the water, whole rows, and up to the surface.

    Nothing is subtracted, so a thin layer on deep water keeps its digits in float32.
    """
    slices = []
    for fill in fills:
        surface, interface = fill.surface, fill.interface
        low_slope, low_mm, whole_m3 = 0.0, 0, surface[1]
        top_mm = fill.level_mm - surface[0]
        if interface == surface:
            whole_m3, top_mm = 0, fill.level_mm - fill.floor_mm
        elif interface:
            low_slope, low_mm = slope_m3_per_mm(interface), interface[2] - fill.floor_mm
            whole_m3 -= interface[3]
        slices.append((low_slope, low_mm, whole_m3, slope_m3_per_mm(surface), top_mm))
    low_slopes, lows, wholes, top_slopes, tops = zip(*slices)
    return floats(low_slopes) * vector(lows) + vector(wholes) + floats(top_slopes) * vector(tops)


def _hydrostatic_densities(stocks: "Sequence[Stock]") -> "Array":
    given = [stock.given for stock in stocks]
    gas = column(given, "gas_density_kgm3")
    # P3 comes off in integers, since float32 would lose a small difference of large pressures.
    rows = [
        (
            g["vapour_pressure_pa"],
            g["air_density_kgm3"],
            g["vapour_height_mm"] - g["sensor_height_mm"],
        )
        if g.get("vapour_gauged") == "yes"
        else (0, 0, 0)
        for g in given
    ]
    vapours, airs, spans = zip(*rows)
    pressures = vector([(g["pressure_pa"] or 0) - (p3 or 0) for g, p3 in zip(given, vapours)])
    head = pressures / column(given, "gravity_ms2") * 1000.0 - (gas - vector(airs)) * vector(spans)
    water = (column(given, "water_density_kgm3") - gas) * vector([s.water_head_mm for s in stocks])
    return (head - water) / vector([s.product_head_mm for s in stocks]) + gas


def measure(stocks: "Sequence[Stock]") -> list[dict[str, float]]:
    """Stocks that are computed in the same way: see `Stock.batch`."""
    given = [stock.given for stock in stocks]
    temps = column([stock.result for stock in stocks], "temp_c")
    if stocks[0].sample:
        readings, sample_temps, instruments = zip(*[s.sample for s in stocks if s.sample])
        observed_temps = vector(sample_temps)
        observed = density.glass_corrected(vector(readings), observed_temps, instruments)
    else:
        observed, observed_temps = _hydrostatic_densities(stocks), temps
    liquids = density.reduce([stock.liquid for stock in stocks], observed, observed_temps)
    in_tank = liquids.densities(temps) if stocks[0].sample else observed

    volumes = product_volumes([stock.fill for stock in stocks])
    if any(stock.floating_kg for stock in stocks):
        calibrated = vector([g["pontoon_density_kgm3"] or 10**15 for g in given])
        volumes = volumes + vector([s.floating_kg for s in stocks]) * (1 / calibrated - 1 / in_tank)
    first, rho15 = stocks[0].result, liquids.densities(15.0)
    if "wall_temp_c" in first or "roof_volume_m3" in first:
        from . import upright
    if "wall_temp_c" in first:
        volumes = volumes * upright.shell_factors(stocks, temps)
    else:
        alphas = (column(given, "wall_alpha_ppm") * 2.0 + column(given, "gauge_alpha_ppm")) * 1e-6
        volumes = volumes + volumes * alphas * (temps - 20.0)
    if "roof_volume_m3" in first:
        volumes = volumes + upright.roof_volumes(stocks, in_tank, rho15)
    found = {"rho15": rho15, "rho20": liquids.densities(20.0), "volume_m3": volumes}
    found["gross_kg"] = masses = volumes * in_tank
    if "air_weight_kg" in first:
        found["air_weight_kg"] = masses * gravity.in_air(rho15) / rho15
    if "base_density_rd" in first:
        found.update(gravity.describe(liquids.densities(gravity.SIXTY_F_C)))
    return records(found)
