"""Wires the layers together and runs them."""

import lvgl as lv

from ..firmware.panel import Panel
from ..firmware.supervision import Supervisor
from ..hal.memory import collect_early
from ..ui.app import App

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..firmware.types import Task
    from ..hal.board import Board
    from ..ui.types import Widget


def attach_pointer(read: "Callable[[], tuple[int, int, bool]]") -> object:
    """Make a touch screen LVGL's pointer. Keep the result for as long as it is in use."""

    def on_read(device: "Widget", data: "Widget") -> None:
        x, y, down = read()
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
    ) -> None:
        self._devices = devices
        collect_early()
        self.panel = panel = Panel(board)
        self.supervisor = Supervisor(
            board,
            panel.settings,
            panel.health,
            panel.annunciator,
            panel.cycle,
            panel.tasks(tcp_port),
        )
        self.app = App(panel, *size, self.supervisor.report)

    async def run(self, **more: "Task") -> None:
        app = self.app
        await self.supervisor.run(lambda: app.frames, draw=app.draw, screens=app.navigate, **more)
