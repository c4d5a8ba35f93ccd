"""What is on the screen while the panel loads. It has no words: the language is not yet known."""

import lvgl as lv

from ...firmware import VERSION
from . import stage, theme
from .widgets import Label, box

_BAR_WIDTH, _BAR_HEIGHT = 400, 16


class StartScreen:
    """A progress bar in the night's colours. No event loop runs yet, so it draws at once."""

    def __init__(self, width: int, height: int) -> None:
        theme.use("night", ("big",))
        root, x, y = stage.blank(), (width - _BAR_WIDTH) // 2, height // 2
        Label(root, x, y - 48, _BAR_WIDTH, "tankpanel " + VERSION, "big", align="center")
        box(root, x, y, _BAR_WIDTH, _BAR_HEIGHT, "key")
        self._bar = box(root, x, y, 0, _BAR_HEIGHT, "main")
        self.show(0)

    def show(self, share: float) -> None:
        self._bar.set_width(int(_BAR_WIDTH * share))
        lv.refr_now(None)
