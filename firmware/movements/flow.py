"""The flow into a tank or out of it, steady enough to read.

Two readings of a large tank say little: a wave of 3 mm is a tonne. So the volume is averaged over
each quarter of a minute, and a line is fitted to the last five minutes of those averages. When the
pump changes, two averages in a row leave that line, and the older ones are dropped.
"""

_STEP_MS = 15_000
_MOST_STEPS = 20
_UNSURE = 2  # averages that a change may lie within; they are dropped once there are others


def _fitted(points: list[tuple[float, float]]) -> tuple[float, float, float]:
    """The line of least squares: a point on it, and its slope."""
    mean_s = sum([time_s for time_s, _ in points]) / len(points)
    mean_m3 = sum([volume_m3 for _, volume_m3 in points]) / len(points)
    spread = rise = 0.0
    for time_s, volume_m3 in points:
        spread += (time_s - mean_s) * (time_s - mean_s)
        rise += (time_s - mean_s) * (volume_m3 - mean_m3)
    return mean_s, mean_m3, rise / spread


class Flow:
    """`m3h` is positive inwards, and None until there are two averages."""

    def __init__(self, now_ms: int) -> None:
        self.m3h: float | None = None
        self._began_ms = now_ms  # of the average in hand; all times count from it
        self._count, self._sum_s, self._sum_m3 = 0, 0.0, 0.0
        self._points: list[tuple[float, float]] = []
        self._unsure = _UNSURE
        self._is_off = False  # the last average was off the line
        self._line: tuple[float, float, float] | None = None

    def add(self, volume_m3: float, noise_m3: float, now_ms: int) -> None:
        since_s = (now_ms - self._began_ms) / 1000
        self._count += 1
        self._sum_s += since_s
        self._sum_m3 += volume_m3
        if now_ms - self._began_ms < _STEP_MS:
            return
        time_s, mean_m3 = self._sum_s / self._count, self._sum_m3 / self._count
        kept = self._points[1 - _MOST_STEPS :]
        line, was_off = self._line, self._is_off
        self._is_off = bool(
            line and abs(line[1] + line[2] * (time_s - line[0]) - mean_m3) > noise_m3
        )
        if self._is_off and was_off:
            kept, self._unsure, self._is_off = kept[-1:], _UNSURE, False
        if self._unsure and kept[1:]:
            kept, self._unsure = kept[1:], self._unsure - 1
        self._points = [(at_s - since_s, m3) for at_s, m3 in kept + [(time_s, mean_m3)]]
        self._began_ms, self._count, self._sum_s, self._sum_m3 = now_ms, 0, 0.0, 0.0
        if len(self._points) > 1:
            self._line = _fitted(self._points)
            self.m3h = 3600 * self._line[2]
