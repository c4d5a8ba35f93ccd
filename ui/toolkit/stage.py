"""LVGL's screens. A page with a name stays on its own, since building takes longer than drawing.

A screen is a page's root itself: LVGL takes 600 B of C stack for each level that it draws. It has
one callback, and is never deleted, because the PC's binding does not free callbacks.
"""

import lvgl as lv

from . import theme

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from ..types import Callback, Widget
    from .page import Page


_MOST_NAMED = 10


class Finger:
    """Where the touch began, and where it is or last was. A drag is no tap."""

    x = y = from_y = 0
    is_down = has_dragged = False
    is_news = False  # the page has yet to follow it

    def move(self, x: int, y: int, is_down: bool) -> None:
        if is_down and not self.is_down:
            self.from_y, self.has_dragged = y, False
        if is_down:
            self.x, self.y = x, y
        self.is_news = self.is_news or is_down or self.is_down
        self.is_down = is_down


finger = Finger()


class _Screen:
    def __init__(self) -> None:
        self.obj = obj = lv.obj(None)
        self.name = ""
        self.page: Page | None = None
        self.taps: list[tuple[Widget, Callback]] = []
        obj.add_event_cb(self._on_click, lv.EVENT.CLICKED, None)
        obj.remove_flag(lv.obj.FLAG.SCROLLABLE)
        obj.set_style_bg_opa(255, 0)

    def _on_click(self, event: "Widget") -> None:
        target = event.get_target_obj()
        for obj, on_tap in self.taps if self is _screens[-1] and not finger.has_dragged else ():
            if obj == target:
                on_tap(event)
                return

    def show(self) -> None:
        _screens.remove(self)
        _screens.append(self)
        lv.screen_load(self.obj)


_screens: list[_Screen] = []  # the one on show is last


def _of_this_display() -> list[_Screen]:
    """The PC's binding can compare widgets, but not displays."""
    active = lv.screen_active()
    return [s for s in _screens if s.obj.get_display().get_screen_active() == active]


def blank(name: str = "") -> "Widget":
    """Show an empty screen. A new name takes that of a page that is forgotten, or else of the one
    that was seen longest ago."""
    own = _of_this_display()
    found = [screen for screen in own if screen.name == name]
    named = [screen for screen in own if screen.name]
    if not found and name and len(named) >= _MOST_NAMED:
        found = [screen for screen in named if not screen.page] or named
    if not found:
        found = [_Screen()]
        _screens.append(found[0])
    screen = found[0]
    screen.obj.clean()
    screen.name, screen.page, screen.taps = name, None, []
    screen.obj.set_style_bg_color(theme.colors["back"], 0)
    screen.show()
    return screen.obj


def listen(obj: "Widget", on_tap: "Callback") -> None:
    _screens[-1].taps.append((obj, on_tap))


def keep(page: "Page") -> None:
    """The page on show is complete, and `bring_back` may show it again."""
    _screens[-1].page = page


def bring_back(name: str, subject: int = 0) -> "Page | None":
    """Show the kept page of that name, if all that it was built from is still so."""
    for screen in _of_this_display():
        if screen.name == name and screen.page:
            screen.page.subject = subject
            if screen.page.is_current():
                screen.show()
                return screen.page
    return None


def first_lacking(names: "Iterable[str]") -> str | None:
    """The first that has no kept page, if there is room for it without putting another out."""
    kept = [screen.name for screen in _of_this_display() if screen.page]
    lacking = [name for name in names if name not in kept]
    return lacking[0] if lacking and len(kept) < _MOST_NAMED else None


def on_show() -> _Screen:
    return _screens[-1]


def forget() -> None:
    for screen in _screens:
        screen.page = None
