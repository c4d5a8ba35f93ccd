"""Finds a false echo that does not come as one step: through damping, or during a silence.

What it finds is added to the `lost` of the level's follower. Levels are in micrometres, and
speeds in micrometres a second.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .follower import Follower


_SAMPLE_MS = 10_000
_NEW_COURSE_MS = 40_000  # a speed that holds so long is product moving
_PUMP_MS = 120_000  # and so is one that seemed too fast, since no damping is that even
_REVERSING_MS = 300_000  # a receipt does not turn into an unopened dispatch sooner
_LONGEST_MS = 210_000  # by then a damped step has died away


class Departure:
    """The level leaves its course. A damped step is fastest at once, and then dies away."""

    def __init__(self, sign: int, lost: int) -> None:
        self.sign = sign
        self.lost_before = lost
        self.size = 0  # how far it has got from the course
        self.moved = 0  # and from where it began
        self.is_false = False
        self.steady_ms = self.age_ms = 0
        self.peak = self._last = self._excess = 0
        self._sizes = [0]  # after each sample

    def add(self, change: int, off: int, since_ms: int, speed: int) -> None:
        """`change` is that of the level, and `off` the part of it that the course does not give."""
        self.age_ms += since_ms
        self.size += self.sign * off
        self._sizes.append(self.size)
        self.moved += self.sign * change
        self._excess = max(0, self._excess + self.sign * change - speed * since_ms // 1000)
        now = self.sign * off * 1000 // since_ms
        if 100 * now < 97 * self._last:
            self.steady_ms = self.steady_ms + since_ms if 5 * now > 4 * self.peak else 0
        else:
            self.steady_ms += since_ms
            if 100 * now > 103 * self.peak:
                self.steady_ms = 0
        self.peak, self._last = max(self.peak, now), now

    def is_too_fast(self, allowed: int) -> bool:
        return self._excess > allowed

    def _thirds(self) -> tuple[int, int, int]:
        """How far it got in each third of its time. Unlike single samples, these outweigh waves."""
        sizes, count = self._sizes, (len(self._sizes) - 1) // 3
        middle = (len(sizes) - 1 - count) // 2
        return sizes[count], sizes[middle + count] - sizes[middle], sizes[-1] - sizes[-1 - count]

    def dies_away(self, margin: int) -> bool:
        first, second, third = self._thirds()
        return 4 * self._last < self.peak and first > 2 * third + margin and 3 * second > 4 * third

    def goes_on(self) -> bool:
        first, _, third = self._thirds()
        return 2 * third > first

    def is_even(self) -> bool:
        return 5 * self._last > 4 * self.peak


class Course:
    """`is_unsure` while the first readings after a silence are lower than they should be."""

    is_unsure = False
    was_dispatching = False  # at any time since the last sample
    _was_repeat = False
    _rate = _lost = _at_ms = 0
    _level: int | None = None
    _departure: Departure | None = None
    _silence: tuple[int, int, int] | None = None  # the change over it, its length, the speed before
    _first_rate: int | None = None  # after it
    _on_trial: tuple[int, int] | None = None  # a fall that passed for a pump, and its last step

    def restart(self) -> None:
        """Go on from the next reading, with the same speed."""
        self._level = self._departure = self._silence = None
        self.is_unsure = False

    def try_fall(self, fall: int, step: int) -> None:
        """A slow gauge's first steps down were a pump's only if the next is of the same size."""
        self._on_trial = (fall, step)

    def follow(self, level: "Follower", jump: int, speed: int, after_silence: bool) -> None:
        """Take in the follower's last believed reading.

        `jump` is the least step to be doubted, and `speed` the most that a pump does.
        """
        since_ms = level.last_ms - self._at_ms
        is_early = since_ms < max(_SAMPLE_MS, level.period_ms * 4 // 5)
        if is_early and self._level is not None and not after_silence:
            return
        is_repeat = level.last == self._level and bool(self._rate or self._departure)
        gap_ms, self._was_repeat = (
            level.gap_ms * (1 + self._was_repeat),
            is_repeat and not self._was_repeat,
        )
        if self._was_repeat and since_ms < level.gap_ms and not after_silence:
            return  # a gauge a little slower than the scan will catch up in the next
        if self._level is not None and since_ms > 0:
            change, noise = level.last - self._level, 3 * level.swing.size
            trial, self._on_trial = self._on_trial, None
            if trial and 2 * change > trial[1] and not self.was_dispatching:
                level.lost += trial[0] + min(0, change)
            elif level.lost != self._lost:
                self._after_step(level, change)
            elif after_silence:
                self._note_silence(change, since_ms, jump + noise)
            elif since_ms <= gap_ms:
                self._judge(level, change, since_ms, jump, noise, speed)
                if self._silence:
                    self._judge_silence(level, change * 1000 // since_ms, jump + noise, speed)
            else:
                self._silence, self.is_unsure = None, False
                self._departure, self._rate = None, 0
                level.lost *= abs(level.lost + change) > jump + noise  # or it has come back
        self._level, self._at_ms, self._lost = level.last, level.last_ms, level.lost
        self.was_dispatching = self.was_dispatching and self._silence is not None

    def _after_step(self, level: "Follower", change: int) -> None:
        """The follower has counted a step. If it was damped, the rest of it is still to come."""
        before, self._silence, self.is_unsure = self._departure, None, False
        self._departure = None
        if level.lost:
            if before and not before.is_false and before.sign * change > 0:
                level.lost += before.sign * before.size
            self._departure = Departure(1 if level.lost > self._lost else -1, level.lost)
            self._departure.is_false = True

    def _judge(
        self, level: "Follower", change: int, since_ms: int, jump: int, noise: int, speed: int
    ) -> None:
        off, departure = change - self._rate * since_ms // 1000, self._departure
        if departure and departure.sign * off <= noise // 3 + departure.peak * since_ms // 100_000:
            is_back = abs(off) <= abs(self._rate) * since_ms // 2000
            is_dip = departure.sign * self._rate < 0 and departure.moved > 2 * jump + noise
            departure.is_false = departure.is_false or is_back and is_dip
            self._end(level, departure, jump + noise)
            departure = None
        if not departure:
            if abs(off) <= max(speed * since_ms // 8000, jump // 5) + noise:
                self._rate += off * 1000 // since_ms // 2
                return
            departure = self._departure = Departure(1 if off > 0 else -1, level.lost)
        departure.add(change, off, since_ms, speed)
        is_damped = departure.size > 4 * jump + noise + abs(change) and departure.dies_away(
            2 * jump
        )
        is_damped = is_damped and departure.moved > 2 * jump + noise  # or a pump has only stopped
        if is_damped or departure.is_too_fast(jump + noise + speed * level.period_ms // 1000):
            departure.is_false = True
        if departure.is_false:
            level.lost = departure.lost_before + departure.sign * departure.size
        is_even, age_ms = departure.is_even(), departure.age_ms
        is_steady = departure.steady_ms >= (
            _PUMP_MS if departure.is_false and is_even else _NEW_COURSE_MS
        )
        is_pump = is_steady and is_even or age_ms >= _LONGEST_MS and departure.goes_on()
        if is_pump:
            departure.is_false, level.lost = False, departure.lost_before
        if is_pump or is_steady or age_ms >= _LONGEST_MS * (2 if departure.is_false else 1):
            self._end(level, departure, jump + noise)
            self._rate = change * 1000 // since_ms

    def _end(self, level: "Follower", departure: Departure, allowed: int) -> None:
        self._departure = None
        if departure.is_false:
            level.lost = departure.lost_before + departure.sign * departure.size
            if departure.lost_before and abs(level.lost) <= 2 * allowed + departure.size // 20:
                level.lost = 0  # it has come back

    def _note_silence(self, change: int, since_ms: int, allowed: int) -> None:
        if self._departure:  # the speed is changing, so it promises nothing
            self._rate = self._departure.sign
        if self._silence:  # one more, before the first could be judged
            change, since_ms = change + self._silence[0], since_ms + self._silence[1]
        self._silence, self._departure, self._first_rate = (
            (change, since_ms, self._rate),
            None,
            None,
        )
        least = max(0, self._rate * since_ms // 1250) - allowed
        self.is_unsure = change < least and not self.was_dispatching

    def _judge_silence(self, level: "Follower", rate: int, allowed: int, speed: int) -> None:
        """Hold the change over the silence against the speeds before it and after it.

        The first speed after it may be the tail of a damped step, so it waits for the second.
        """
        if self._first_rate is None:
            self._first_rate = rate
            return
        (change, since_ms, before), rate = self._silence or (0, 0, 0), max(rate, self._first_rate)
        self._silence, self.is_unsure = None, False
        least_rate = allowed * 1000 // (8 * _SAMPLE_MS)
        expected = (before + rate) * since_ms // 2000
        allowed += abs(expected) // 5 + level.last // 1000 * min(5, since_ms // 3_600_000)
        if level.lost and abs(level.lost + change - expected) <= allowed:
            level.lost, self._departure = 0, None
            return
        was_rising = before > least_rate and since_ms < _REVERSING_MS
        may_have_fallen = min(before, rate) < -least_rate // 8 and not was_rising
        if abs(before) > least_rate and 4 * abs(rate - before) <= abs(before):
            off = change - expected  # the pump has run all the time
        elif self.was_dispatching or may_have_fallen:
            off = min(0, change + speed * since_ms // 1000)
        else:
            off = min(0, change)
        if abs(off) > allowed:
            level.lost += off
            if self._departure:
                self._departure.lost_before += off
