"""Gathers the inputs of one tank's calculation: settings, sample, readings and typed values."""

from ...calc.cast import cast
from ...calc.fixed import Fixed, mean, rounded
from ...calc.readings.points import are_close, in_product, outliers
from ...calc.refusal import Refusal
from ..configuration.schema import POINT_CHANNELS
from .measurement import Measurement, constants

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import TankInputs, Values
    from ..configuration.types import Lab
    from .densitometer import Densitometer
    from .tank import Tank
    from .types import Reading


_INPUT_OF_CHANNEL = (
    ("level", "level_mm"),
    ("water", "water_level_mm"),
    ("pressure", "pressure_pa"),
)


def _soaked(
    measurement: Measurement, heights: list[Fixed], used: list[int], temps: list[Fixed]
) -> tuple[list[int], list[Fixed]]:
    """Leave out the points that may still show the vapour. If all may, keep the lowest."""
    points = [point for point in zip(used, temps) if point[0] not in measurement.fresh_points]
    if not points:
        points = [min(zip(used, temps), key=lambda point: heights[point[0]])]
        measurement.mark("temp_settling")
    return [point[0] for point in points], [point[1] for point in points]


class Gatherer:
    def __init__(self, tank: "Tank") -> None:
        self._tank = tank
        self._constants = constants(tank.settings)
        is_hybrid = tank.settings["vapour_gauged"] == "yes"
        self._inputs = _INPUT_OF_CHANNEL + (("vapour", "vapour_pressure_pa"),) * is_hybrid
        self.densitometer: Densitometer | None = None
        self.sample_is_unusual = False  # for the tank's product
        self.was_held = False  # the last scan's column was too short to weigh

    def take_sample(self, lab: "Lab", air_temp_c: Fixed | None) -> None:
        settings = self._tank.settings
        cast("Values", self._constants).update(lab)
        if settings["shell"] == "bare":
            self._constants["air_temp_c"] = air_temp_c
        if "density" in self._tank.gauges.names:
            from .densitometer import Densitometer

            self.densitometer = Densitometer(settings, lab)

    def gather(self, readings: "dict[str, Reading]", at_ms: int, test: bool) -> Measurement:
        """A measurement yet to be computed. A typed value stands in for a failed channel."""
        tank, values = self._tank, cast("Values", self._constants.copy())
        measurement = Measurement(cast("TankInputs", values), at_ms)
        measurement.readings, measurement.test = readings, test
        if tank.settings["vessel_sensor"] not in (None, "no"):  # if it fails, calc estimates it
            values["vessel_pressure_pa"] = readings["vapour"][0]
        for channel, name in self._inputs:
            value, fault = readings.get(channel, (0 if channel == "water" else None, ""))
            if value is None and fault:
                value = self._stand_in(measurement, name, channel, fault)
            values[name] = value
        self._add_temperature(measurement)
        if self.densitometer:
            self.densitometer.apply(measurement, readings["density"])
        if tank.settings["method"] == "hydrostatic":
            self._add_held_density(measurement)
        elif self.sample_is_unusual and not measurement.density_is_measured:
            measurement.mark("sample_unusual")
        if tank.settings["certified"] != "yes":
            measurement.mark("table_not_certified")
        if tank.table_damaged:
            measurement.reject(Refusal("table_damaged"))
        return measurement

    def _stand_in(
        self, measurement: Measurement, name: str, channel: str, fault: str
    ) -> Fixed | None:
        value = self._tank.manual.get(name)
        if value is not None:
            measurement.manual.append(name)
        elif measurement.refusal is None:
            measurement.reject(Refusal("channel_failed", channel=channel, fault=fault))
        return value

    def _add_held_density(self, measurement: Measurement) -> None:
        given = measurement.given
        try:
            given["held_density_kgm3"] = self._tank.cache.held_kgm3()
        except Refusal as refusal:
            measurement.reject(refusal)
        if self.was_held and given["vapour_gauged"] == "yes":
            given["was_held"] = "yes"

    def _add_temperature(self, measurement: Measurement) -> None:
        """The working points that lie in the product and fit the profile of the others."""
        given, settings = measurement.given, self._tank.settings
        heights, spread_c = settings["point_heights_mm"] or [], settings["temp_spread_c"]
        level, water = given["level_mm"] or 0, given["water_level_mm"] or 0
        used, temps, fault = [], [], ""  # the points' indices, and their temperatures
        immersed = shallow = 0
        deep = level - self._tank.checks.surface_mm(self._tank)
        for index, height in enumerate(heights):
            if in_product(height, level, water):
                immersed |= 1 << index
                shallow |= (height > deep) << index
                value, quality = measurement.readings[POINT_CHANNELS[index]]
                if value is None:
                    fault = quality
                else:
                    used.append(index)
                    temps.append(value)
        if given["level_mm"] is not None and not measurement.test:
            immersion = self._tank.checks.immersion
            measurement.fresh_points = immersion.follow(immersed, shallow, measurement.at_ms)
        if measurement.fresh_points and not are_close(temps, spread_c):
            used, temps = _soaked(measurement, heights, used, temps)
        if not are_close(temps, spread_c):
            rising = sorted([(heights[index], index, temp) for index, temp in zip(used, temps)])
            if odd := outliers([point[2] for point in rising], spread_c):
                measurement.doubt("temp_outlier")
                kept = sorted([p[1:] for place, p in enumerate(rising) if place not in odd])
                used, temps = [p[0] for p in kept] or used, [p[1] for p in kept] or temps
        measurement.point_mask = sum([1 << index for index in used])
        given["point_heights_mm"] = [heights[index] for index in used] or None
        given["point_temps_c"] = temps or None
        table = self._tank.table
        is_dry_at_zero = table and (
            not table.volumes[0] or table.bottom_mm and table.starts_near_zero()
        )
        if used and fault:
            measurement.mark("point_failed")
        elif not used and (level > water or table and not is_dry_at_zero and not water):
            self._estimate_temperature(measurement, fault)
        elif not used and settings["group"] == "lpg":  # an empty vessel still has its vapour
            in_vapour = [measurement.readings[name][0] for name in POINT_CHANNELS[: len(heights)]]
            working = [value for value in in_vapour if value is not None]
            given["temp_c"] = rounded(mean(working), 2) if working else None

    def _estimate_temperature(self, measurement: Measurement, fault: str) -> None:
        """No point is in the product: take the nearest one, or else a typed value."""
        given, tank = measurement.given, self._tank
        heights, level = tank.settings["point_heights_mm"] or [], given["level_mm"] or 0
        gauged = [(at, measurement.readings[name][0]) for at, name in zip(heights, POINT_CHANNELS)]
        working = [(abs(at - level), value) for at, value in gauged if value is not None]
        if working and not fault and tank.manual.get("temp_c") is None:
            given["temp_c"] = min(working)[1]
            measurement.mark("temp_estimated")
        else:
            given["temp_c"] = self._stand_in(measurement, "temp_c", "temp", fault or "not_immersed")
