"""The one event loop's tasks: restarted if they crash, and watched by the hardware watchdog."""

import asyncio
import io
import sys

from . import jobs
from .logs import logger
from .storage.log import Log

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Coroutine

    from ..hal.board import Board
    from .alarms.annunciator import Annunciator
    from .configuration.settings import Settings
    from .storage.health import Health
    from .types import Task


_RESTART_MS = 1000
_LEAST_REST_MS = 25  # between two cycles, in which the new figures are drawn
_TRUSTED_AFTER_MS = 60_000  # without a crash
_SCAN_STALL_MS = 60_000  # longer than a scan of sixteen dead gauges at the longest time-out


def describe(error: BaseException) -> str:
    """The traceback as text, on either Python."""
    text = io.StringIO()
    if hasattr(sys, "print_exception"):
        sys.print_exception(error, text)
    else:
        import traceback

        traceback.print_exception(error, file=text)
    return text.getvalue()


class Supervisor:
    """Runs `cycle` at the scan's period, and each of `tasks` beside it."""

    def __init__(
        self,
        board: "Board",
        settings: "Settings",
        health: "Health",
        annunciator: "Annunciator",
        cycle: "Callable[[], Coroutine[None, None, None]]",
        tasks: "dict[str, Task]",
    ) -> None:
        self._board = board
        self._clock = board.clock
        self._settings = settings
        self._health = health
        self._annunciator = annunciator
        self._cycle = cycle
        self._tasks = tasks
        self.crashes = Log(board.files, "crashes", 10, 20, health.ledger)
        self.crash_count = 0
        self._crashed_ms = 0
        self._scanned_ms = self._clock.uptime_ms()
        self._last_trace = ""

    def report(self, task: str, error: BaseException) -> None:
        """Drop the relays, raise the alarm and log it; a repeating crash is stored once."""
        trace = describe(error)
        self.crash_count += 1
        self._crashed_ms = self._clock.uptime_ms()
        self._annunciator.crashed()
        logger(__name__).error("%s crashed: %s", task, trace)
        if trace != self._last_trace:
            self._last_trace = trace
            record = {"time": self._clock.now(), "task": task, "trace": trace[-1500:]}
            self._health.attempt(lambda: self.crashes.append(record))

    async def keep(self, name: str, task: "Task") -> None:
        while True:
            try:
                await task()
            except Exception as error:
                self.report(name, error)
            await self._clock.sleep_ms(_RESTART_MS)

    async def _scan(self) -> None:
        while True:
            began_ms = self._clock.uptime_ms()
            await jobs.run_as_task(self._cycle())
            self._scanned_ms = now_ms = self._clock.uptime_ms()
            if now_ms - self._crashed_ms > _TRUSTED_AFTER_MS:
                self._annunciator.recovered()
            due_ms = began_ms + self._settings.options["scan_ms"]
            await self._clock.sleep_ms(max(_LEAST_REST_MS, due_ms - now_ms))
            self._board.collect_garbage()

    async def _watch(self, frames: "Callable[[], int]") -> None:
        """Feed the watchdog only while scanning and drawing both advance."""
        drawn = frames()
        while True:
            await self._clock.sleep_ms(1000)
            scan_age_ms = self._clock.uptime_ms() - self._scanned_ms
            if scan_age_ms > self._settings.options["stale_s"] * 1000:
                self._annunciator.release_relays()
            if frames() != drawn and scan_age_ms < _SCAN_STALL_MS:
                self._board.feed_watchdog()
            drawn = frames()

    async def run(self, frames: "Callable[[], int]", **more: "Task") -> None:
        """Run the firmware's tasks and `more`, until cancelled. `frames` counts drawing passes."""
        tasks = dict(more, scan=self._scan, **self._tasks)
        tasks["watchdog"] = lambda: self._watch(frames)
        try:
            await asyncio.gather(*[self.keep(name, task) for name, task in tasks.items()])
        finally:
            self._annunciator.release_relays()
