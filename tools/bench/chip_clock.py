"""A clock that runs at an ESP32-S3's pace, so that work and waits overlap as they would there."""

import asyncio

from ..sim.board import VirtualClock
from .chip import since_us, ticks

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


class ChipClock(VirtualClock):
    """It stands until it is `run`. Unless it `waits`, it leaps over each sleep."""

    slice_us = 1500

    def __init__(self, waits: bool) -> None:
        super().__init__()
        self._waits = waits
        self._scale, self._began = 0.0, 0
        self._spent_s, self._leapt_ms = 0.0, 0

    def run(self, scale: float) -> None:
        """`scale` is the chip's seconds to a microsecond here; 0 stops it."""
        self._spent_s = self.seconds()
        self._scale, self._began = scale, ticks.ticks_us()

    def seconds(self) -> float:
        """That it has run for, the leaps aside."""
        return self._spent_s + since_us(self._began) * self._scale

    def leave_out(self, work: "Callable[[bytes], None]") -> "Callable[[bytes], None]":
        """For a simulated gauge's own work, which is not the panel's."""

        def untimed(data: bytes) -> None:
            scale = self._scale
            self.run(0)
            work(data)
            self.run(scale)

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
