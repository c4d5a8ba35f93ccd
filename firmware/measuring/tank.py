"""A tank at run time: its settings, its channels and its latest measurement."""

from ...calc.cast import cast
from ...calc.fixed import ONE, Fixed, mean, rounded
from ...calc.refusal import Refusal
from ...calc.stock import in_product
from ...hal.points import from_loop
from ..configuration.consistency import sampled_liquid
from ..configuration.schema import POINT_CHANNELS, TANK, tank_settings
from ..storage.blobs import settings_checksum
from .measurement import Measurement, constants

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.table import Table
    from ...calc.types import TankInputs, Texts, Values
    from ...hal.gauges import Channel
    from ..configuration.types import Lab, Link, TankSettings
    from .types import Reading


# Channel: the input it gives, whether it has an offset, the decimals kept, the believable range.
_MAIN = {
    "level": ("level_mm", True, 1, -100, 50_000),
    "water": ("water_level_mm", True, 1, -100, 50_000),
    "pressure": ("pressure_pa", False, 2, -1000, 1_000_000),
}
_POINT = ("", False, 2, -200, 300)


def wanted_channels(tank: "TankSettings") -> list[str]:
    names = ["level"] + ["water"] * (tank["water_gauged"] == "yes")
    names += ["pressure"] * (tank["method"] == "hydrostatic")
    return names + list(POINT_CHANNELS[: len(tank["point_heights_mm"] or ())])


class Tank:
    def __init__(self, number: int, texts: "Texts") -> None:
        self.number = number
        self.texts = texts
        self.settings = tank_settings(texts)
        self.checksum = settings_checksum(texts)  # of all its settings, as records name them
        sealed = [field.name for group in TANK if group.sealed for field in group.fields]
        self.parameters = settings_checksum({k: v for k, v in texts.items() if k in sealed})
        self.table: Table | None = None
        self.table_damaged = False
        self.lab = cast("Lab", {})  # until `take_sample`
        self.manual: dict[str, Fixed | None] = {}
        self._sampled_rho15: Fixed | None = None
        self.channels: dict[str, tuple[Channel, Link | None] | None] = {}
        self.channel_names = wanted_channels(self.settings)
        self.held_density_kgm3: Fixed | None = None
        self.live = Measurement(cast("TankInputs", {}), 0)
        self.live.reject(Refusal("not_read"))
        self.trial: Measurement | None = None  # the test mode's, shown in place of `live`
        self._constants = constants(self.settings)

    def take_sample(self, lab: "Lab") -> None:
        """A hydrostatic tank uses a sample's density only until it has weighed one of its own."""
        self.lab, self._sampled_rho15 = lab, None
        if self.settings["method"] == "hydrostatic" and lab["density_kgm3"] is not None:
            try:
                self._sampled_rho15 = rounded(sampled_liquid(lab, self.settings).rho15, 3)
            except Refusal:
                pass  # it was taken for another product group

    def raw(self, name: str) -> "Reading":
        """A channel's value in its own unit, or None and its fault."""
        wired = self.channels[name]
        if wired is None:
            return None, "not_wired"
        channel, link = wired
        value, quality = channel.value, channel.quality
        if value is not None and link and link["signal"] == "loop":
            return from_loop(value, ONE, link["at_4ma"], link["at_20ma"])
        return value, quality

    def read(self, name: str) -> "Reading":
        value, quality = self.raw(name)
        return (None, quality) if value is None else self.condition(name, value)

    def condition(self, name: str, value: Fixed) -> "Reading":
        """Tie, bound and round a raw value. Just under zero, a level is zero."""
        _, tied, places, low, high = _MAIN.get(name, _POINT)
        if tied and (value or name == "level"):  # a water gauge at zero has found no water
            value += self.settings["level_offset_mm" if name == "level" else "water_offset_mm"]
        if not low * ONE <= value <= high * ONE:
            return None, "implausible"
        return rounded(max(value, 0) if tied else value, places), "good"

    def sample(self, now_ms: int) -> Measurement:
        """Read the channels into a measurement, which is as old as its oldest reading."""
        readings = {name: self.read(name) for name in self.channels}
        good = [
            wired[0].at_ms
            for wired in self.channels.values()
            if wired and wired[0].value is not None
        ]
        return self.gather(readings, min(good) if good else now_ms)

    def gather(self, readings: "dict[str, Reading]", at_ms: int) -> Measurement:
        """A manual value stands in for a failed channel, and only for a failed one."""
        values: Values = dict(self._constants)
        values.update(self.lab)
        given = cast("TankInputs", values)
        measurement = Measurement(given, at_ms)
        measurement.readings = readings
        for name in ("level", "water", "pressure"):
            value, fault = readings.get(name, (0 if name == "water" else None, ""))
            if value is None and fault:
                value = self._stand_in(measurement, _MAIN[name][0], name, fault)
            values[_MAIN[name][0]] = value
        self._gather_temperature(measurement, readings)
        if self.settings["method"] == "hydrostatic":
            given["held_density_kgm3"] = self.held_density_kgm3 or self._sampled_rho15
        if self.settings["certified"] == "no":
            measurement.marks.append("table_not_certified")
        if self.table_damaged:
            measurement.reject(Refusal("table_damaged"))
        return measurement

    def _stand_in(
        self, measurement: Measurement, name: str, channel: str, fault: str
    ) -> Fixed | None:
        value = self.manual.get(name)
        if value is not None:
            measurement.manual.append(name)
        elif measurement.refusal is None:
            measurement.reject(Refusal("channel_failed", channel=channel, fault=fault))
        return value

    def _gather_temperature(self, measurement: Measurement, readings: "dict[str, Reading]") -> None:
        given, heights, temps, fault = measurement.given, [], [], ""
        level, water = given["level_mm"] or 0, given["water_level_mm"] or 0
        for index, height in enumerate(self.settings["point_heights_mm"] or ()):
            if in_product(height, level, water):
                value, quality = readings[POINT_CHANNELS[index]]
                if value is None:
                    fault = quality
                else:
                    measurement.point_mask |= 1 << index
                    heights.append(height)
                    temps.append(value)
        given["point_heights_mm"], given["point_temps_c"] = heights or None, temps or None
        if temps and fault:
            measurement.marks.append("point_failed")
        elif not temps and (level > water or self.table and self.table.volumes[0] and not water):
            given["temp_c"] = self._stand_in(measurement, "temp_c", "temp", fault or "not_immersed")

    def accept(self, measurement: Measurement) -> None:
        self.live = measurement
        stock = measurement.stock
        weighed = stock and "rho15" in stock.result and not stock.sample
        if stock and weighed and "level_low" not in stock.conditions and not measurement.manual:
            self.held_density_kgm3 = rounded(stock.result["rho15"], 3)

    @property
    def shown(self) -> Measurement:
        return self.trial or self.live

    def temp_c(self, measurement: Measurement) -> Fixed | None:
        """The product's temperature, whether or not a mass could be computed."""
        temps = measurement.given.get("point_temps_c")
        return mean(temps) if temps else measurement.given.get("temp_c")
