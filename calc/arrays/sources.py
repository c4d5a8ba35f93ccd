"""What each error does to a stock, in kilograms, from the array path's own figures."""

from ..cast import cast
from .observation import Samples, sample_of
from .tank_stock import Batch, batches_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import Array, ComputedStock, Figures, Record


def _of_liquid(batch: Batch) -> "dict[str, Array]":
    found, given, source, fills = batch.found, batch.given, batch.source, batch.fills
    rho, mass_kg = found["rho_tank"], found["gross_kg"]
    per_m3, volume_m3 = rho * found["wall_factor"], found["volume_m3"]
    if "pontoon_volume_m3" in found:
        volume_m3 = volume_m3 + found["size_of_pontoon_volume_m3"]
    if batch.displaced_m3 is not None:
        volume_m3 = volume_m3 + batch.displaced_m3
    per_mm, per_water_mm = per_m3 * fills.surface_slope, -per_m3 * fills.water_slope
    effects = {
        "table": per_m3 * fills.product_m3 * given["table_error_pct"] / 100,
        "computer": mass_kg * given["computer_error_pct"] / 100,
    }
    if isinstance(source, Samples):
        beta, sample_beta, gain = batch.response
        per_degree = -volume_m3 * rho * beta
        if "vapour_kg" in found and batch.tanks[0].get("vessel_pressure_pa") is None:
            per_degree = per_degree + found["vapour_kg"] * (3 / 100)
        effects["temp"] = per_degree * given["temp_error_c"]
        effects["density"] = volume_m3 * rho * gain * given["density_error_kgm3"] / source.readings
        effects["sample_temp"] = (
            volume_m3 * rho * gain * sample_beta * given["density_temp_error_c"]
        )
        effects["column"] = mass_kg * found.get("column_error_pct", 0) / 100
    else:
        area, gas = volume_m3 / source.product_mm, given["gas_density_kgm3"]
        heavier = (given["water_density_kgm3"] - rho) * (source.water_mm > 0)
        per_pa = area * 1000 / given["gravity_ms2"]
        effects["pressure"] = per_pa * given["pressure_pa"] * given["pressure_error_pct"] / 100
        effects["upper_pressure"] = per_pa * source.vapour_error_pa
        effects["height"] = area * (rho + heavier - gas) * given["sensor_height_error_mm"]
        effects["gas"] = volume_m3 * given["gas_density_error_kgm3"]
        per_mm, per_water_mm = per_mm - area * (rho - gas), per_water_mm - area * heavier
    effects["level"] = per_mm * given["level_error_mm"]
    effects["water"] = per_water_mm * given["water_error_mm"] * (found["water_level_mm"] > 0)
    return effects


def effects_kg(stock: "ComputedStock") -> "Figures":
    """Of one stock, by source."""
    batch = batches_of([stock])[0][1]
    batch.compute()
    effects = _of_liquid(batch) if batch.has_product else {}
    if "vapour_kg" in batch.found:
        effects["vapour"] = batch.found["vapour_kg"] / 10
    return {name: float(effects[name][0]) for name in effects}


def _shared(first: "ComputedStock", second: "ComputedStock", two_samples: bool) -> list[str]:
    """The sources whose error is the same in both stocks."""
    before, after = cast("Record", first[1]), cast("Record", second[1])
    pairs = (("table", "table"), ("height", "sensor_height_mm"), ("gas", "gas_density_kgm3"))
    shared = [source for source, name in pairs if before.get(name) == after.get(name)]
    if not two_samples and sample_of(first[1]) == sample_of(second[1]):
        is_gauged = "use" in (before.get("density_gauged"), after.get("density_gauged"))
        shared += ["vapour"] + ["density", "sample_temp", "column"] * (not is_gauged)
    return shared


def change_error_kg(first: "ComputedStock", second: "ComputedStock", two_samples: bool) -> float:
    """The bound of the difference of two stocks."""
    before, after, linear, squares = effects_kg(first), effects_kg(second), 0.0, 0.0
    shared = _shared(first, second, two_samples)
    for name in set(before) | set(after):
        parts = [before.get(name, 0), after.get(name, 0)]
        for part in [parts[1] - parts[0]] if name in shared else parts:
            if name == "column":
                linear += abs(part)
            else:
                squares += part * part
    return float(squares**0.5) * 11 / 10 + linear
