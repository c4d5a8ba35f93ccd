"""Drawing, the longest step of the event loop, and the heap."""

import asyncio
import gc

from ...firmware import jobs, verification
from ...firmware.panel import Panel
from ...firmware.records import backup, evidence
from ...hal.clock import Clock
from ..sim import demo
from ..sim.board import VirtualClock
from . import depot
from .chip import report, since_us, ticks
from .depot import best_us

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Coroutine, Iterator

    from ...board_configs.start import Firmware
    from ...calc.types import Job
    from ...firmware.records.types import Snapshot
    from ...hal.board import Board
    from ..sim.display import MemoryDisplay


def _heap_kb() -> float:
    gc.collect()
    return float(gc.mem_alloc() / 1024)  # type: ignore[attr-defined]


async def heap(folder: str) -> None:
    """Code included, with the simulated tanks counted against us."""
    panel = Panel(depot.board_at(folder, VirtualClock()))
    for _ in range(3):
        await panel.cycle()
    report("heap", _heap_kb())


async def _on_tank_screen(board: "Board") -> "tuple[Firmware, MemoryDisplay, asyncio.Task[None]]":
    from ...board_configs.start import Firmware
    from ...ui.screens.tank import tank_screen
    from ..sim.display import MemoryDisplay

    display = MemoryDisplay(800, 480)
    firmware = Firmware(board, display.size)
    await firmware.panel.cycle()
    task = asyncio.create_task(tank_screen(firmware.app, 1))
    await asyncio.sleep(0)
    firmware.app.redraw()
    return firmware, display, task


async def drawing(folder: str) -> None:
    board = depot.board_at(folder, VirtualClock())
    firmware, display, task = await _on_tank_screen(board)
    report("heap_screens", _heap_kb() - len(display.pixels) / 1024)
    tank, shares = board.devices[1], []
    for step_mm in [0.0] * 3 + [1.3] * 100:
        tank.level_mm += step_mm
        tank.temp_c += 0.002 * bool(step_mm)
        await firmware.panel.cycle()
        before = display.flushed
        firmware.app.redraw()
        shares.append(100 * (display.flushed - before) / (800 * 480))
    ordered = sorted(shares[3:])
    report("redraw", ordered[-1], f"the most in 100 while filling; median {ordered[50]:.1f}")
    report("still", max(shares[:3]))
    task.cancel()


async def _longest_step_us(work: "Coroutine[None, None, object]") -> int:
    """Collections are made between the steps, where they are not timed."""
    task, longest, since_collection_us = asyncio.create_task(work), 0, 0
    gc.collect()
    gc.disable()
    while not task.done():
        began = ticks.ticks_us()
        await asyncio.sleep(0)
        step_us = since_us(began)
        longest, since_collection_us = max(longest, step_us), since_collection_us + step_us
        if since_collection_us > 10_000:
            gc.collect()
            since_collection_us = 0
    gc.enable()
    await task
    return longest


def _redraw_us() -> int:
    """On a heap that is quick to allocate from. One full of holes would flatter the steps."""
    import lvgl as lv

    gc.collect()
    for _ in range(8):
        jobs.skip_holes()
    began = ticks.ticks_us()
    lv.screen_active().invalidate()
    lv.refr_now(None)
    return since_us(began)


async def steps(folder: str) -> None:
    from ...firmware.sheets import calibration
    from ...ui import exports

    board = depot.board_at(folder, Clock())
    firmware, _, task = await _on_tank_screen(board)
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

    def job(make: "Callable[[], Job[object]]") -> "Callable[[], Coroutine[None, None, object]]":
        return lambda: jobs.run(make(), panel.clock)

    works: dict[str, Callable[[], Coroutine[None, None, object]]] = {
        "scan": stirred_cycle,
        "import": job(lambda: calibration.read(lambda: stick.open("big.csv"), {})),
        "CSV": job(lambda: evidence.write(stick, "a.csv", csv())),
        "export": job(
            lambda: evidence.write(stick, "a.tpx", evidence.export(panel, ["snapshots"]))
        ),
        "backup": job(lambda: evidence.write(stick, "a.tpb", backup.chunks(panel))),
        "verification": job(lambda: verification.run_all(lambda outcome: None)),
        "PIN": job(lambda: panel.access.log_in("operator", demo.PINS["operator"])),
    }
    redraw_us, found = min(_redraw_us() for _ in range(15)), {}
    for name, work in works.items():  # the quietest of three runs: the PC has other work too
        found[name] = 1 << 30
        for _ in range(3):
            found[name] = min(found[name], await _longest_step_us(work()))
    note = ", ".join(f"{name} {found[name] / 1000:.1f}" for name in sorted(found))
    note += f"; a collection {best_us(gc.collect) / 1000:.1f}; a redraw {redraw_us / 1000:.1f} ms"
    report("step", max(found.values()) / redraw_us, note)
    task.cancel()
