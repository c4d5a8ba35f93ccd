"""Follows one reading: sets a spike aside, averages noise and waves, and remembers a step.

It counts in thousandths of the reading's unit, which on a panel are small integers. A reading
with no noise comes out as it went in.
"""

from ...calc.readings import averaging

_PATIENCE = 3  # readings in a row, before a step is believed
GAP_MS = 60_000
_TREND_MS = 40_000
_HALF_WAVE_MS = 20_000  # a rise or a fall that takes longer is product moving


class Swing:
    """How far a reading goes to and fro: the lesser of a rise and the fall next to it.

    That is twice the amplitude of a wave of any period, 1.3 σ of noise, and nothing for a ramp.
    """

    size = _run = _run_ms = _before = _before_ms = _equal = 0

    def add(self, step: int, step_ms: int, most: int) -> None:
        """One turn can add only so much, so that a lone dip does not pass for a storm."""
        self._equal = 0 if step else self._equal + 1
        if step and self._run and (step > 0) != (self._run > 0):
            depth, took_ms = min((abs(self._run), self._run_ms), (self._before, self._before_ms))
            if depth and took_ms <= max(_HALF_WAVE_MS, 5 * step_ms):
                excess = min(depth, 2 * self.size + most) - self.size
                self.size += excess // (4 if excess > 0 else 8)
            self._before, self._before_ms = abs(self._run), self._run_ms
            self._run = self._run_ms = 0
        self._run += step
        self._run_ms += step_ms
        if self._equal >= 8:
            self.size = 0
        elif self._run_ms > max(3 * _HALF_WAVE_MS, 10 * step_ms):
            self.size = self.size * 7 // 8


class Follower:
    """`value` is the figure to account by, and `lost` the sum of the steps that no pump made."""

    # How each begins. One whose channel a tank lacks stays so, and takes no room.
    value = lost = 0
    rate = trend = 0  # a second: since the last reading, and with the waves smoothed away
    _rate_before = 0  # it stands in when a gauge a little slower than the scan repeats a reading
    period_ms = 0  # of a gauge that is slower than the scan
    missed = 0  # scans in a row that brought no reading
    settled = True  # the last reading was no surprise
    leaping = False  # the held ones are more than a pump's doing
    _roughness = 0  # how much each step differs from the last: it shows waves on a ramp
    gap_ms = GAP_MS  # after this long unseen, any change that a pump could make is believed at once
    last = last_ms = 0  # the last reading that was believed
    _mean = _seen = _averaged = _side = 0

    def __init__(self) -> None:
        self.swing = Swing()
        self.held: list[tuple[int, int]] = []  # readings not yet believed, and their times

    def uncertainty(self) -> int:
        """How far `value` may be from the truth, for noise and for what is being held back."""
        return max(self.swing.size, 2 * self._roughness) + self.held_back()

    def held_back(self) -> int:
        return abs(self.held[-1][0] - self.value) if self.held else 0

    def restart(self) -> None:
        """Believe the next reading, whatever it is."""
        self._seen, self.held, self.leaping = 0, [], False

    def add(self, reading: int, now_ms: int, jump: int, speed: int, slack: int = 0) -> None:
        """`jump` is the least step to be doubted, and `speed` the most a pump does in a second.

        `slack` is how much of a change the other readings explain.
        """
        missed, self.missed = self.missed, 0
        if not self._seen:
            self.settled = True
            self.last, self.last_ms, self._mean, self._averaged = reading, now_ms, reading, 0
            self._believe(reading, now_ms, jump)
            return
        since_ms, change = now_ms - self.last_ms, reading - self.last
        noise = slack + 3 * self.swing.size
        expected = (self.rate or self._rate_before) * since_ms // 1000
        gate = jump // 5 + noise
        too_fast = abs(change) > jump + noise + speed * since_ms // 1000
        unseen_ms = now_ms - (self.held[-1][1] if self.held else self.last_ms)
        astray = max(min(0, 3 * expected // 2) - change, change - max(0, 3 * expected // 2))
        # A tenth of the fastest speed is a usual pump's, and needs no second reading.
        ordinary = astray <= gate + (0 if self.held else speed * since_ms // 10_000)
        if not too_fast and (ordinary or unseen_ms > self.gap_ms or missed > 1):
            self.settled = astray <= gate or unseen_ms > self.gap_ms
            self._believe(reading, now_ms, jump)
            return
        self.held.append((reading, now_ms))
        self.settled = False
        surprise = self._surprise(change - expected)
        step = abs(surprise) > jump + noise + speed * (self.held[0][1] - self.last_ms) // 10_000
        if not too_fast and self._pump_started():
            self._believe(reading, now_ms, jump)
        elif len(self.held) < _PATIENCE:
            self.leaping = too_fast or step and len(self.held) > 1
            self.value = max(0, self._mean + (expected if self._averaged == 1 else 0))
        else:
            if (step or too_fast) and self._seen > 1:  # a first reading has no witness
                self.lost += surprise if step else change
                if abs(self.lost) <= jump + noise:  # it has come back
                    self.lost = 0
            self._believe(reading, now_ms, jump)

    def _surprise(self, off_course: int) -> int:
        """The step that is left by the speed before it, or by that after it if this is less."""
        (first, first_ms), (last, last_ms) = self.held[0], self.held[-1]
        if last_ms == first_ms:
            return off_course
        rate = (last - first) * 1000 // (last_ms - first_ms)
        off_after = first - self.last - rate * (first_ms - self.last_ms) // 1000
        return off_after if abs(off_after) < abs(off_course) // 3 * 2 else off_course

    def _pump_started(self) -> bool:
        """The last two readings leave the old course the same way, and at a like speed."""
        if len(self.held) < 2:
            return False
        before, (first, first_ms), (second, second_ms) = ([(self.last, self.last_ms)] + self.held)[
            -3:
        ]
        early = (first - before[0]) * 1000 // max(1, first_ms - before[1]) - self.rate
        late = (second - first) * 1000 // max(1, second_ms - first_ms) - self.rate
        return len(self.held) == 2 and (early > 0) == (late > 0) and 3 * abs(late) >= abs(early)

    def _believe(self, reading: int, now_ms: int, jump: int) -> None:
        before, before_ms = self.last, self.last_ms
        if len(self.held) > 1 and self.held[-1][1] == now_ms:
            before, before_ms = self.held[-2]
        step_ms = max(1, now_ms - before_ms)
        bend = min(abs(reading - before - self.rate * step_ms // 1000), jump)
        self._roughness += (bend - self._roughness) // (4 if bend > self._roughness else 16)
        self._rate_before = self.rate
        self.rate = (reading - before) * 1000 // step_ms
        self.trend += (self.rate - self.trend) // (1 + _TREND_MS // step_ms)
        self.swing.add(reading - self.last, step_ms, jump // 5)
        self.last, self.last_ms, self._seen = reading, now_ms, min(2, self._seen + 1)
        if self.held:
            self.held, self.leaping = [], False
        self._average(reading, step_ms)

    def _average(self, reading: int, step_ms: int) -> None:
        """The mean of the readings since the level last left the band of its own swing."""
        off, band = reading - self._mean, 2 * self.swing.size
        side = (off > band) - (off < -band)
        if side and (side == self._side or abs(off) > 2 * band):
            self._averaged = 0
        self._side = side
        self._averaged = min(self._averaged + 1, averaging.window(step_ms))
        self.value = self._mean = averaging.running_mean(self._mean, reading, self._averaged)
