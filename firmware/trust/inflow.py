"""Holds the level against what says that product is coming in: a pump's signal, a meter's total."""

from .weighing import Lag

_HIDDEN_MM, _SLOW_WAITS = 75, 4
_FORGOTTEN_MS = 3_600_000
_METER_SHARE = 0.05  # what the meter's error and the product's temperature may add up to
_METER_IDLE_MS = 120_000


class PumpCheck:
    """The pump's running time adds up until the level rises. Heights are in millimetres."""

    _lowest_mm: float | None = None
    _at_ms = _ran_ms = _ran_at_ms = 0
    _risen_mm, _rising_ms = 0.0, 0  # since the pump started
    has_risen = False  # in this scan

    def add(self, is_running: bool, level_mm: float, rise_mm: float, now_ms: int) -> float:
        """Returns how far the level would be over its reading, had it gone on rising."""
        since_ms, self._at_ms = max(0, now_ms - self._at_ms), now_ms
        lowest_mm = level_mm if self._lowest_mm is None else min(self._lowest_mm, level_mm)
        if is_running and self._lowest_mm is not None:
            self._ran_ms, self._ran_at_ms = self._ran_ms + since_ms, now_ms
        elif now_ms - self._ran_at_ms > _FORGOTTEN_MS:
            self._ran_ms = 0
        self._risen_mm += 0.0 if self._lowest_mm is None else lowest_mm - self._lowest_mm
        self.has_risen = level_mm - lowest_mm > rise_mm
        if self.has_risen:
            self._risen_mm += level_mm - lowest_mm
            self._rising_ms += max(self._ran_ms, since_ms, 1)
            lowest_mm, self._ran_ms = level_mm, 0
        if not is_running:
            self._risen_mm, self._rising_ms = 0.0, 0
        self._lowest_mm = lowest_mm
        return max(0.0, self._lacking_mm() - 2 * rise_mm)

    def _lacking_mm(self) -> float:
        return self._risen_mm * self._ran_ms / self._rising_ms if self._rising_ms else 0.0

    def has_run_in_vain(self, wait_ms: int, slow_flow_ms: float) -> bool:
        """`slow_flow_ms` is the time that a small flow needs to raise this tank's level.

        A level that has been rising so slowly that waves can hide it is given longer too.
        """
        if self._rising_ms and self._lacking_mm() < _HIDDEN_MM:
            wait_ms *= _SLOW_WAITS
        return self._ran_ms > max(wait_ms, slow_flow_ms)


class MeterCheck:
    """What the meter has counted since it started, against what the tank has gained."""

    _total: int | None = None
    _at_ms = _moved_ms = 0
    _counted_m3 = _from_m3 = 0.0
    _lowest_m3 = 0.0  # since the meter last counted

    def __init__(self) -> None:
        self._lag = Lag()

    def add(
        self, total_l: int, tank_m3: float, greatest_m3h: float, lag_ms: int, now_ms: int
    ) -> tuple[float, float]:
        """Returns the volume that the gauge lacks, and the part that damping does not explain."""
        step_m3 = 0.0 if self._total is None else (total_l - self._total) / 1000
        is_reset = not 0 <= step_m3 <= 1 + greatest_m3h * (now_ms - self._at_ms) / 1_200_000
        is_idle = self._total is None or now_ms - self._moved_ms > _METER_IDLE_MS + 3 * lag_ms
        if is_reset or is_idle:
            self._counted_m3, self._from_m3, self._lag = 0.0, tank_m3, Lag()
            self._lag.add(0.0, self._at_ms, lag_ms)
        if step_m3 and not is_reset:
            self._counted_m3, self._moved_ms = self._counted_m3 + step_m3, now_ms
        elif not (is_reset or is_idle):  # a dispatch may follow a receipt at once
            self._from_m3 += min(0.0, tank_m3 - self._lowest_m3)
        self._lowest_m3 = tank_m3 if step_m3 or is_idle else min(self._lowest_m3, tank_m3)
        self._total, self._at_ms = total_l, now_ms
        behind_m3 = self._lag.add(self._counted_m3, now_ms, lag_ms)
        lacking_m3 = self._counted_m3 * (1 - _METER_SHARE) - (tank_m3 - self._from_m3)
        if lacking_m3 < 0:  # what the gauge has in hand must not hide a later shortfall
            self._from_m3 -= lacking_m3
        return (lacking_m3, lacking_m3 - behind_m3) if self._counted_m3 else (0.0, 0.0)
