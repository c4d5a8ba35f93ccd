"""The longest step of the event loop during long work, against a full redraw.

Each piece of work is run several times, a step at a time. A shared PC stalls and drifts, so each
step is held against a redraw of just before, and counts by its median over the runs.
"""

import asyncio
import gc
from array import array

from ...firmware import verification
from ...firmware.backups import backup
from ...firmware.exports import evidence
from ...hal.memory import skip_holes
from ..sim import demo
from ..sim.board import VirtualClock
from . import depot
from .chip import median, report, since_us, ticks
from .depot import best_us
from .screens import on_tank_screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Coroutine, Iterator

    from ...calc.types import Job
    from ...firmware.records.types import Snapshot

    Work = Callable[[], Coroutine[None, None, object]]


_RUNS = 5
_COLLECT_AFTER_US = 10_000


def _redraw_us() -> int:
    """It begins with a collection, and fills the heap's holes as a frame does."""
    import lvgl as lv

    gc.collect()
    for _ in range(8):
        skip_holes()
    began = ticks.ticks_us()
    lv.screen_active().invalidate()
    lv.refr_now(None)
    return since_us(began)


async def _steps(work: "Work", spare_us: int) -> list[int]:
    """In thousandths of a redraw. Collections are made between them, where they are not timed."""
    task, steps, since_collection_us = asyncio.create_task(work()), [], _COLLECT_AFTER_US
    gc.disable()
    while not task.done():
        if since_collection_us >= _COLLECT_AFTER_US:
            redraw_us, since_collection_us = _redraw_us(), 0
        began = ticks.ticks_us()
        await asyncio.sleep(0)
        step_us = since_us(began)
        steps.append((step_us + spare_us) * 1000 // redraw_us)
        since_collection_us += step_us
    gc.enable()
    await task
    return steps


async def _longest(work: "Work", spare_us: int) -> float:
    """`spare_us` is what a job's slice may have used before the step begins."""
    await work()  # to import what it needs
    runs = []
    for _ in range(_RUNS):
        runs.append(array("i", await _steps(work, spare_us)))
    return max(median(list(times)) for times in zip(*runs)) / 1000


async def longest(folder: str) -> None:
    from ...firmware.sheets import calibration
    from ...ui.text import exports

    clock = VirtualClock()
    board = depot.board_at(folder, clock)
    firmware, _, task = await on_tank_screen(board)
    panel, stick = firmware.panel, depot.stick_at(folder)
    for _ in range(200):
        snapshot: Snapshot = {"states": [panel.state_of(t) for t in panel.tanks()], "shift": False}
        panel.journal.add("snapshots", snapshot)
    depot.write_table(stick, "big.csv", 30_000)

    def csv() -> "Iterator[bytes]":
        return exports.Sheet(firmware.app.t, panel, "snapshots").chunks()

    async def stirred_cycle() -> None:
        depot.stir(board)
        await panel.cycle()

    def stepped(make: "Callable[[], Job[object]]") -> "Work":
        async def work() -> None:
            for count, _ in enumerate(make()):
                if not count % 4:
                    skip_holes()
                await asyncio.sleep(0)

        return work

    makers: dict[str, Callable[[], Job[object]]] = {
        "import": lambda: calibration.read(lambda: stick.open("big.csv"), {}),
        "CSV": lambda: evidence.write(stick, "a.csv", csv()),
        "export": lambda: evidence.write(stick, "a.tpx", evidence.export(panel, ["snapshots"])),
        "backup": lambda: evidence.write(stick, "a.tpb", backup.chunks(panel)),
        "verification": lambda: verification.run_all(lambda outcome: None, is_brief=True),
        "PIN": lambda: panel.access.log_in("operator", demo.PINS["operator"]),
    }
    found = {"scan": await _longest(stirred_cycle, 0)}
    for name, make in makers.items():
        found[name] = await _longest(stepped(make), clock.slice_us)
    note = ", ".join(f"{name} {found[name]:.2f}" for name in sorted(found))
    note += f"; a collection {best_us(gc.collect) / 1000:.1f} ms"
    note += f"; a redraw {min(_redraw_us() for _ in range(15)) / 1000:.1f} ms"
    report("step", max(found.values()), note)
    task.cancel()
