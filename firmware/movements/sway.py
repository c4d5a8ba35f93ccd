"""Measures a seiche: the slow to and fro of a whole tank, which is too slow to be averaged away."""

_TURN_MM = 3.0  # back from an extreme, before it counts as one
_DEEPEST_MM = 100.0
_LONGEST_MS = 900_000  # from a crest to a trough


class Sway:
    """`size_mm` is the lesser of the last rise and the last fall, while they go on."""

    size_mm = 0.0
    _way = 1
    _extreme_mm: float | None = None
    _turn_mm = _depth_mm = 0.0
    _turn_ms = 0

    def add(self, level_mm: float, now_ms: int) -> None:
        if self._extreme_mm is None:
            self._extreme_mm, self._turn_mm, self._turn_ms = level_mm, level_mm, now_ms
        back_mm, is_recent = self._way * (self._extreme_mm - level_mm), True
        if now_ms - self._turn_ms > _LONGEST_MS:
            is_recent = False
            if now_ms - self._turn_ms > 2 * _LONGEST_MS:
                self.size_mm = 0.0
        if back_mm > _TURN_MM:
            depth_mm = abs(self._extreme_mm - self._turn_mm)
            depth_mm = depth_mm if depth_mm <= _DEEPEST_MM else 0.0
            if is_recent:
                self.size_mm = max(min(depth_mm, self._depth_mm), 0.8 * self.size_mm)
            self._depth_mm, self._way = depth_mm, -self._way
            self._turn_mm, self._turn_ms = self._extreme_mm, now_ms
        if not 0 < back_mm <= _TURN_MM:
            self._extreme_mm = level_mm
