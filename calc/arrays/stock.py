"""Volume and mass of many tanks at once."""

from ..cast import cast
from ..fixed import Fixed
from . import density, gravity
from .backend import column, floats, records, table_of, vector

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..stock import Stock
    from ..table import Fill
    from ..types import Array, Reduced, Twin


def _slices(fill: "Fill") -> tuple[float, Fixed, Fixed, float, Fixed]:
    upper, lower = fill.upper, fill.lower
    if not lower:
        return 0, 0, upper.rows[1], upper.slope_m3_per_mm, fill.level_mm - upper.rows[0]
    if lower.rows[0] == upper.rows[0]:
        return 0, 0, 0, upper.slope_m3_per_mm, fill.level_mm - fill.floor_mm
    return (
        lower.slope_m3_per_mm,
        lower.rows[2] - fill.floor_mm,
        upper.rows[1] - lower.rows[3],
        upper.slope_m3_per_mm,
        fill.level_mm - upper.rows[0],
    )


def product_volumes(fills: "Sequence[Fill]") -> "Array":
    """V0 as three slices: up to the row over the water, whole rows, and up to the surface.

    Nothing is subtracted, so a thin layer on deep water keeps its digits in float32.
    """
    low_slopes, lows, wholes, top_slopes, tops = table_of([_slices(fill) for fill in fills])
    return (low_slopes * lows + top_slopes * tops + wholes) / 1e12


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


def _reduce(stocks: "Sequence[Stock]") -> "Reduced":
    """Give each its `twin`: all that is worked out once for a sample."""
    if stocks[0].sample:
        readings, sample_temps, instruments = zip(*[s.sample for s in stocks if s.sample])
        temps = vector(sample_temps)
        observed = density.glass_corrected(vector(readings), temps, instruments)
    else:
        observed = _hydrostatic_densities(stocks)
        temps = column([stock.result for stock in stocks], "temp_c")
    liquids = density.reduce([stock.liquid for stock in stocks], observed, temps)
    found = {"rho15": liquids.densities(15.0), "rho20": liquids.densities(20.0)}
    if "base_density_rd" in stocks[0].result:
        found.update(gravity.describe(liquids.densities(gravity.SIXTY_F_C)))
    own = liquids.base if stocks[0].sample else observed
    for stock, density_kgm3, figures in zip(stocks, own.tolist(), records(found)):
        given, alpha = stock.given, 0.0
        if "wall_temp_c" not in stock.result:
            alpha = (given["wall_alpha_ppm"] / 1e12 * 2 + given["gauge_alpha_ppm"] / 1e12) * 1e-6
        figures["volume_m3"] = figures["gross_kg"] = 0  # so that each copy has room for them
        stock.steady.twin = density_kgm3, alpha, figures
    return liquids


def measure(stocks: "Sequence[Stock]") -> list[dict[str, float]]:
    """Stocks that are computed in the same way: see `Steady.batch`."""
    new = [stock for stock in stocks if not stock.steady.twin]
    liquids = _reduce(new) if new else None
    twins = cast("list[Twin]", [stock.steady.twin for stock in stocks])
    in_tank, alphas, found = zip(*twins)
    in_tank, first = floats(in_tank), stocks[0].result
    temps = floats([stock.result["temp_c"] for stock in stocks]) / 1e12
    if stocks[0].sample:
        if not liquids or len(new) < len(stocks):
            liquids = density.of_base([stock.steady.liquid for stock in stocks], in_tank)
        in_tank = liquids.densities(temps)

    volumes = product_volumes([stock.fill for stock in stocks])
    if any(stock.floating_kg for stock in stocks):
        calibrated = vector([s.given["pontoon_density_kgm3"] or 10**15 for s in stocks])
        volumes = volumes + vector([s.floating_kg for s in stocks]) * (1 / calibrated - 1 / in_tank)
    if "wall_temp_c" in first or "roof_volume_m3" in first:
        from . import upright
    if "wall_temp_c" in first:
        volumes = volumes * upright.shell_factors(stocks, temps)
    else:
        volumes = volumes + volumes * floats(alphas) * (temps - 20.0)
    if "roof_volume_m3" in first or "air_weight_kg" in first:
        rho15 = floats([figures["rho15"] for figures in found])
    if "roof_volume_m3" in first:
        volumes = volumes + upright.roof_volumes(stocks, in_tank, rho15)
    masses, rows = volumes * in_tank, []
    for figures, volume_m3, gross_kg in zip(found, volumes.tolist(), masses.tolist()):
        rows.append(figures := figures.copy())
        figures["volume_m3"], figures["gross_kg"] = volume_m3, gross_kg
    if "air_weight_kg" in first:
        for figures, weight_kg in zip(rows, (masses * gravity.in_air(rho15) / rho15).tolist()):
            figures["air_weight_kg"] = weight_kg
    return rows
