"""Drawing, and the heap."""

import asyncio
import gc

from ...firmware.panel import Panel
from ..sim.board import VirtualClock
from . import depot
from .chip import report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...board_configs.start import Firmware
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


async def on_tank_screen(board: "Board") -> "tuple[Firmware, MemoryDisplay, asyncio.Task[None]]":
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
    firmware, display, task = await on_tank_screen(board)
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


async def steps(folder: str) -> None:
    from .steps import longest

    await longest(folder)
