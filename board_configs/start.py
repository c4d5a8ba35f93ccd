"""Wires the layers together and runs them."""

import asyncio

import lvgl as lv

from ..firmware import jobs
from ..firmware.panel import Panel
from ..hal.held_files import HeldFiles
from ..hal.memory import is_too_small, prepare_to_run
from ..hal.slots import NAMES, Slots
from ..ui.toolkit import theme, widgets  # noqa: F401  # or its imports would nest
from ..ui.toolkit.stage import finger
from ..ui.toolkit.starting import StartScreen
from . import assembly, image
from .installation import root_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..calc.types import Job
    from ..firmware.core import Core
    from ..firmware.types import Task
    from ..hal.board import Board
    from ..ui.app import App
    from ..ui.types import Widget


# All that the overview needs, from the bottom up, so that the imports do not nest.
SCREENS = (
    "text.report text.words toolkit.header toolkit.listing toolkit.page"
    " app graphics.drawing graphics.tiles screens.overview"
)
_TURN_MS = 10  # in which the scan takes one gauge's answer, and asks the next


def update_bytes(data: str) -> int:
    """The room that an update will take beside `data`, whichever slot it goes into."""
    return max([Slots(root_of(data), name).bytes_to_keep_free() for name in NAMES])


def _importing_screens() -> "Job[None]":
    for name in SCREENS.split():
        yield None
        __import__("tankpanel.ui." + name)
    for name in theme.FONTS:
        yield None
        theme.load_font(name)


def attach_pointer(read: "Callable[[], tuple[int, int, bool]]") -> object:
    """Make a touch screen LVGL's pointer. Keep the result for as long as it is in use."""

    def on_read(device: "Widget", data: "Widget") -> None:
        x, y, down = read()
        finger.move(x, y, down)
        data.point = lv.point_t({"x": x, "y": y})
        data.state = lv.INDEV_STATE.PRESSED if down else lv.INDEV_STATE.RELEASED

    pointer = lv.indev_create()
    pointer.set_type(lv.INDEV_TYPE.POINTER)
    pointer.set_read_cb(on_read)
    return pointer, on_read


class Firmware:
    """The display must have been started. `devices` are kept alive, for LVGL's sake."""

    def __init__(
        self,
        board: "Board",
        size: tuple[int, int],
        tcp_port: int | None = None,
        devices: object = None,
        core: "Core | None" = None,
    ) -> None:
        self._devices = devices
        image.require_drawing(board.feed_watchdog)
        board.image_lacks += image.lacking(*image.WANTED) + ["heap 2.5 MB"] * is_too_small()
        prepare_to_run()
        board.tidy_heap()
        bar = StartScreen(*size)

        def advance(share: float) -> None:
            board.feed_watchdog()  # sixteen large tables take a while
            board.tidy_heap()
            bar.show(int(4 * share) / 4)  # drawing takes time too

        self.panel = panel = Panel(board, advance, core=core)
        self.supervisor = assembly.supervise(panel, tcp_port)
        self._size = size
        self._app: App | None = None

    @property
    def app(self) -> "App":
        if not self._app:
            jobs.finish(_importing_screens())
            from ..ui.app import App

            self._app = App(self.panel, self._size[0], self._size[1], self.supervisor.report)
        return self._app

    async def _look_first(self) -> None:
        try:
            await self.panel.look_first()
        except Exception as error:
            self.supervisor.report("first look", error)

    async def wake(self) -> "App":
        """Energise the relays of the sound tanks, without waiting for the first scan."""
        await self._look_first()
        return self.app

    async def _pass_trial(self, slots: Slots, files: HeldFiles) -> None:
        """A new release must scan and draw before it may write. A failure ends the firmware."""
        from ..firmware.updates import outcome

        panel, app = self.panel, self.app
        await jobs.run_as_task(panel.cycle())
        navigating = asyncio.create_task(app.navigate())
        while not (app.waiting or navigating.done()):
            await asyncio.sleep(0)
        if navigating.done():
            await navigating
        app.frame()
        navigating.cancel()
        damage = panel.settings.damage
        if damage and damage.code == "newer_format":
            raise damage
        if panel.scanner.veto or self.supervisor.crash_count:
            raise panel.scanner.veto or RuntimeError("the screens have crashed")
        outcome.confirm(slots, panel.history)
        files.release()

    async def run(self, **more: "Task") -> None:
        board, history = self.panel.board, self.panel.history
        if board.slots and isinstance(board.files, HeldFiles):
            await self._pass_trial(board.slots, board.files)
        elif (slots := board.slots) and slots.is_spare_newer():
            from ..firmware.updates import outcome

            history.health.attempt(lambda: outcome.note_failure(slots, history))
        if not self.panel.cycles:
            await self._look_first()
        await self.supervisor.run(self._frames, draw=self._draw, screens=self._navigate, **more)

    def _frames(self) -> int:
        return self._app.frames if self._app else 0

    async def _navigate(self) -> None:
        """The screens are loaded while the first scan waits for its gauges."""
        for _ in _importing_screens():
            await self.panel.clock.sleep_ms(_TURN_MS)
        await self.app.navigate()

    async def _draw(self) -> None:
        while not self._app:
            await self.panel.clock.sleep_ms(20)
        await self._app.draw()
