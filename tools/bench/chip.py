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

    def scale(self) -> float:
        """The chip's seconds to each of this lap's microseconds."""
        return self._sum_s / self._pace_us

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


async def start(folder: str, waits: bool = False) -> None:
    """From the first import to the start screen, the relays, the overview, and its first masses.

    The making of the board is left out. So is the time on the wire, unless it `waits`.
    """
    watch.start()
    from ...board_configs.start import Firmware

    imports_s = watch.seconds()
    from ..sim.display import MemoryDisplay
    from . import depot
    from .chip_clock import ChipClock

    clock = ChipClock(waits)
    marks: dict[str, float] = {}
    board, display = depot.board_at(folder, clock), MemoryDisplay(800, 480)

    def mark(name: str) -> None:
        marks.setdefault(name, imports_s + clock.seconds())

    display.on_first_frame = lambda: mark("start_screen")
    board.set_relay = lambda _, is_on: mark("start_relays") if is_on else None  # type: ignore[assignment, method-assign]
    board.bus.write = clock.leave_out(board.bus.write)  # type: ignore[assignment, method-assign]
    watch.start()
    clock.run(watch.scale())
    firmware = Firmware(board, display.size)
    app = await firmware.wake()
    assert firmware.panel.alarms.is_energised(1)
    task = asyncio.create_task(app.navigate())
    while not app.waiting:
        await asyncio.sleep(0)
    app.redraw()
    mark("start")
    await firmware.panel.scanner.scan()
    app.redraw()
    mark("start_figures")
    task.cancel()
    assert all(tank.live.stock for tank in firmware.panel.tanks())
    for name, seconds in marks.items():
        report(name + "_wire" * waits, seconds)


def start_on_the_wire(folder: str) -> "Coroutine[None, None, None]":
    return start(folder, waits=True)
