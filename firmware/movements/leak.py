"""The leak watch: a least-squares fit of an idle tank's mass against time.

Mass is already corrected for temperature, but the probes lag the product and read a little
high or low. So temperature and its rate of change are fitted too, and only the trend that
they cannot explain counts as a loss.
"""

from array import array
from math import sqrt

from ...calc.arrays import backend
from ...calc.fixed import Fixed, to_float

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...calc.types import Array


BIN_MS = 600_000
_WINDOW_BINS = 144  # a day
_LEAST_BINS = 72
_SIGMAS = 5


def trend(litres: "Sequence[float]", temps: "Array") -> tuple[float, float]:
    """The slope in litres an hour, and its standard error."""
    np, count = backend.np, len(litres) - 2
    temps = backend.floats(temps)
    hours = backend.floats(range(count)) * (BIN_MS / 3_600_000)
    series = [temps[1:-1], temps[2:] - temps[:-2], hours, backend.floats(litres)[1:-1]]
    series = [column - np.mean(column) for column in series]
    for index in (0, 1):  # Gram–Schmidt: take each nuisance out of all that follow it
        nuisance = series[index]
        weight = np.dot(nuisance, nuisance)
        for later in range(index + 1, 4 if weight > 1e-6 else 0):
            series[later] = series[later] - nuisance * (np.dot(series[later], nuisance) / weight)
    hours, volumes = series[2:]
    spread = float(np.dot(hours, hours))
    if spread < 1:  # temperature has risen or fallen with time, so the two cannot be told apart
        return 0.0, float("inf")
    slope = float(np.dot(hours, volumes)) / spread
    residuals = volumes - hours * slope
    return slope, sqrt(float(np.dot(residuals, residuals)) / (count - 4) / spread)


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
