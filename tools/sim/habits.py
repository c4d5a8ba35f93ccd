"""The honest habits of a simulated gauge: damping, a slow renewal, a stop, a dead zone."""

from math import exp

HABITS = ("damping_s", "renewal_s", "rest_mm", "dead_mm", "water_lift_mm")


def lagging(shown: float, before: float, now: float, seconds: float, lag_s: float) -> float:
    """What a first-order lag shows after its input has gone evenly from `before` to `now`."""
    if not lag_s or not seconds:
        return now if seconds else shown
    kept = exp(-min(30.0, seconds / lag_s))
    return now + (shown - before) * kept - (now - before) * (1 - kept) * lag_s / seconds


class Habits:
    """As made, the gauge has none."""

    def __init__(self) -> None:
        self.damping_s = 0.0  # of the level
        self.renewal_s = 0.0  # how often it renews its registers
        self.rest_mm = 0.0  # where its float comes down on a stop
        self.dead_mm = 0.0  # a radar reads 0 under this
        self.water_lift_mm = 0.0  # the water float reads 0 under this
        self._damped: tuple[float, float] | None = None  # what it shows, and what it last saw
        self._age_s = 0.0
        self._held: list[float] = []

    def advance(self, seen_mm: float, seconds: float) -> None:
        shown_mm, before_mm = self._damped or (seen_mm, seen_mm)
        self._damped = lagging(shown_mm, before_mm, seen_mm, seconds, self.damping_s), seen_mm
        self._age_s += seconds

    def level_mm(self, seen_mm: float) -> float:
        return self._damped[0] if self._damped and self.damping_s else seen_mm

    def at_floor_mm(self, level_mm: float) -> float | None:
        """The fixed reading of a tank that is all but empty, or None if it is not."""
        if level_mm < self.rest_mm:
            return self.rest_mm
        return 0.0 if level_mm < self.dead_mm else None

    def renewed(self, values: list[float]) -> list[float]:
        if self.renewal_s and self._held and self._age_s < self.renewal_s:
            return self._held
        self._held, self._age_s = values, self._age_s % self.renewal_s if self.renewal_s else 0.0
        return values
