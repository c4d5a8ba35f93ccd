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
        self.has_seen_finger = True  # LVGL has looked since the last press or release
        self.display = lv.display_create(width, height)
        self.display.set_default()
        self.display.set_color_format(lv.COLOR_FORMAT.RGB565)
        mode = getattr(lv.DISPLAY_RENDER_MODE, self._MODE)
        self.display.set_buffers(self.pixels, None, len(self.pixels), mode)
        self.display.set_flush_cb(self._flush)
        self._pointer = attach_pointer(self._look_at_finger)

    def _look_at_finger(self) -> tuple[int, int, bool]:
        self.has_seen_finger = True
        return self.finger

    def move_finger(self, x: int, y: int, is_down: bool) -> None:
        """Wait for `has_seen_finger` before the next move, or a quick tap may be lost."""
        self.has_seen_finger = is_down == self.finger[2]
        x, y = max(0, min(x, self.size[0] - 1)), max(0, min(y, self.size[1] - 1))
        self.finger = (x, y, is_down)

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
