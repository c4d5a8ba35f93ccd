"""Turns times taken here into estimates for an ESP32-S3.

The scale is the geometric mean of two loops whose times on that chip are published, in
shaoziyang/micropython_benchmarks (240 MHz, 8 MB of PSRAM, MicroPython 1.23). `flash` adds the
reads of the flash. Nothing is known of the chip's caches or display bus. This module imports none
of the firmware, so that those imports can be timed.
"""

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
_LAP_US = 10_000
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
    waited_us = 0  # the chip's, for reads of the flash and for sleep
    left_out_us = 0  # this machine's, for work that is not the panel's

    def calibrate(self) -> None:
        proportion = median([_sum_us() / _product_us() for _ in range(21)])
        self._sum_s = float((_SUMS_US * _PRODUCTS_US * proportion) ** 0.5) / 1e6
        gc.collect()

    def start(self) -> None:
        self._pace_us, self._earlier_s = _sum_us(), 0.0
        self._began, self._before = ticks.ticks_us(), (self.waited_us, self.left_out_us)

    def keep_pace(self) -> None:
        """In long work: count what has passed at the pace that it had, and take the pace anew."""
        if since_us(self._began) > _LAP_US:
            earlier_s, began = self.seconds(), ticks.ticks_us()
            self._pace_us = _sum_us()
            self.left_out_us += since_us(began)
            self._earlier_s = earlier_s
            self._began, self._before = ticks.ticks_us(), (self.waited_us, self.left_out_us)

    def scale(self) -> float:
        """The chip's seconds to each of this lap's microseconds."""
        return self._sum_s / self._pace_us

    def _seconds_at(self, pace_us: float) -> float:
        work_us = since_us(self._began) - (self.left_out_us - self._before[1])
        waited_s = (self.waited_us - self._before[0]) / 1e6
        return self._earlier_s + work_us * self._sum_s / pace_us + waited_s

    def so_far(self) -> float:
        """Quick to read, since it goes by the pace at the lap's start."""
        return self._seconds_at(self._pace_us)

    def seconds(self) -> float:
        began = ticks.ticks_us()
        pace_us = (self._pace_us + _sum_us()) / 2
        self.left_out_us += since_us(began)
        return self._seconds_at(pace_us)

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
    """From the first import to the first masses. Unless it `waits`, the wire is left out."""
    watch.start()
    from . import starting

    await starting.start(folder, waits)


def start_on_the_wire(folder: str) -> "Coroutine[None, None, None]":
    return start(folder, waits=True)
