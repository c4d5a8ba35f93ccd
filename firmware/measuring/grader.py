"""The quality of a figure at this moment: what its measurement says of it, and its age."""

from ...calc.cast import cast
from ...calc.fixed import Fixed
from .. import trust

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

    from ...hal.clock import Clock
    from ..configuration.settings import Settings
    from .measurement import Measurement
    from .tank import Tank
    from .types import Reading


_ABOUT = dict(
    trust.DOUBTS, temp_estimated="temp_c", temp_settling="temp_c", level_at_floor="level_mm"
)


class Grader:
    def __init__(self, clock: "Clock", settings: "Settings") -> None:
        self._clock = clock
        self._settings = settings

    def is_stale(self, measurement: "Measurement") -> bool:
        age_ms = self._clock.uptime_ms() - measurement.at_ms
        return age_ms > self._settings.options["stale_s"] * 1000

    def quality(self, measurement: "Measurement") -> str:
        """A quality: "good", "unchecked", "outside", "manual", "test", "stale" and "invalid"."""
        if measurement.stock and self.is_stale(measurement):
            return "stale"
        return measurement.quality()

    def display_key(self, measurement: "Measurement") -> object:
        """Measurements whose keys are equal show the same figures, qualities and reasons."""
        if not measurement.stock:
            return measurement, self.is_stale(measurement)
        inputs = measurement.stock.table, measurement.given, measurement.manual, measurement.test
        return inputs, measurement.marks, measurement.settled_min, self.is_stale(measurement)

    face = display_key  # a released name

    def reading(self, tank: "Tank", measurement: "Measurement", name: str) -> "Reading":
        """A level or the temperature with its own quality: it stands even when the mass fails."""
        given = cast("Mapping[str, Fixed | None]", measurement.given)
        value = tank.temp_c(measurement) if name == "temp_c" else given.get(name)
        if value is None:
            return None, "invalid"
        if self.is_stale(measurement):
            return value, "stale"
        if measurement.test:
            return value, "test"
        if name in measurement.manual:
            return value, "manual"
        for mark in measurement.marks:
            if _ABOUT.get(mark) == name:
                return value, "outside"
        return value, "good"
