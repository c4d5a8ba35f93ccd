"""A clock that runs at an ESP32-S3's pace, so that work and waits overlap as they would there."""

import asyncio

from ..sim.board import VirtualClock
from .chip import since_us, ticks, watch

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


class ChipClock(VirtualClock):
    """It stands until it is `run`. Unless it `waits`, it leaps over each sleep."""

    slice_us = 1500

    def __init__(self, waits: bool) -> None:
        super().__init__()
        self._waits = waits
        self._scale, self._began, self._before = 0.0, 0, (0, 0)
        self._spent_s, self._leapt_ms = 0.0, 0

    def run(self, scale: float) -> None:
        """`scale` is the chip's seconds to a microsecond here; 0 stops it."""
        self._spent_s = self.seconds()
        self._scale, self._began = scale, ticks.ticks_us()
        self._before = watch.waited_us, watch.left_out_us

    def seconds(self) -> float:
        """That it has run for, the leaps aside."""
        work_us = since_us(self._began) - (watch.left_out_us - self._before[1])
        waited_s = (watch.waited_us - self._before[0]) / 1e6 if self._scale else 0
        return self._spent_s + work_us * self._scale + waited_s

    def advance(self, duration_ms: int) -> None:
        self._leapt_ms += duration_ms

    def leave_out(self, work: "Callable[[bytes], None]") -> "Callable[[bytes], None]":
        """For a simulated gauge's own work, which is not the panel's."""

        def untimed(data: bytes) -> None:
            began = ticks.ticks_us()
            work(data)
            watch.left_out_us += since_us(began)

        return untimed

    def uptime_ms(self) -> int:
        self._elapsed_ms = int(1000 * self.seconds()) + self._leapt_ms
        return self._elapsed_ms

    def mark(self) -> int:
        self.uptime_ms()
        return super().mark()

    async def sleep_ms(self, duration_ms: int) -> None:
        due_ms = self.uptime_ms() + duration_ms
        self._leapt_ms += 0 if self._waits else duration_ms
        await asyncio.sleep(0)
        while self.uptime_ms() < due_ms:
            await asyncio.sleep(0)


class IdlingClock(ChipClock):
    """Its sleepers cost nothing, as on the chip: while all tasks sleep, the time is skipped.

    Time passes for them only during `run_until`.
    """

    def __init__(self, waits: bool) -> None:
        super().__init__(waits)
        self._sleepers: list[tuple[int, asyncio.Event]] = []

    async def sleep_ms(self, duration_ms: int) -> None:
        if not self._waits:
            return await super().sleep_ms(duration_ms)
        woken = asyncio.Event()
        self._sleepers.append((self.uptime_ms() + duration_ms, woken))
        await woken.wait()
        return None

    def _wake_the_due(self) -> None:
        now_ms, is_idle = self.uptime_ms(), not asyncio.core._task_queue.peek()  # type: ignore[attr-defined]
        next_ms = min([due_ms for due_ms, _ in self._sleepers] or [now_ms])
        if is_idle and next_ms > now_ms:
            watch.waited_us += 1000 * (next_ms - now_ms)
            now_ms = next_ms
        for sleeper in [each for each in self._sleepers if each[0] <= now_ms]:
            self._sleepers.remove(sleeper)
            sleeper[1].set()

    async def run_until(self, condition: "Callable[[], object]") -> float:
        """Returns the longest turn of the loop, in which every task that is ready has one step."""
        longest_s = 0.0
        while True:
            before_s = watch.so_far()
            await asyncio.sleep(0)
            began = ticks.ticks_us()
            longest_s = max(longest_s, watch.so_far() - before_s)
            if condition():
                return longest_s
            self._wake_the_due()
            watch.left_out_us += since_us(began)
            watch.keep_pace()
