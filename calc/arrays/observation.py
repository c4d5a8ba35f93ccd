"""The temperature and the observed density of many tanks, from their inputs."""

from ..cast import cast
from ..fixed import ONE, Fixed
from . import gravity, oils
from .backend import Columns, floats, table_of, vector

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..types import Array, TankInputs


def _mean_and_count(given: "TankInputs") -> tuple[float, int]:
    if given["temp_c"] is not None:
        return given["temp_c"] / 1e12, 0
    level, water, total, count = given["level_mm"], given["water_level_mm"], 0, 0
    for height, temp in zip(given["point_heights_mm"] or (), given["point_temps_c"] or ()):
        if height < level and (water == 0 or water < height):
            total, count = total + temp, count + 1
    return total / 1e12 / max(1, count), count


def temperatures(tanks: "Sequence[TankInputs]") -> "list[Array]":
    """Each tank's temperature, and the number of points that it is the mean of."""
    return table_of([_mean_and_count(given) for given in tanks])


def _heads_mm(given: "TankInputs") -> tuple[Fixed, Fixed]:
    sensor_mm = given["sensor_height_mm"]
    floor_mm = max(sensor_mm, given["water_level_mm"])
    return given["level_mm"] - floor_mm, floor_mm - sensor_mm


def is_weighed(given: "TankInputs") -> bool:
    """Whether the density comes from the pressure, and not from a sample or a held value."""
    if given["method"] == "static":
        return False
    if given["held_density_kgm3"] is None:
        return True
    product_mm, water_mm = _heads_mm(given)
    band_mm = given["hold_band_mm"] if given.get("was_held") == "yes" else 0
    is_deep = given["level_mm"] - band_mm >= (given.get("least_level_mm") or 500 * ONE)
    return is_deep and product_mm - band_mm >= 100 * ONE and 10 * product_mm > water_mm


def sample_of(given: "TankInputs") -> tuple[float, float, str]:
    if given["method"] != "static":
        return (given["held_density_kgm3"] or 0) / 1e12, 15, "meter"
    profile = given.get("profile_kgm3")
    reading = gravity.mean_kgm3(profile) if profile else gravity.typed_kgm3(given)
    return reading, (given["density_temp_c"] or 0) / 1e12, given["instrument"]


class Samples:
    """The samples of several tanks: what was read, at which temperature, and the true density."""

    def __init__(self, tanks: "Sequence[TankInputs]") -> None:
        readings, temps, instruments = zip(*[sample_of(given) for given in tanks])
        self.readings, self.temps = floats(readings), floats(temps)
        self.observed = oils.glass_corrected(self.readings, self.temps, instruments)


def _pressures(given: "TankInputs") -> tuple[Fixed, Fixed, Fixed, Fixed]:
    """P1 − P3; then the height between the sensors, the air's density and the error of P3."""
    pressure_pa = given["pressure_pa"] or 0
    if given.get("vapour_gauged") != "yes":
        return pressure_pa, 0, 0, 0
    return (
        pressure_pa - cast("Fixed", given["vapour_pressure_pa"]),
        given["vapour_height_mm"] - given["sensor_height_mm"],
        given["air_density_kgm3"],
        given["vapour_error_pa"],
    )


class Weighings:
    """The columns of liquid over the pressure sensors of several tanks, and their densities."""

    def __init__(self, tanks: "Sequence[TankInputs]") -> None:
        given = Columns(tanks)
        self.product_mm, self.water_mm = map(vector, zip(*[_heads_mm(each) for each in tanks]))
        self.pressure_pa, span_mm, air, self.vapour_error_pa = map(
            vector, zip(*[_pressures(each) for each in tanks])
        )
        gas, whole = given["gas_density_kgm3"], self.pressure_pa / given["gravity_ms2"] * 1000
        product = (
            whole - (gas - air) * span_mm - (given["water_density_kgm3"] - gas) * self.water_mm
        )
        self.product_share = product / whole
        self.observed = product / self.product_mm + gas
