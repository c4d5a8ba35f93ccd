"""What a user waits for, in an ESP32-S3's seconds."""

import asyncio
import gc

from ...board_configs.start import Firmware
from ...firmware import jobs, verification
from ...firmware.balance import journal
from ...firmware.panel import Panel
from ...firmware.sheets import calibration
from ...hal.gauges import scan
from ...ui.graphics import tank_parts
from ...ui.toolkit import stage
from ..sim.board import VirtualClock
from ..sim.display import StripDisplay
from . import depot
from .chip import median, report, watch

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Coroutine, Iterator

    from ...calc.types import Job
    from ...hal.board import Board
    from ...ui.papers.paper import Paper


_STEPS_TO_A_FRAME = 16
_FRAME_MS = 35  # just over LVGL's own period for reading the pointer and for drawing
# Where they are on a screen of 800×480.
_FIRST_TANK, _SECOND_TANK = (100, 120), (300, 120)
_BACK, _TRENDS, _MONTH = (30, 30), (560, 440), (700, 440)


async def month(folder: str) -> None:
    """Give the depot a month of hourly records, which end at the virtual clock's start."""
    clock = depot.month_ago()
    panel = Panel(depot.board_at(folder, clock))
    for _ in range(depot.MONTH_H):
        await panel.cycle()
        clock.advance(3_600_000)
    jobs.finish(panel.scrub.round())  # as each day
    jobs.finish(panel.days.catch_up())


async def scans(folder: str) -> None:
    clock = VirtualClock()
    board = depot.board_at(folder, clock)
    panel = Firmware(board, StripDisplay(800, 480).size).panel

    for name, is_stirred in (("still", False), ("changing", True)):

        async def next_second(is_stirred: bool = is_stirred) -> None:
            clock.advance(1000)
            if is_stirred:
                depot.stir(board)

        async def read() -> None:
            await next_second()
            await scan(list(panel.scanner.gauges.values()), panel.scanner.master, clock)

        report("cycle_" + name, await watch.typical(30, panel.cycle, next_second))
        report("compute_" + name, await watch.typical(30, panel.scanner.measure, read))
        assert all(panel.quality(tank.live) != "invalid" for tank in panel.tanks())


async def taps(folder: str) -> None:
    """From the finger's touch to the new screen, drawn; each just after a collection.

    Every input of every tank has changed since the screen was last seen.
    """
    clock, display = VirtualClock(), StripDisplay(800, 480)
    board = depot.board_at(folder, clock)
    firmware = Firmware(board, display.size)
    app = firmware.app
    times: dict[str, list[float]] = {}
    await firmware.panel.cycle()
    jobs.finish(firmware.panel.journal.trends.catch_up([1]))
    task = asyncio.create_task(app.navigate())

    async def touch(x: int, y: int) -> None:
        for is_down in (True, False):
            display.finger = (x, y, is_down)
            clock.advance(_FRAME_MS)
            app.frame()
        await settle()

    async def settle() -> None:
        while not app.waiting:
            await asyncio.sleep(0)
        clock.advance(_FRAME_MS)
        app.frame()

    await settle()
    route = [("tank", _FIRST_TANK), ("", _TRENDS), ("trend", _MONTH), ("", _BACK)]
    route += [("overview", _BACK), ("other_tank", _SECOND_TANK), ("", _BACK)]
    firsts = [("new_form", _SECOND_TANK), ("", _BACK), ("unkept", _FIRST_TANK), ("", _BACK)]
    for name, place in route * 15 + firsts * 15:
        if name == "new_form":
            stage.forget()
            while stage.first_lacking([tank_parts.form(firmware.panel.tank(2))]):
                clock.advance(300)
                app.frame()  # until the overview has built that page ahead
        depot.stir(board)
        await firmware.panel.cycle()
        app.frame()
        await settle()
        if name == "unkept":
            stage.forget()
        gc.collect()
        page = app.page
        times.setdefault(name, []).append(await watch.typical(1, lambda: touch(*place)))  # noqa: B023
        assert app.page is not page, "the tap missed"
    report("tap_tank", median(times["tank"] + times["other_tank"]))
    for name in ("new_form", "unkept", "trend", "overview"):
        report("tap_" + name, median(times[name]))
    task.cancel()


def _whole(
    board: "Board", make: "Callable[[], Iterator[object]]"
) -> "Callable[[], Coroutine[None, None, object]]":
    async def work() -> None:
        for count, _ in enumerate(make()):
            if not count % _STEPS_TO_A_FRAME:
                board.tidy_heap()

    return work


async def long_work(folder: str) -> None:
    board = depot.board_at(folder, VirtualClock())
    panel = Firmware(board, StripDisplay(800, 480).size).panel
    await panel.cycle()
    stick = depot.stick_at(folder)
    depot.write_table(stick, "table.csv", 1800)

    reading = _whole(board, lambda: calibration.read(lambda: stick.open("table.csv"), {}))
    report("table", await watch.typical(7, reading))
    verifying = _whole(board, lambda: verification.run_all(lambda outcome: None, is_brief=True))
    report("verification", await watch.typical(5, verifying) * 400 / verification.count())
    now = panel.clock.now()
    for name, days, until in (("day", 1, None), ("month", 30, None), ("past", 30, now - 86_400)):
        since = now - days * 86_400
        drawing_up = _whole(board, lambda: journal.balance(panel, since, until))  # noqa: B023
        report("balance_" + name, await watch.typical(3, drawing_up))


async def web(folder: str) -> None:
    """What one answer costs, however many ask for it."""
    from ...ui.papers import html
    from ...ui.papers.on_panel import PanelPapers
    from ...ui.web import api

    board = depot.board_at(folder, VirtualClock())
    firmware = Firmware(board, StripDisplay(800, 480).size)
    panel, t = firmware.panel, firmware.app.t
    named = {f"tank/{tank.number}": dict(tank.texts, product="Oil") for tank in panel.tanks()}
    await panel.editor.change(named, permit=lambda *_: "system")
    await panel.cycle()
    jobs.finish(panel.journal.trends.catch_up([1]))
    now, papers = panel.clock.now(), PanelPapers(t, panel)

    def drawn(job: "Job[Paper]") -> "Iterator[object]":
        yield from html.chunks(t, (yield from job))

    def trend() -> "Iterator[object]":
        yield from (yield from api.trend(panel, 1, "level_mm", 720))

    def inventory() -> "Iterator[object]":
        yield from panel.inventory.draw_up({})
        yield from drawn(papers.inventory(0))

    makers: dict[str, Callable[[], Iterator[object]]] = {
        "tanks": lambda: api.tanks(panel, lambda: t),
        "trend": trend,
        "shift": lambda: drawn(papers.shift(journal.span_of(panel, "shift")[0])),
        "balance": lambda: drawn(papers.balance(now - 30 * 86_400, None)),
        "inventory": inventory,
    }
    for name, make in makers.items():
        report("web_" + name, await watch.typical(3, _whole(board, make)))
