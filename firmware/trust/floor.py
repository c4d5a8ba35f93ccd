"""Tells a float that has come down on its stop from a gauge that froze in an empty tank.

The float loses its noise as it arrives. A gauge that trembled at this level first, and stopped
later, has frozen. Levels are in micrometres.
"""

_LEAST_BAND = 3000
_SLACK_MS, _LONGEST_STEP_MS = 10_000, 120_000


class Floor:
    """`rest` is the reading of a float on its stop, once that has been seen."""

    def __init__(self) -> None:
        self.rest: int | None = None
        self.place: int | None = None  # where the level is, to within a band
        self._arrived_ms = 0
        self._wait_ms: int | None = None  # how soon after a fall a float on its stop is still

    def follow(self, level: int, swing: int, now_ms: int) -> None:
        """Take in a reading that differs from the last."""
        band = _LEAST_BAND + 2 * swing
        if self.place is not None and abs(level - self.place) <= band:
            return
        fall = 0 if self.place is None else self.place - level
        took_ms, self._wait_ms = now_ms - self._arrived_ms, None
        if fall > 0:  # three bands at that speed, and the time to the next reading
            self._wait_ms = 3 * took_ms * band // fall + min(took_ms, _LONGEST_STEP_MS) + _SLACK_MS
        self.place, self._arrived_ms = level, now_ms

    def is_rest(self, level: int) -> bool:
        """Whether that is a reading that this gauge gives for an empty tank."""
        return level <= 0 or self.rest is not None and abs(level - self.rest) <= _LEAST_BAND

    def explains(self, level: int, still_since_ms: int) -> bool:
        """Whether a reading that has stood still since then is a float on its stop."""
        if self.is_rest(level):
            return True
        if self._wait_ms is None or still_since_ms - self._arrived_ms > self._wait_ms:
            return False
        self.rest = level
        return True
