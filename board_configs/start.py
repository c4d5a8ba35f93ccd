"""Wires the layers together and runs them."""

import lvgl as lv

from ..firmware.panel import Panel
from ..firmware.storage.salvage import is_absent
from ..firmware.supervision import Supervisor
from ..hal.files import Files
from ..hal.memory import prepare_to_run
from ..ui.toolkit.stage import finger
from ..ui.toolkit.starting import StartScreen
from . import image

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..calc.types import Values
    from ..firmware.links.link import Link
    from ..firmware.types import Task
    from ..hal.board import Board
    from ..ui.app import App
    from ..ui.types import Widget


_SLOT_BYTES = 2 << 20  # a bundle, in blocks of 4 KB
# All that the overview needs, from the bottom up, so that the imports do not nest.
SCREENS = (
    "text.report text.words toolkit.header toolkit.listing toolkit.page prompts.dialogs"
    " prompts.progress app graphics.drawing graphics.tiles screens.overview"
)


def update_bytes(data: str) -> int:
    """The room that an update will take beside `data`: none once both slots are filled."""
    root = Files(data.rpartition("/")[0] or ".")
    return _SLOT_BYTES * any(is_absent(root, slot + "/release.json") for slot in ("slot", "slot2"))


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


def _web_view(panel: Panel, values: "Values") -> "Link":
    """It is the one link that needs the screens' words."""
    from ..ui.web.site import Site

    return Site(panel, values)


class Firmware:
    """The display must have been started. `devices` are kept alive, for LVGL's sake."""

    def __init__(
        self,
        board: "Board",
        size: tuple[int, int],
        tcp_port: int | None = None,
        devices: object = None,
    ) -> None:
        self._devices = devices
        image.require_drawing(board.feed_watchdog)
        board.image_lacks += image.lacking(*image.WANTED)
        prepare_to_run()
        board.tidy_heap()
        self.panel = panel = Panel(board, StartScreen(*size).show)
        panel.links.makers["web"] = lambda _, values: _web_view(panel, values)
        self.supervisor = Supervisor(
            board,
            panel.settings,
            panel.health,
            panel.annunciator,
            panel.cycle,
            panel.tasks(tcp_port),
        )
        for name in SCREENS.split():
            __import__("tankpanel.ui." + name)
        from ..ui.app import App

        self.app = App(panel, size[0], size[1], self.supervisor.report)

    async def wake(self) -> "App":
        """Energise the relays of the sound tanks, without waiting for the first scan."""
        try:
            await self.panel.look_first()
        except Exception as error:
            self.supervisor.report("first look", error)
        return self.app

    async def run(self, **more: "Task") -> None:
        app = await self.wake()
        await self.supervisor.run(lambda: app.frames, draw=app.draw, screens=app.navigate, **more)
