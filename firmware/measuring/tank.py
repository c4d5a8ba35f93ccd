"""A tank at run time: what it is set to, the parts that measure it, and its latest measurement."""

from ...calc.cast import cast
from ...calc.fixed import ONE, Fixed, mean, to_float
from ...calc.refusal import Refusal
from ...calc.tank_stock import SETTLING_MIN
from .. import preload  # noqa: F401
from ..configuration.consistency import sampled_liquid
from ..configuration.schema import sealed_texts, tank_settings, wanted_channels
from ..storage.blobs import settings_checksum
from ..trust.checks import ReadingChecks
from .gatherer import Gatherer
from .gauges import TankGauges
from .measurement import Measurement
from .stock_cache import StockCache

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.calibration import Table
    from ...calc.types import TankInputs, Texts
    from ..configuration.types import Lab, OutOfService, Upkeep
    from ..overfill.plan import OverfillPlan
    from .types import Reading


__all__ = ["OverfillState", "Tank", "wanted_channels"]

_WIRING = ("connection", "profile", "address", "device_channel", "links", "point_heights_mm")
_RECEIVED_MM = 10 * ONE  # a rise that waves and noise do not explain


class OverfillState:
    """What the `overfill` package has found for a tank. Nothing else writes it."""

    def __init__(self) -> None:
        self.plan: OverfillPlan | None = None
        self.proof_mm: Fixed | None = None  # a proof test's simulated level
        self.is_unproven = False  # no proof test has covered its switch and its relay modules
        self.is_switch_tested = False  # a proof test is waiting for the switch to be worked


class Tank:
    """A reading goes from `gauges` through `checks` to `gatherer`, and ends up in `live`."""

    def __init__(self, number: int, texts: "Texts") -> None:
        self.number = number
        self.identity = ""  # tells it from an earlier tank of its number
        self.texts = texts
        self.settings = tank_settings(texts)
        self._checksum = ""
        self.parameters = settings_checksum(sealed_texts(texts))
        self.table: Table | None = None
        self.table_damaged = False

        # The tank's other sections of the settings, which change more often.
        self.lab = cast("Lab", {})
        self.manual: dict[str, Fixed | None] = {}
        self.upkeep = cast("Upkeep", {})
        self.basis = ""  # the parameters and the sample: masses on two bases do not compare
        self.sample_name = ""  # tells one sample from another
        self.sample_rho15 = 0.0  # of a static tank, for the checks
        self.service: OutOfService | None = None
        self.expires = 0  # when the first of its certificates ends; 0 with none in the register
        self.received_ms: int | None = None  # when its level last rose with product coming in
        self.open_receipt_mm: Fixed | None = None  # where a receipt from before the start began

        self.gauges = TankGauges(self.settings)
        self.gauges.wiring = settings_checksum({n: texts[n] for n in _WIRING if n in texts})
        self.checks = ReadingChecks()
        self.gatherer = Gatherer(self)
        self.cache = StockCache()
        self.overfill = OverfillState()

        self.live = Measurement(cast("TankInputs", {}), 0)
        self.live.reject(Refusal("not_read"))
        self.trial: Measurement | None = None  # the test mode's, shown in place of `live`

    @property
    def checksum(self) -> str:
        """By which records name these settings. No start has to wait for it."""
        self._checksum = self._checksum or settings_checksum(self.texts)
        return self._checksum

    def take_sample(self, lab: "Lab", air_temp_c: Fixed | None = None) -> None:
        """A hydrostatic tank uses a sample's density only until it has weighed one of its own."""
        self.lab, density, temp_c = lab, lab["density_kgm3"], lab["density_temp_c"]
        self.gatherer.take_sample(lab, air_temp_c)
        before, self.sample_name = self.sample_name, f"{lab['entered']} {density} {temp_c}"
        self.basis = f"{self.parameters} {self.sample_name}"
        if self.sample_name != before:
            self.sample_rho15 = self._own_rho15()
        if self.settings["shell"] == "bare":
            self.basis += f" {air_temp_c}"
        if self.settings["method"] == "hydrostatic" and density and temp_c is not None:
            self.cache.take_sample(self.settings, (density, temp_c, lab["instrument"]))
        else:
            self.cache.take_sample(self.settings, None)

    def _own_rho15(self) -> float:
        """As `rho15_of`. The next scan needs the same liquid, so it goes through the cache."""
        given = cast("TankInputs", dict(self.settings, **self.lab))
        liquid = self.cache.liquid(given) if self.settings["method"] == "static" else None
        return to_float(liquid.rho15) if liquid else 0.0

    def rho15_of(self, lab: "Lab") -> float:
        """A static tank's sample at 15 °C; 0 if there is none that its standard can reduce."""
        try:
            is_static = self.settings["method"] == "static"
            return to_float(sampled_liquid(lab, self.settings).rho15) if is_static else 0.0
        except Refusal:
            return 0.0

    def sample(self, now_ms: int, afresh: bool = True) -> Measurement:
        """Read the channels into a new measurement, which is as old as its oldest reading.

        `afresh` is a released argument with no effect.
        """
        readings = self.gauges.read_all()
        measurement = self.gather(
            self.checks.believe(self, readings), self.gauges.oldest_ms(now_ms)
        )
        measurement.readings = readings
        return measurement

    def gather(self, readings: "dict[str, Reading]", at_ms: int, test: bool = False) -> Measurement:
        return self.gatherer.gather(readings, at_ms, test)

    def mark_by_time(self, measurement: Measurement, now_ms: int, now: int) -> None:
        """A stock within two hours of a receipt is marked, and so is one after an expiry."""
        if self.open_receipt_mm is not None and measurement.stock:
            if measurement.stock.result["level_mm"] - self.open_receipt_mm > _RECEIVED_MM:
                self.received_ms = now_ms  # nothing says when the flow stopped
            self.open_receipt_mm = None
        if self.received_ms is not None and measurement.stock:
            settled_min = (now_ms - self.received_ms) // 60_000
            if settled_min < SETTLING_MIN:
                measurement.settled_min = settled_min
                measurement.mark("not_settled")
        if self.expires and now >= self.expires:
            measurement.mark("certificate_expired")

    def accept(self, measurement: Measurement) -> None:
        """Publish a measurement. A density that it weighed soundly is held for a low level."""
        self.live, result = measurement, measurement.result
        if measurement.stock and self.settings["method"] == "hydrostatic":
            self.gatherer.was_held = "rho15" not in result or "level_low" in result["conditions"]
            is_sound = measurement.settled and not (measurement.manual or measurement.doubts)
            if is_sound and not self.gatherer.was_held:
                self.cache.hold(result["rho15"])

    @property
    def shown(self) -> Measurement:
        return self.trial or self.live

    def temp_c(self, measurement: Measurement) -> Fixed | None:
        """The product's temperature, whether or not a mass could be computed."""
        if "temp_c" in measurement.result:
            return measurement.result["temp_c"]
        temps = measurement.given.get("point_temps_c")
        return mean(temps) if temps else measurement.given.get("temp_c")

    # Released names.
    unread_table = None
    channels = property(lambda self: self.gauges.channels)
    channel_names = property(lambda self: self.gauges.names)
    shares_gauge = property(lambda self: self.gauges.is_shared)
    raw = lambda self, name: self.gauges.raw(name)  # noqa: E731
    read = lambda self, name: self.gauges.read(name)  # noqa: E731
    condition = lambda self, name, value: self.gauges.condition(name, value)  # noqa: E731
    examiner = property(lambda self: self.checks)
    densitometer = property(lambda self: self.gatherer.densitometer)
    sample_is_unusual = property(lambda self: self.gatherer.sample_is_unusual)
    held_density_kgm3 = property(lambda self: self.cache.weighed.kgm3)
    sampled_rho15 = property(lambda self: self.cache.sampled.kgm3)
    plan = property(lambda self: self.overfill.plan)
    proof_mm = property(lambda self: self.overfill.proof_mm)
    comparison_due = property(lambda self: self.upkeep.get("comparison_due") or 0)
    proof_due = property(lambda self: self.upkeep.get("proof_due") or 0)
    read_table = lambda self: (_ for _ in ())  # noqa: E731
