"""Holds a lone temperature point against its own past. `calc.readings.points` compares several."""

from ...calc.fixed import ONE, Fixed
from ...calc.readings.points import are_close, outliers

__all__ = ["LonePoints", "are_close", "outliers"]

_STEP_C = 5 * ONE
_STEP_MS = 60_000


class LonePoints:
    """With fewer than three points in the product, only a step in their mean shows a fault."""

    def __init__(self) -> None:
        self.lost: Fixed = 0
        self._last: tuple[int, Fixed, int] | None = None

    def add(self, mask: int, count: int, temp_c: Fixed, now_ms: int) -> None:
        if count >= 3:
            self.lost, self._last = 0, None
            return
        last, self._last = self._last, (mask, temp_c, now_ms)
        if last and last[0] == mask and now_ms - last[2] <= _STEP_MS:
            if abs(temp_c - last[1]) > _STEP_C:
                self.lost += temp_c - last[1]
                self.lost = self.lost if abs(self.lost) > _STEP_C else 0
