"""Tells a frozen reading from a still one, by the noise that it had and has lost.

A reading that never trembled by more than its last digit gives no such evidence.
"""

_LEAST_TURNS = 8
_ENOUGH = 10  # changes that should have come: by chance, once in some millions of scans at worst
_PATIENCE_MS = 150_000  # quick scans give chance more tries, so until then twice as many are needed


class Pulse:
    def __init__(self) -> None:
        self.same = 0  # scans in a row with no change
        self.changed_ms = 0
        self._last: int | None = None
        self._step = self._run = self._turns = 0
        self._grain = 1 << 29  # the smallest change seen
        self._tremor = 0  # 16 times the usual change at a turn
        self._gap = 16  # 16 times the usual number of scans from one change to the next

    def add(self, reading: int, now_ms: int) -> None:
        step = 0 if self._last is None else reading - self._last
        self._last = reading
        if not step:
            self.same += 1
            return
        if -self._grain < step < self._grain:
            self._grain = abs(step)
        if self._step and (step > 0) != (self._step > 0):  # only a turn tells noise from movement
            tremor = min(abs(step), abs(self._step), 8 * self._grain) if self._run < 3 else 0
            self._tremor += (16 * tremor - self._tremor) // 4
            self._gap += (16 * min(self.same + 1, 4 * self._gap // 16) - self._gap) // 4
            self._turns, self._run = min(_LEAST_TURNS, self._turns + 1), 0
        else:
            self._run += 1
        self._step, self.same, self.changed_ms = step, 0, now_ms

    def missed(self) -> int:
        """The changes that should have come by now. A lively reading's count half as much again."""
        if self._turns < _LEAST_TURNS or self._tremor < 24 * self._grain:
            return 0
        return self.same * (24 if self._tremor >= 64 * self._grain else 16) // self._gap


def _missed(pulses: list[Pulse]) -> int:
    count = 0
    for pulse in pulses:
        count += pulse.missed()
    return count


def still_ms(pulses: list[Pulse], now_ms: int) -> int:
    """How long all of these have stood still beyond chance; 0 if they have not."""
    for pulse in pulses:
        if pulse.same < 5:
            return 0
    if _missed(pulses) < _ENOUGH:
        return 0
    return now_ms - max([pulse.changed_ms for pulse in pulses])


def is_frozen(pulses: list[Pulse], now_ms: int, least_ms: int) -> bool:
    stood_ms = still_ms(pulses, now_ms)
    if not stood_ms or stood_ms < least_ms:
        return False
    return stood_ms >= _PATIENCE_MS or _missed(pulses) >= 2 * _ENOUGH
