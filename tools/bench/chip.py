"""Turns times taken here into estimates for an ESP32-S3.

The scale is the geometric mean of two loops whose times on that chip are published, in
shaoziyang/micropython_benchmarks (240 MHz, 8 MB of PSRAM, MicroPython 1.23). It knows nothing of
the chip's flash, caches or display bus. This module imports none of the firmware, so that `start`
can time those imports.
"""

import asyncio
import gc
import json
import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Coroutine
    from typing import Protocol

    class Ticks(Protocol):
        """MicroPython's `time`."""

        def ticks_us(self) -> int: ...
        def ticks_diff(self, later: int, earlier: int) -> int: ...


_SUMS_US, _PRODUCTS_US = 3.376, 11.924  # for one turn of each loop on the chip
_TURNS = 10_000
ticks: "Ticks" = time  # type: ignore[assignment]


def report(name: str, value: float, note: str = "") -> None:
    print(json.dumps([name, value, note]))


def since_us(began: int) -> int:
    return ticks.ticks_diff(ticks.ticks_us(), began)


def median(values: list[float]) -> float:
    return sorted(values)[len(values) // 2]


def _sum_us() -> float:
    terms, began = [12_345_678, 56_781_234], ticks.ticks_us()
    for _ in range(_TURNS):
        _ = terms[0] + terms[1]
    return since_us(began) / _TURNS


def _product_us() -> float:
    gc.collect()
    terms, began = [12_345_678, 56_781_234], ticks.ticks_us()
    for _ in range(_TURNS):
        _ = terms[0] * terms[1]
    return since_us(began) / _TURNS


class Stopwatch:
    """Reads the chip's seconds. A shared PC's pace drifts by half, so it is taken at each lap."""

    _sum_s = 0.0

    def calibrate(self) -> None:
        proportion = median([_sum_us() / _product_us() for _ in range(21)])
        self._sum_s = float((_SUMS_US * _PRODUCTS_US * proportion) ** 0.5) / 1e6
        gc.collect()

    def start(self) -> None:
        self._pace_us = _sum_us()
        self._began = ticks.ticks_us()

    def seconds(self) -> float:
        return since_us(self._began) * self._sum_s * 2 / (self._pace_us + _sum_us())

    async def typical(
        self,
        runs: int,
        work: "Callable[[], Coroutine[None, None, object]]",
        before: "Callable[[], Coroutine[None, None, object]] | None" = None,
    ) -> float:
        """The median. `before` prepares each run, and is not timed."""
        times = []
        for _ in range(runs):
            if before:
                await before()
            self.start()
            await work()
            times.append(self.seconds())
        return median(times)


watch = Stopwatch()
if hasattr(time, "ticks_us"):  # now, while the heap is empty; CPython has no use for it
    watch.calibrate()


async def start(folder: str) -> None:
    """From the first import to the start screen, the relays, the overview, and its first masses.

    The making of the board is left out; and so is the wire's time in the first scan, which is
    spent on the tables. That of the look before it is counted.
    """
    watch.start()
    from ...board_configs.start import Firmware

    imports_s = watch.seconds()
    from ..sim.board import VirtualClock
    from ..sim.display import MemoryDisplay
    from . import depot

    board, display = depot.board_at(folder, VirtualClock()), MemoryDisplay(800, 480)
    first_s: list[float] = []
    display.on_first_frame = lambda: first_s.append(watch.seconds())
    watch.start()
    firmware = Firmware(board, display.size)
    began_ms = board.clock.uptime_ms()
    await firmware.panel.look_first()
    assert firmware.panel.alarms.is_energised(1)
    wire_s = (board.clock.uptime_ms() - began_ms) / 1000
    report("start_relays", relays_s := imports_s + watch.seconds() + wire_s)
    watch.start()
    task = asyncio.create_task(firmware.app.navigate())
    while not firmware.app.waiting:
        await asyncio.sleep(0)
    firmware.app.redraw()
    report("start", shown_s := relays_s + watch.seconds())
    watch.start()
    await firmware.panel.scanner.scan()
    firmware.app.redraw()
    report("start_figures", shown_s + watch.seconds())
    report("start_screen", imports_s + first_s[0])
    task.cancel()
