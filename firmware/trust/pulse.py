"""One channel's habits: how it trembles, and how often its gauge renews it.

A frozen reading is told from a still one by the noise that it had and has lost. A reading that
never trembled by more than its last digit gives no such evidence.
"""

_LEAST_TURNS = 8
_LOUDEST = 8  # last digits: more noise than this is no better evidence
_QUICKEST_STRIDE_MS = 100  # a faster change is no pump
_ENOUGH = 10  # changes that should have come: by chance, once in some millions of scans at worst
_PATIENCE_MS = 150_000  # quick scans give chance more tries, so until then twice as many are needed
_LEAST_RENEWAL_MS, _LONGEST_RENEWAL_MS = 2500, 330_000
_ALIKE_GAPS = 3  # in a row, before they are taken for the gauge's period
_QUICK_CHANGES = 4  # in as many scans, before the gauge is taken to renew at every scan
CALM_MS = 1_200_000  # by then the waves of a transfer no longer pass for the gauge's noise
_STIRRING = 4  # a move of so many strides raises waves
_AT_REST = 4  # renewals with no change
_SPARSE_MS = 20_000  # readings so far apart are too few to follow the waves as they die away


class Pulse:
    """`renewal_ms` is the gauge's period: 0 if it keeps up with the scan, None while unknown.

    Two changes of at least `stride` in one direction show a slow gauge's period at once.
    A change of `leap` or more is no noise.
    """

    is_near_stop = False  # where a float's reading may lie between two of its usual digits

    def __init__(self, stride: int = 1 << 29, leap: int = 1 << 29) -> None:
        self.same = 0  # scans in a row with no change
        self.changed_ms = 0
        self.renewal_ms: int | None = None
        self._stride, self._leap = stride, leap
        self._last: int | None = None
        self._place = self._calm_ms = 0  # where it last stirred, and when it will be calm
        self._read_ms = self._step = self._run = self._turns = 0
        self._grain = 1 << 29  # the smallest change seen
        self._tremor = 0  # 16 times the usual change at a turn
        self._gap = 16  # 16 times the usual number of renewals from one change to the next
        self._quick = self._alike = self._waited_ms = 0

    def add(self, reading: int, now_ms: int) -> None:
        if self._last is None:
            self._last, self._place, self.changed_ms = reading, reading, now_ms
        step, scan_ms = reading - self._last, now_ms - self._read_ms
        self._last, self._read_ms = reading, now_ms
        if not step:
            self.same += 1
            if now_ms < self._calm_ms and self._have_waves_died(scan_ms):
                self._tremor = 0
            return
        if abs(step) < self._grain and not (self.is_near_stop and self._turns >= _LEAST_TURNS):
            self._grain = abs(step)
        if self.same:
            self._learn_period(step, now_ms - self.changed_ms, scan_ms)
        elif self._quick < _QUICK_CHANGES:
            self._quick, self._alike, self._waited_ms = self._quick + 1, 0, 0
        else:
            self.renewal_ms = 0
        if abs(reading - self._place) // _STIRRING >= self._stride:
            self._place, self._calm_ms = reading, now_ms + CALM_MS
        if max(abs(step), abs(self._step)) >= self._leap:
            self._run = 0
        elif self._step and (step > 0) != (self._step > 0):  # only a turn tells noise from movement
            self._learn_tremor(abs(step), abs(self._step))
            waited = max(1, self.repeats() + (not self.renewal_ms))
            self._gap += (16 * min(waited, 4 * self._gap // 16) - self._gap) // 4
            self._turns, self._run = min(_LEAST_TURNS, self._turns + 1), 0
        else:
            self._run += 1
        self._step, self.same, self.changed_ms = step, 0, now_ms

    def _learn_tremor(self, step: int, before: int) -> None:
        """Take in the sizes of the two steps of a turn."""
        tremor, is_quick = 16 * min(step, before, _LOUDEST * self._grain), self._run < 3
        if tremor >= self._tremor:
            is_telling = is_quick  # the turn of a slow wave adds no noise
        else:  # and a step against a pump or a wave is smaller than the noise
            is_small = max(step, before) <= _LOUDEST * self._grain
            has_lingered = self.repeats() > (1 if self.renewal_ms else 0)
            is_telling = is_quick and is_small or has_lingered
        if is_telling:
            self._tremor += (tremor - self._tremor) // 4

    def _have_waves_died(self, scan_ms: int) -> bool:
        """Whether sparse readings have come gently to rest, so that their tremor was waves."""
        is_sparse = max(scan_ms, self.renewal_ms or 0) >= _SPARSE_MS
        return is_sparse and abs(self._step) <= 2 * self._grain and self.repeats() == _AT_REST

    def _learn_period(self, step: int, waited_ms: int, scan_ms: int) -> None:
        """A change of one last digit proves nothing, since a slow rise gives those too."""
        before_ms, self._waited_ms, self._quick = self._waited_ms, waited_ms, 0
        if not max(_LEAST_RENEWAL_MS, scan_ms * 3 // 2) <= waited_ms <= _LONGEST_RENEWAL_MS:
            self._alike = 0
            return
        is_alike = abs(waited_ms - before_ms) <= min(scan_ms * 9 // 8, waited_ms // 2) + 200
        is_plain = abs(step) >= min(self._stride, 2 * self._grain)
        self._alike = self._alike + is_plain if is_alike else int(is_plain)
        strides = abs(step) >= self._stride and 2 * abs(step) >= abs(self._step) > 0
        strides = strides and abs(step) // waited_ms <= self._stride // _QUICKEST_STRIDE_MS
        strides = strides and (step > 0) == (self._step > 0) and self.renewal_ms is None
        if self._alike >= _ALIKE_GAPS and is_alike:
            self.renewal_ms = max(waited_ms, before_ms)
        elif strides and before_ms and 2 * abs(self._step) >= self._stride:
            self.renewal_ms = waited_ms

    def repeats(self) -> int:
        """How many renewals in a row have brought the same reading."""
        if self.renewal_ms:
            return (self._read_ms - self.changed_ms) // self.renewal_ms
        return self.same

    def is_lively(self) -> bool:
        """Whether it trembles enough for its stillness to be evidence."""
        return self._turns >= _LEAST_TURNS and self._tremor >= 24 * self._grain

    def missed(self) -> int:
        """The changes that should have come by now. A lively reading's count half as much again."""
        if not self.is_lively():
            return 0
        return self.repeats() * (24 if self._tremor >= 64 * self._grain else 16) // self._gap

    def habits(self) -> list[int]:
        """What is worth keeping over a restart; empty if nothing has been learnt."""
        if self.is_lively() and self._tremor >= 32 * self._grain:
            return [self.renewal_ms or 0, self._grain, self._tremor, self._gap]
        return [self.renewal_ms, 0, 0, 0] if self.renewal_ms else []

    def resume(self, habits: list[int]) -> None:
        self.renewal_ms = habits[0]
        if habits[1]:
            self._grain, self._tremor, self._gap = habits[1], habits[2], max(16, habits[3])
            self._turns = _LEAST_TURNS


def _missed(pulses: list[Pulse]) -> int:
    count = 0
    for pulse in pulses:
        count += pulse.missed()
    return count


def still_ms(pulses: list[Pulse], now_ms: int) -> int:
    """How long all of these have stood still beyond chance; 0 if they have not."""
    for pulse in pulses:
        if pulse.same < 5 or pulse.repeats() < 3:
            return 0
    if _missed(pulses) < _ENOUGH:
        return 0
    return now_ms - max([pulse.changed_ms for pulse in pulses])


def is_frozen(pulses: list[Pulse], now_ms: int, least_ms: int) -> bool:
    stood_ms = still_ms(pulses, now_ms)
    if not stood_ms or stood_ms < least_ms:
        return False
    return stood_ms >= _PATIENCE_MS or _missed(pulses) >= 2 * _ENOUGH
