"""The error bounds of many stocks at once, from the array path's own figures."""

from . import bounds, reduction
from .backend import floats, table_of, vector
from .bounds import COVERAGE, rss
from .observation import Samples, Weighings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import Array, TankConstants
    from .tank_stock import Batch


def document_of(given: "TankConstants") -> str:
    """The document whose limits hold for a tank, or "" if none does."""
    if reduction.kind_of(given) in ("r50", "api"):
        return given["document"]
    return "gost26976" if (given["group"], given["method"]) == ("bitumen", "static") else ""


def _response(batch: "Batch", sample_temps: "Array") -> "tuple[Array, Array, Array]":
    """β in the tank, β in the sample, and G."""
    kind, liquids, temps = reduction.kind_of(batch.tanks[0]), batch.liquids, batch.found["temp_c"]
    if kind in ("r50", "api"):
        beta = bounds.oil_beta_perc(liquids, [result["rho15"] for result in batch.results])
        return beta, beta, bounds.temperature_gain(beta, temps, sample_temps)
    from . import slopes

    theirs = table_of([result["response"] for result in batch.results])
    return (
        slopes.beta_perc(kind, liquids, temps, theirs[0]),
        slopes.beta_perc(kind, liquids, sample_temps, theirs[1]),
        slopes.gain(kind, liquids, temps, sample_temps, theirs[2]),
    )


class _Geometry:
    """The product's height, the shape factors, and what a roof makes of the errors."""

    def __init__(self, batch: "Batch") -> None:
        found, fills = batch.found, batch.fills
        self.height_mm = vector([t["level_mm"] - t["water_level_mm"] for t in batch.tanks])
        self.water_error_mm = batch.given["water_error_mm"] * (found["water_level_mm"] > 0)
        lying = batch.where("shape", "horizontal") * (self.height_mm > 0)
        per_slope = lying * self.height_mm / fills.product_m3
        self.shape = per_slope * fills.surface_slope + (1 - lying)
        self.water_shape = per_slope * fills.water_slope + (1 - lying)
        self.by_table = self.by_density = 1
        if batch.displaced_m3 is not None:
            self.by_table = 1 - found["roof_volume_m3"] / found["volume_m3"]
            self.by_density = batch.displaced_m3 / found["volume_m3"] + 1


def _weighed_pct(batch: "Batch", column: Weighings, tank: _Geometry) -> "Array":
    """What the pressure and the levels add to a hydrostatic stock's C."""
    given = batch.given
    sensors_pa = rss(
        given["pressure_error_pct"] * given["pressure_pa"], column.vapour_error_pa * 100
    )
    pressure = sensors_pa / column.pressure_pa / column.product_share * tank.by_density
    per_mm = tank.shape * tank.by_table / tank.height_mm - tank.by_density / column.product_mm
    lighter = (1 - given["water_density_kgm3"] / batch.found["rho_tank"]) * (column.water_mm > 0)
    per_water_mm = (tank.water_shape * tank.by_table - lighter * tank.by_density) / tank.height_mm
    return rss(
        pressure, given["level_error_mm"] * per_mm * 100, tank.water_error_mm * per_water_mm * 100
    )


def add(batch: "Batch") -> None:
    found, given, source, tank = batch.found, batch.given, batch.source, _Geometry(batch)
    sample_temps = source.temps if isinstance(source, Samples) else found["temp_c"]
    beta, sample_beta, gain = batch.response = _response(batch, sample_temps)
    level = bounds.level_pct(tank.height_mm, rss(given["level_error_mm"], tank.water_error_mm))
    table, heat = given["table_error_pct"] * tank.by_table, beta * given["temp_error_c"] * 100
    found["beta_perc"], found["gain_factor"] = beta, gain
    found["shape_factor"], found["height_error_pct"] = tank.shape, level
    found["volume_error_pct"] = rss(table, level * tank.by_table)
    found["std_volume_error_pct"] = rss(found["volume_error_pct"], heat) * COVERAGE
    if isinstance(source, Samples):
        reading = given["density_error_kgm3"] / source.readings
        sample = rss(reading, sample_beta * given["density_temp_error_c"]) * gain * 100
        own = rss(level * tank.shape * tank.by_table, rss(sample, heat) * tank.by_density)
    else:
        own = _weighed_pct(batch, source, tank)
    found["combined_pct"] = rss(table, own)
    gross = rss(found["combined_pct"], given["computer_error_pct"]) * COVERAGE
    if isinstance(source, Samples) and batch.tanks[0]["group"] == "bitumen":
        from .bitumen import column_errors_pct

        # Whether the column is unknown is a step, so the integer path gives its side.
        unknown = floats(["column_error_pct" in result for result in batch.results])
        mass, volume = column_errors_pct(found["temp_c"], sample_temps)
        found["column_error_pct"], found["column_volume_pct"] = mass, volume
        found["std_volume_error_pct"] += volume * unknown
        found["column_error_pct"] *= unknown
        gross = gross + mass * unknown
    salts = given["salts_error_mgdm3"] / found["rho15"] / 10
    found["ballast_error_pct"] = rss(salts, given["water_error_pct"], given["solids_error_pct"])
    net = bounds.net_pct(gross, batch.oil_share, found["ballast_error_pct"])
    found["gross_error_pct"], found["gross_error_kg"] = gross, found["gross_kg"] * gross / 100
    found["net_error_pct"], found["net_error_kg"] = net, found["net_kg"] * net / 100
