"""The life of the service: it starts the panel, tells what happens, and stops it cleanly."""

import asyncio
import contextlib
import signal
from collections.abc import Callable
from typing import Protocol

from ...board_configs import assembly
from ...firmware.panel import Panel
from ...ui.text import alarms
from ...ui.text.words import Words
from .board import ServiceBoard

_STEP_S, _NEWS_S = 0.02, 1.0
_STOP_S = 6  # for the relay modules to answer; the unit allows ten


class Screen(Protocol):
    def step(self) -> bool:
        """Take the touches, and show what has been drawn. False once it has been closed."""


class Headless:
    """A panel with no screens. It stands where `Firmware` would."""

    def __init__(self, board: ServiceBoard, tcp_port: int | None) -> None:
        self.panel = Panel(board)
        self.supervisor = assembly.supervise(self.panel, tcp_port)

    async def run(self) -> None:
        try:
            await self.panel.look_first()
        except Exception as error:
            self.supervisor.report("first look", error)
        await self.supervisor.run(self.panel.clock.uptime_ms)  # no drawing can stall


async def tell_news(
    panel: Panel, board: ServiceBoard, t: Words, tell: Callable[[str], None]
) -> None:
    """Each alarm as it comes and goes, and each port's faults."""
    told: dict[tuple[int, str], str] = {}
    while True:
        for port in board.ports:
            port.try_to_open()
        active = [(each.tank, each.kind) for each in panel.alarms.listed() if each.active]
        for key in [key for key in told if key not in active]:
            tell(f"{t('alarm_gone')}: {told.pop(key)}")
        for key in [key for key in active if key not in told]:
            told[key] = alarms.name(t, panel, *key)
            tell(f"{t('alarm_new')}: {told[key]}")
        await asyncio.sleep(_NEWS_S)


async def until_stopped(
    panel: Panel, work: list[asyncio.Task[None]], screen: Screen | None, seconds: float | None
) -> None:
    """Wait for a signal, the window's closing or the time's end. Then stop the panel's `work`."""
    loop, stopping = asyncio.get_running_loop(), asyncio.Event()
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        loop.add_signal_handler(number, stopping.set)
    end = None if seconds is None else loop.time() + seconds
    scans_before_figures = 0
    try:
        while not (stopping.is_set() or any(task.done() for task in work)):
            if panel.scanner.is_starting():
                scans_before_figures = panel.cycles
            has_figures = panel.cycles > scans_before_figures
            if screen and not screen.step() or end and loop.time() >= end and has_figures:
                break
            await asyncio.sleep(_STEP_S)
        with contextlib.suppress(TimeoutError):
            await asyncio.wait_for(panel.stop(), _STOP_S)
    finally:
        for task in work:
            task.cancel()
        for task in work:
            with contextlib.suppress(asyncio.CancelledError):
                await task
