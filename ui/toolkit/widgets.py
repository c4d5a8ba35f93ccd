"""The few shapes that every screen is made of. Each redraws only when it really changes."""

import lvgl as lv

from . import stage, theme

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..types import Area, Callback, Widget


_INERT, _HIDDEN = lv.obj.FLAG.SCROLLABLE | lv.obj.FLAG.CLICKABLE, lv.obj.FLAG.HIDDEN
_DEEPEST = 4  # levels of widgets below the screen


def box(
    parent: "Widget", x: int, y: int, w: int, h: int, fill: str = "", radius: int = 0
) -> "Widget":
    obj = lv.obj(parent)
    obj.remove_flag(_INERT)
    obj.set_pos(x, y)
    obj.set_size(w, h)
    if fill:
        obj.add_style(theme.fill_style(fill, radius), 0)
    return obj


def outline(obj: "Widget", tone: str, width: int = 1) -> None:
    obj.set_style_outline_color(theme.colors[tone], 0)
    obj.set_style_outline_width(width, 0)
    obj.set_style_outline_opa(255, 0)


def tappable(obj: "Widget", on_tap: "Callback") -> None:
    obj.add_flag(lv.obj.FLAG.CLICKABLE)
    obj.set_style_bg_color(theme.colors["pressed"], lv.STATE.PRESSED)
    stage.listen(obj, on_tap)
    for _ in range(_DEEPEST):
        if parent := obj.get_parent():
            obj.add_flag(lv.obj.FLAG.EVENT_BUBBLE)
            obj = parent


def show(obj: "Widget", visible: bool) -> None:
    if obj.has_flag(_HIDDEN) == visible:
        (obj.remove_flag if visible else obj.add_flag)(_HIDDEN)


class Occasional:
    """A widget that is seldom seen, and so is not made until it is."""

    def __init__(self, make: "Callable[[], Widget]") -> None:
        self._make = make
        self._obj: Widget | None = None

    def show(self, visible: bool) -> None:
        if self._obj:
            show(self._obj, visible)
        elif visible:
            display = lv.display_get_default()
            display.enable_invalidation(False)  # a new widget starts elsewhere, and larger
            try:
                self._obj = obj = self._make()
                obj.update_layout()
            finally:
                display.enable_invalidation(True)
            obj.invalidate()


class Label:
    """Text that wraps within a width. A `y` of None centres it in its parent."""

    def __init__(
        self,
        parent: "Widget",
        x: int,
        y: int | None,
        width: int,
        text: str = "",
        font: str = "body",
        tone: str = "ink",
        align: str = "left",
    ) -> None:
        self.obj = obj = lv.label(parent)
        self.text = text
        self._tone = tone
        obj.set_text("")  # each change of style would measure its default text again
        obj.add_style(theme.text_style(font, tone, align, y is None), 0)
        obj.set_width(width)
        obj.set_x(x)
        if y:
            obj.set_y(y)
        if text:
            obj.set_text(text)

    def set(self, text: str, tone: str = "") -> None:
        if tone and tone != self._tone:
            self._tone = tone
            self.obj.set_style_text_color(theme.colors[tone], 0)
        if text != self.text:
            self._replace(text)
            self.text = text

    def _replace(self, text: str) -> None:
        self.obj.set_text(text)

    def height(self) -> int:
        self.obj.update_layout()
        return int(self.obj.get_height())


class Readout(Label):
    """A number with its unit beside it. When its last digits change, only they are redrawn."""

    def __init__(
        self, parent: "Widget", x: int, y: int, width: int, font: str, unit: str, unit_room: int = 2
    ) -> None:
        unit_width = 16 + 8 * max(unit_room, len(unit))
        super().__init__(parent, x, y, width - unit_width - 2, "", font, align="right")
        self._digit_px = theme.FONTS[font] * 6 // 10 + 1
        unit_y = y + theme.ascent(font) - theme.ascent("small")  # on the number's baseline
        Label(parent, x + width - unit_width + 3, unit_y, unit_width - 3, unit, "small", "dim")

    def _replace(self, text: str) -> None:
        display = self.obj.get_display()
        if len(text) != len(self.text) or not display.is_invalidation_enabled():
            self.obj.set_text(text)
            return
        same, area = 0, lv.area_t()
        while text[same] == self.text[same]:
            same += 1
        display.enable_invalidation(False)
        self.obj.set_text(text)
        display.enable_invalidation(True)
        self.obj.get_coords(area)
        area.x1 = max(area.x1, area.x2 - (len(text) - same) * self._digit_px - 2)
        self.obj.get_parent().invalidate_area(area)


def button(
    parent: "Widget",
    area: "Area",
    text: str,
    on_tap: "Callback",
    look: str = "key",
    font: str = "body",
) -> Label:
    """`look` is "key", "main" for the one to press, or "bar_key" in the header."""
    obj = box(parent, *area, look, 6)
    if look == "key":
        outline(obj, "line")
    tappable(obj, on_tap)
    tone = {"key": "ink", "main": "main_ink", "bar_key": "bar_ink"}[look]
    return Label(obj, 2, None, area[2] - 4, text, font, tone, "center")


def main_switch(label: Label) -> "Callable[[bool], None]":
    """Turns a `button` of the look "key" into the main one, and back."""
    obj = label.obj.get_parent()

    def turn(is_main: bool) -> None:
        obj.set_style_bg_color(theme.colors["main" if is_main else "key"], 0)
        obj.set_style_outline_width(0 if is_main else 1, 0)
        label.set(label.text, "main_ink" if is_main else "ink")

    return turn
