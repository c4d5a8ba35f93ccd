"""An LVGL display that draws into memory, with a pointer that a mouse or a test moves."""

import lvgl as lv

from ...board_configs.start import attach_pointer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ...ui.types import Widget


class MemoryDisplay:
    """`pixels` is the screen in RGB565; `flushed` counts the pixels drawn so far."""

    _MODE = "DIRECT"

    def __init__(self, width: int, height: int, pixels: bytearray | None = None) -> None:
        lv.init()
        self.size = (width, height)
        self.pixels = pixels or bytearray(2 * width * height)
        self.flushed = 0
        self.on_first_frame: Callable[[], None] | None = None
        self.finger = (0, 0, False)
        self.display = lv.display_create(width, height)
        self.display.set_default()
        self.display.set_color_format(lv.COLOR_FORMAT.RGB565)
        mode = getattr(lv.DISPLAY_RENDER_MODE, self._MODE)
        self.display.set_buffers(self.pixels, None, len(self.pixels), mode)
        self.display.set_flush_cb(self._flush)
        self._pointer = attach_pointer(lambda: self.finger)

    def _flush(self, display: "Widget", area: "Widget", data: "Widget") -> None:
        if self.on_first_frame and not self.flushed:
            self.on_first_frame()
        self.flushed += (area.x2 - area.x1 + 1) * (area.y2 - area.y1 + 1)
        self.display.flush_ready()


class StripDisplay(MemoryDisplay):
    """It draws a tenth of the screen at a time and keeps none, as the Waveshare driver does."""

    _MODE = "PARTIAL"

    def __init__(self, width: int, height: int) -> None:
        super().__init__(width, height, bytearray(2 * width * height // 10))
