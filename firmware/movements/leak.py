"""The leak watch: a least-squares fit of an idle tank's mass against time.

Mass is already corrected for temperature, but the probes lag the product and read a little
high or low. So temperature and its rate of change are fitted too, and so is the daily cycle.
Only the trend that they cannot explain counts as a loss.
"""

from array import array
from math import cos, pi, sin, sqrt

from ...calc.arrays import backend
from ...calc.fixed import Fixed, to_float

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...calc.types import Array


BIN_MS = 600_000
_DAY_BINS = 144
_WINDOW_BINS = 216  # a day and a half
_LEAST_BINS = 72
_CYCLE_BINS = 162  # from here on, what comes round every day can be told from a loss
_SIGMAS = 5
_SMOOTH = 0.5  # how alike one residual is to the next, above which they are a curve and not noise


def _fit(litres: "Sequence[float]", temps: "Array") -> tuple[float, float, float]:
    """The slope in litres an hour, its standard error, and the smoothness of what is left."""
    np, count = backend.np, len(litres) - 2
    temps = backend.floats(temps)
    hours = backend.floats(range(count)) * (BIN_MS / 3_600_000)
    series = [temps[1:-1], temps[2:] - temps[:-2]]
    for turns in (1, 2, 3) if len(litres) >= _CYCLE_BINS else ():
        for wave in (sin, cos):
            angles = [2 * pi * turns * index / _DAY_BINS for index in range(count)]
            series.append(backend.floats([wave(angle) for angle in angles]))
    nuisances = len(series)
    series = [column - np.mean(column) for column in series + [hours, backend.floats(litres)[1:-1]]]
    for index in range(nuisances):  # Gram–Schmidt: take each nuisance out of all that follow it
        nuisance = series[index]
        weight = np.dot(nuisance, nuisance)
        for later in range(index + 1, len(series) if weight > 1e-6 else 0):
            series[later] = series[later] - nuisance * (np.dot(series[later], nuisance) / weight)
    hours, volumes = series[nuisances:]
    spread = float(np.dot(hours, hours))
    if spread < 1:  # temperature has risen or fallen with time, so the two cannot be told apart
        return 0.0, float("inf"), 0.0
    slope = float(np.dot(hours, volumes)) / spread
    residuals = volumes - hours * slope
    squares = float(np.dot(residuals, residuals))
    is_exact = squares <= 1e-4 * slope * slope * spread
    smoothness = 0.0 if is_exact else float(np.dot(residuals[1:], residuals[:-1])) / squares
    return slope, sqrt(squares / (count - nuisances - 2) / spread), smoothness


def trend(litres: "Sequence[float]", temps: "Array") -> tuple[float, float]:
    """The slope in litres an hour, and its standard error.

    Sun on the roof bends the series once a day. Until more than a day has been seen, a series
    with a bend proves nothing. After that, what is left of the bend widens the error.
    """
    slope, error, smoothness = _fit(litres, temps)
    if smoothness > _SMOOTH and len(litres) < _CYCLE_BINS:
        return slope, float("inf")
    smoothness = max(0.0, min(0.98, smoothness))
    return slope, error * sqrt((1 + smoothness) / (1 - smoothness))


class LeakWatch:
    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._litres, self._temps = array("f"), array("f")
        self._origin_kg: Fixed | None = None
        self._sums, self._count, self._opened_ms = [0.0, 0.0], 0, 0
        self.loss_lh: float | None = None
        self._error_lh = 0.0

    def hours(self) -> int:
        return len(self._litres) * BIN_MS // 3_600_000

    def add(self, now_ms: int, gross_kg: Fixed, rho15: Fixed, temp_c: Fixed) -> None:
        if self._origin_kg is None or now_ms - self._opened_ms >= 2 * BIN_MS:  # a whole bin is lost
            self.reset()
            self._origin_kg, self._opened_ms = gross_kg, now_ms
        if now_ms - self._opened_ms >= BIN_MS:
            self._close_bin()
        self._sums[0] += 1000 * to_float(gross_kg - self._origin_kg) / to_float(rho15)
        self._sums[1] += to_float(temp_c)
        self._count += 1

    def _close_bin(self) -> None:
        self._litres.append(self._sums[0] / self._count)
        self._temps.append(self._sums[1] / self._count)
        self._litres, self._temps = self._litres[-_WINDOW_BINS:], self._temps[-_WINDOW_BINS:]
        self._sums, self._count = [0.0, 0.0], 0
        self._opened_ms += BIN_MS
        if len(self._litres) >= _LEAST_BINS and backend.np is not None:
            slope, self._error_lh = trend(self._litres, self._temps)
            self.loss_lh = -slope

    def leaking(self, rate_lh: Fixed, already: bool) -> bool:
        """To find a leak of a given rate, alarm at half of it; clear at a quarter."""
        if self.loss_lh is None:
            return False
        if already:
            return self.loss_lh > to_float(rate_lh) / 4
        return self.loss_lh > max(to_float(rate_lh) / 2, _SIGMAS * self._error_lh)
