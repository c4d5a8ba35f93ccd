"""The one event loop's tasks: restarted if they crash, and watched by the hardware watchdog."""

import asyncio
import io
import sys

from ..calc.hints import Any, Awaitable, Callable
from . import jobs
from .scada import Scada
from .storage.log import Log

_RESTART_MS = 1000
_TRUSTED_AFTER_MS = 60_000  # without a crash
_CHECKSUM_MS = 3_600_000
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
    def __init__(self, panel: Any, tcp_port: int | None = None) -> None:
        self._panel = panel
        self._clock = panel.clock
        self._scada = Scada(panel, tcp_port)
        self.crashes = Log(panel.board.files, "crashes", 10, 20)
        self.crash_count = 0
        self._crashed_ms = 0
        self._scanned_ms = self._clock.uptime_ms()
        self._last_trace = ""

    def report(self, task: str, error: BaseException) -> None:
        """Drop the relays, raise the alarm and log it; a repeating crash is stored once."""
        panel, trace = self._panel, describe(error)
        self.crash_count += 1
        panel.faults["task"], self._crashed_ms = True, self._clock.uptime_ms()
        self._drop_relays()
        print(task, "crashed:", trace, file=sys.stderr)
        if trace != self._last_trace:
            self._last_trace = trace
            record = {"time": self._clock.now(), "task": task, "trace": trace[-1500:]}
            panel.health.attempt(lambda: self.crashes.append(record))
        panel.alarms.update(0, "task", True)

    def _drop_relays(self) -> None:
        try:
            self._panel.alarms.drive_relays(self._panel.options, False)
        except OSError:
            pass  # the outputs' own bus is down, and the watchdog is what is left

    async def keep(self, name: str, task: Callable[[], Awaitable[Any]]) -> None:
        while True:
            try:
                await task()
            except Exception as error:
                self.report(name, error)
            await self._clock.sleep_ms(_RESTART_MS)

    async def _scan(self) -> None:
        panel = self._panel
        while True:
            began_ms = self._clock.uptime_ms()
            await panel.cycle()
            self._scanned_ms = now_ms = self._clock.uptime_ms()
            if now_ms - self._crashed_ms > _TRUSTED_AFTER_MS:
                panel.faults["task"] = False
            await self._clock.sleep_ms(max(0, began_ms + panel.options["scan_ms"] - now_ms))

    async def _check_software(self) -> None:
        while True:
            await self._clock.sleep_ms(_CHECKSUM_MS)
            await jobs.run(self._panel.check_software(), self._clock)

    async def _watch(self, frames: Callable[[], int]) -> None:
        """Feed the watchdog only while scanning and drawing both advance."""
        drawn = frames()
        while True:
            await self._clock.sleep_ms(1000)
            scan_age_ms = self._clock.uptime_ms() - self._scanned_ms
            if scan_age_ms > self._panel.options["stale_s"] * 1000:
                self._drop_relays()
            if frames() != drawn and scan_age_ms < _SCAN_STALL_MS:
                self._panel.board.feed_watchdog()
            drawn = frames()

    async def run(self, frames: Callable[[], int], **more: Callable[[], Awaitable[Any]]) -> None:
        """Run the firmware's tasks and `more`, until cancelled. `frames` counts drawing passes."""
        tasks = dict(more, scan=self._scan, scada=self._scada.run, checksum=self._check_software)
        tasks["watchdog"] = lambda: self._watch(frames)
        try:
            await asyncio.gather(*[self.keep(name, task) for name, task in tasks.items()])
        finally:
            self._drop_relays()
