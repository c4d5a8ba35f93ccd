"""Holds temperature points against their own past. `calc.readings.points` compares several."""

from ...calc.fixed import ONE, Fixed
from ...calc.readings.points import are_close, outliers

__all__ = ["CommonStep", "Immersion", "LonePoints", "are_close", "outliers"]

_STEP_C = 5 * ONE
_STEP_MS = 60_000
_SOAKING_MS = 1_800_000
# In thousandths of a degree.
_COMMON_STEP = 3000  # in a minute, with the level still
_STEP_UNSEEN = 8000  # over a silence or a restart, or of fewer than three points
_INCOMING = 100_000  # how far incoming product may be from what is in the tank
_LONG_GAP_MS = 300_000
_MOVING = 10_000  # µm in a minute
_DEGREES_TO_DOUBLE = 1250  # the column grows by about 0.08 % for each degree


class LonePoints:
    """With fewer than three points in the product, only a step in their mean shows a fault."""

    def __init__(self) -> None:
        self.lost: Fixed = 0
        self._last: tuple[int, Fixed, int] | None = None

    def add(self, mask: int, count: int, temp_c: Fixed, now_ms: int) -> bool:
        """Returns whether it had a mean of the same points to hold this one against."""
        if count >= 3:
            self.lost, self._last = 0, None
            return False
        last, self._last = self._last, (mask, temp_c, now_ms)
        if not last or last[0] != mask or now_ms - last[2] > _STEP_MS:
            return False
        if abs(temp_c - last[1]) > _STEP_C:
            self.lost += temp_c - last[1]
            self.lost = self.lost if abs(self.lost) > _STEP_C else 0
        return True


class Immersion:
    """Which points may show the vapour: those that lately went under, or lie at the surface."""

    def __init__(self) -> None:
        self._mask: int | None = None
        self._since_ms: dict[int, int] = {}

    def follow(self, mask: int, shallow: int, now_ms: int) -> list[int]:
        """The points in the product, and the shallow ones, are bits. Returns indices."""
        if mask != self._mask:
            new = 0 if self._mask is None else mask & ~self._mask
            self._since_ms.update({index: now_ms for index in range(16) if new >> index & 1})
            self._mask = mask
        if not (self._since_ms or shallow):
            return []
        self._since_ms = {i: t for i, t in self._since_ms.items() if now_ms - t < _SOAKING_MS}
        return [i for i in range(16) if mask >> i & 1 and (shallow >> i & 1 or i in self._since_ms)]


class CommonStep:
    """Every point steps at once, and the level neither swells nor rises: a unit has changed, say.

    It counts in thousandths of a degree and in micrometres. `lost` is the sum of such steps.
    """

    lost = 0
    level = 0  # that goes with `temps`
    _largest = _scan_level = _scan_rise = 0
    _was_moving = False  # then a rise that fits the warming is the pump's
    _at_ms: int | None = None

    def __init__(self) -> None:
        self.temps: dict[int, int] = {}  # by point, up to a minute ago

    def is_due(self, first: int, temp: int, level: int, now_ms: int) -> bool:
        """A quick look at one point, which spares most scans the rest."""
        self._scan_rise, self._scan_level = level - self._scan_level, level
        if self._at_ms is None or now_ms - self._at_ms >= _STEP_MS:
            return True
        return abs(temp - self.temps.get(first, temp)) >= _COMMON_STEP

    def add(self, temps: dict[int, int], level: int, now_ms: int, is_watched: bool) -> None:
        """`is_watched` if `LonePoints` would find a step of one or two points in this scan."""
        gap_ms = _LONG_GAP_MS if self._at_ms is None else now_ms - self._at_ms
        steps = sorted([temps[i] - self.temps[i] for i in temps if i in self.temps])
        least = max(steps[0], -steps[-1]) if steps else 0
        if len(steps) < 3 and not self.lost and (is_watched or least < _STEP_UNSEEN):
            least = 0
        is_alike = least > 0 and steps[-1] - steps[0] <= 2 * least
        step = steps[len(steps) // 2] if is_alike else 0
        if is_alike and self._is_false(step, least, level, gap_ms):
            self._largest = max(self._largest, abs(self.lost), abs(self.lost + step))
            self.lost += step
            if abs(self.lost) <= _COMMON_STEP + self._largest // 8 < self._largest:
                self.lost = self._largest = 0
        elif gap_ms < _STEP_MS:
            return
        self._was_moving = (
            abs(level - self.level) > _MOVING and least < _COMMON_STEP and gap_ms < _LONG_GAP_MS
        )
        self.temps, self.level, self._at_ms = temps, level, now_ms

    def _is_false(self, step: int, least: int, level: int, gap_ms: int) -> bool:
        rise, swelling = level - self.level, level // _DEGREES_TO_DOUBLE * step // 1000
        if gap_ms >= _LONG_GAP_MS:  # anything may have happened, but not with the level as it was
            return least >= _STEP_UNSEEN and 3 * abs(rise) < abs(swelling)
        if 2 * abs(self._scan_rise - swelling) < abs(swelling) and not self._was_moving:
            return False
        mixed = _INCOMING * max(0, rise) // max(1, level)
        return least >= _COMMON_STEP * max(_STEP_MS, gap_ms) // _STEP_MS + mixed
