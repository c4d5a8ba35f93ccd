"""A tank at run time: its settings, its channels and its latest measurement."""

from ...calc.cast import cast
from ...calc.fixed import ONE, Fixed, mean, rounded
from ...calc.refusal import Refusal
from ...calc.stock import in_product
from ...hal.points import from_loop
from ..configuration.consistency import sampled_liquid
from ..configuration.schema import POINT_CHANNELS, sealed_texts, tank_settings, wanted_channels
from ..storage.blobs import settings_checksum
from ..trust.examiner import Examiner
from ..trust.temperature import are_close, outliers
from .measurement import Measurement, constants
from .tank_table import HasTable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import TankInputs, Texts, Values
    from ...hal.gauges import Channel
    from ..configuration.types import Lab, Link
    from ..overfill.plan import Plan
    from .densitometer import Densitometer
    from .types import Reading


# Channel: the input it gives, whether it has an offset, the decimals kept, the believable range.
_MAIN = {
    "level": ("level_mm", True, 1, -100 * ONE, 50_000 * ONE),
    "water": ("water_level_mm", True, 1, -100 * ONE, 50_000 * ONE),
    "pressure": ("pressure_pa", False, 2, -1000 * ONE, 1_000_000 * ONE),
    "vapour": ("vapour_pressure_pa", False, 2, -100_000 * ONE, 1_000_000 * ONE),
    "density": ("density_kgm3", False, 2, 190 * ONE, 1300 * ONE),
}
_POINT = ("", False, 2, -100 * ONE, 300 * ONE)  # a one-wire sensor that is cut off gives −127


__all__ = ["Tank", "wanted_channels"]


class Tank(HasTable):
    densitometer: "Densitometer | None" = None
    plan: "Plan | None" = None  # against an overfill
    proof_mm: Fixed | None = None  # a proof test's simulated level
    comparison_due = proof_due = 0  # when, if there has ever been one
    sample_is_unusual = False  # for its product
    _was_held = False
    _checksum = ""

    def __init__(self, number: int, texts: "Texts") -> None:
        self.number = number
        self.identity = ""  # tells it from an earlier tank of its number
        self.texts = texts
        self.settings = tank_settings(texts)
        self.parameters = settings_checksum(sealed_texts(texts))
        self.basis = ""  # the parameters and the sample: masses on two bases do not compare
        self.examiner = Examiner()
        self.shares_gauge = False
        self.lab = cast("Lab", {})  # until `take_sample`
        self.manual: dict[str, Fixed | None] = {}
        self.sampled_rho15: Fixed | None = None
        self.channels: dict[str, tuple[Channel, Link | None] | None] = {}
        self.channel_names = wanted_channels(self.settings)
        self.held_density_kgm3: Fixed | None = None
        self.live = Measurement(cast("TankInputs", {}), 0)
        self.live.reject(Refusal("not_read"))
        self.trial: Measurement | None = None  # the test mode's, shown in place of `live`
        self._constants = constants(self.settings)
        self._readings: dict[str, Reading] = {}
        self._raw: dict[str, Fixed | str] = {}  # each channel's value or fault behind them
        self._gathered: dict[str, Reading] | None = None  # the believed ones behind `live`
        self._sampled: dict[str, Reading] | None = None  # and behind the one to follow it
        self._mean: tuple[object, Fixed | None] = (None, None)

    @property
    def checksum(self) -> str:
        """Of all its settings, as records name them."""
        if not self._checksum:
            self._checksum = settings_checksum(self.texts)
        return self._checksum

    def take_sample(self, lab: "Lab", air_temp_c: Fixed | None = None) -> None:
        """A hydrostatic tank uses a sample's density only until it has weighed one of its own."""
        self.lab, self.sampled_rho15, self._gathered, self._sampled = lab, None, None, None
        self._raw = {}  # the wiring may have changed too
        cast("Values", self._constants).update(lab)
        if "density" in self.channel_names:
            from .densitometer import Densitometer

            self.densitometer = Densitometer(self.settings, lab)
        self.basis = (
            f"{self.parameters} {lab['entered']} {lab['density_kgm3']} {lab['density_temp_c']}"
        )
        if self.settings["shell"] == "bare":
            self._constants["air_temp_c"] = air_temp_c
            self.basis += f" {air_temp_c}"
        if self.settings["method"] == "hydrostatic" and lab["density_kgm3"] is not None:
            try:
                self.sampled_rho15 = rounded(sampled_liquid(lab, self.settings).rho15, 3)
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
            offset = self.settings["level_offset_mm" if name == "level" else "water_offset_mm"]
            value = value + offset if offset else value
        if not low <= value <= high:
            return None, "implausible"
        return 0 if tied and value < 0 else rounded(value, places), "good"

    def _read_all(self) -> "dict[str, Reading]":
        """The very same dict as before, if no channel has changed."""
        readings = last = self._readings
        channels, known = self.channels, self._raw
        for name in channels:
            wired = channels[name]
            value = wired[0].value if wired else None
            raw = value if value is not None else wired[0].quality if wired else ""
            if raw != known.get(name):
                known[name], readings = raw, last.copy() if readings is last else readings
                is_plain = value is not None and wired and not wired[1]
                readings[name] = (
                    self.condition(name, cast("Fixed", value)) if is_plain else self.read(name)
                )
        self._readings = readings
        return readings

    def sample(self, now_ms: int, afresh: bool = True) -> Measurement:
        """Read the channels into a measurement, which is as old as its oldest reading.

        Unless it is wanted `afresh`, it repeats the live one if none of its inputs has changed.
        """
        readings, at_ms = self._read_all(), now_ms
        for wired in self.channels.values():
            if wired and wired[0].at_ms < at_ms and wired[0].value is not None:
                at_ms = wired[0].at_ms
        believed = self.examiner.believe(self, readings)
        same = not afresh and (believed is self._gathered or believed == self._gathered)
        if same and self.settings["method"] == "hydrostatic":
            same = self.live.given["held_density_kgm3"] == (
                self.held_density_kgm3 or self.sampled_rho15
            )
        measurement = same and self.live.again(at_ms) or self.gather(believed, at_ms)
        measurement.readings, self._sampled = readings, believed
        return measurement

    def gather(self, readings: "dict[str, Reading]", at_ms: int, test: bool = False) -> Measurement:
        """A manual value stands in for a failed channel, and only for a failed one."""
        values = cast("Values", self._constants.copy())
        given = cast("TankInputs", values)
        measurement = Measurement(given, at_ms)
        measurement.readings = readings
        if test:
            measurement.test = True
        for name in ("level", "water", "pressure", "vapour"):
            value, fault = readings.get(name, (0 if name == "water" else None, ""))
            if value is None and fault:
                value = self._stand_in(measurement, _MAIN[name][0], name, fault)
            values[_MAIN[name][0]] = value
        self._gather_temperature(measurement, readings)
        if self.densitometer:
            self.densitometer.apply(measurement, readings["density"])
        if self.settings["method"] == "hydrostatic":
            given["held_density_kgm3"] = self.held_density_kgm3 or self.sampled_rho15
            if self._was_held and given["vapour_gauged"] == "yes":
                given["was_held"] = "yes"
        if self.sample_is_unusual and not measurement.density_is_measured:
            measurement.marks += ["sample_unusual"] * (self.settings["method"] == "static")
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
        given, heights = measurement.given, self.settings["point_heights_mm"] or []
        level, water = given["level_mm"] or 0, given["water_level_mm"] or 0
        used, temps, fault = [], [], ""  # the points' indices, and their temperatures
        for index in range(len(heights)):
            if in_product(heights[index], level, water):
                value, quality = readings[POINT_CHANNELS[index]]
                if value is None:
                    fault = quality
                else:
                    used.append(index)
                    temps.append(value)
        if not are_close(temps, self.settings["temp_spread_c"]):
            rising = sorted([(heights[index], index, temp) for index, temp in zip(used, temps)])
            if odd := outliers([point[2] for point in rising], self.settings["temp_spread_c"]):
                measurement.doubt("temp_outlier")
                kept = sorted([p[1:] for place, p in enumerate(rising) if place not in odd])
                used, temps = [p[0] for p in kept] or used, [p[1] for p in kept] or temps
        mask = 0
        for index in used:
            mask |= 1 << index
        measurement.point_mask = mask
        given["point_heights_mm"] = [heights[index] for index in used] or None
        given["point_temps_c"] = temps or None
        if used and fault:
            measurement.mark("point_failed")
        elif not used and (level > water or self.table and self.table.volumes[0] and not water):
            gauged = [(at, readings[name][0]) for at, name in zip(heights, POINT_CHANNELS)]
            working = [(abs(at - level), value) for at, value in gauged if value is not None]
            if working and not fault and self.manual.get("temp_c") is None:
                given["temp_c"] = min(working)[1]
                measurement.mark("temp_estimated")
            else:
                fault = fault or "not_immersed"
                given["temp_c"] = self._stand_in(measurement, "temp_c", "temp", fault)

    def accept(self, measurement: Measurement) -> None:
        self.live, self._gathered = measurement, self._sampled
        stock = measurement.stock
        if stock and self.settings["vapour_gauged"] == "yes":
            self._was_held = "level_low" in stock.conditions or not stock.fill.product_m3
        weighed = stock and "rho15" in stock.result and not stock.sample
        sound = measurement.settled and not (measurement.manual or measurement.doubts)
        if stock and weighed and sound and "level_low" not in stock.conditions:
            self.held_density_kgm3 = rounded(stock.result["rho15"], 3)

    @property
    def shown(self) -> Measurement:
        return self.trial or self.live

    def temp_c(self, measurement: Measurement) -> Fixed | None:
        """The product's temperature, whether or not a mass could be computed."""
        temps = measurement.given.get("point_temps_c")
        if temps and temps is not self._mean[0]:
            self._mean = (temps, measurement.result.get("temp_c") or mean(temps))
        return self._mean[1] if temps else measurement.given.get("temp_c")
