"""Calendar time, which people set, and running time, which only goes forward."""

import asyncio
import sys
import time

EARLIEST = 1_735_689_600  # 2025-01-01: a clock before this has lost its battery
_EPOCH = 946_684_800 if time.gmtime(0)[0] == 2000 else 0


def _days(year: int, month: int, day: int) -> int:
    """Days since 1970, counting years from March so that the leap day comes last."""
    year, month = (year - 1, month + 9) if month < 3 else (year, month - 3)
    leap_days = year // 4 - year // 100 + year // 400
    return 365 * year + leap_days + (153 * month + 2) // 5 + day - 719_469


def to_unix(year: int, month: int, day: int, hour: int = 0, minute: int = 0, sec: int = 0) -> int:
    return _days(year, month, day) * 86_400 + hour * 3600 + minute * 60 + sec


def to_calendar(unix: int) -> tuple[int, int, int, int, int, int]:
    """Year, month, day, hour, minute, second, whatever the port's epoch."""
    days, second = divmod(unix, 86_400)
    year, month = 1971 + days * 400 // 146_097, 12
    while _days(year, 1, 1) > days:
        year -= 1
    while _days(year, month, 1) > days:
        month -= 1
    day = days - _days(year, month, 1) + 1
    return year, month, day, second // 3600, second // 60 % 60, second % 60


class Clock:
    """The system's clock. Setting it moves an offset; a board with an RTC overrides `set`."""

    # No new step of a job is begun after this long. On either kind of machine it is about a
    # twentieth of a redraw.
    slice_us = 1500 if sys.platform == "esp32" else 50

    def __init__(self) -> None:
        self._offset_s = 0
        self._uptime_ms = 0
        self._last_tick = self._tick()

    def _tick(self) -> int:
        if hasattr(time, "ticks_ms"):
            return int(time.ticks_ms())
        return time.monotonic_ns() // 1_000_000

    def _ticks_between(self, later: int, earlier: int) -> int:
        if hasattr(time, "ticks_diff"):
            return int(time.ticks_diff(later, earlier))
        return later - earlier

    def _system_s(self) -> int:
        return int(time.time()) + _EPOCH

    def uptime_ms(self) -> int:
        """Never wraps, provided that it is read at least once in six days."""
        tick = self._tick()
        self._uptime_ms += self._ticks_between(tick, self._last_tick)
        self._last_tick = tick
        return self._uptime_ms

    def has_passed(self, mark: int, duration_us: int) -> bool:
        """Since that `mark`, which must be under a few minutes old."""
        return self._ticks_between(self.mark(), mark) >= duration_us

    def mark(self) -> int:
        """For timing what is shorter than a millisecond."""
        return int(time.ticks_us()) if hasattr(time, "ticks_us") else time.monotonic_ns() // 1000

    def now(self) -> int:
        """Seconds since 1970, UTC."""
        return self._system_s() + self._offset_s

    def set(self, unix: int) -> None:
        self._offset_s = unix - self._system_s()

    def is_set(self) -> bool:
        return self.now() >= EARLIEST

    async def sleep_ms(self, duration_ms: int) -> None:
        await asyncio.sleep(duration_ms / 1000)
