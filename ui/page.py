"""One screenful: a header, a body, and a row of keys. Lists turn by pages, which suits gloves."""

from . import stage
from .header import Header
from .theme import FOOTER, GAP, HEADER, TOUCH
from .widgets import Label, box, button, tappable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .app import App
    from .types import Action, Callback, Shown


_WIDEST_KEY = 230


class Page:
    """`trail` outlives the page: it holds the first item of each list page turned so far."""

    def __init__(
        self, app: "App", trail: list[int], can_go_back: bool, is_dialog: bool, name: str = ""
    ) -> None:
        self.app = app
        self.can_go_back = can_go_back
        self.is_dialog = is_dialog
        self.is_restless = False  # it is refreshed several times a second
        self.done = False
        self.value: object = None
        self.on_back: Action = self.finish
        self.width = app.width - 2 * GAP
        self.height = app.height - HEADER - GAP - FOOTER
        self.root = stage.blank(name)
        self.header = Header(self)
        self.body = box(self.root, 0, HEADER, app.width, app.height - HEADER)
        self._trail = trail
        self._items: list[tuple[str, Shown, Action | None, str, str, str]] = []
        self._lazy: tuple[int, Callable[[int], None]] | None = None
        self._keys: list[tuple[str, Action, str]] = []
        self._updaters: list[Action] = [self.header.refresh]
        self._grounds: list[tuple[Action, object]] = []

    def title(self, text: str) -> None:
        self.header.title.set(text)

    def finish(self, value: object = None) -> None:
        """Close the screen; `value` is what `App.show` returns."""
        self.done, self.value = True, value
        self.app.wake(None)

    def go_back(self) -> object:
        return self.on_back()

    def queued(self, action: "Action") -> "Callback":
        """A tap that runs an action, which may be async, and then builds this screen again."""
        return self.app.guard(lambda: self.app.wake(action))

    def live(self, updater: "Action") -> None:
        self._updaters.append(updater)

    def rebuild_when(self, state: "Action") -> None:
        """Build the screen again once `state()` is no longer what it is now."""
        before = self.depends_on(state)
        self.live(lambda: self.app.wake(None) if state() != before else None)

    def depends_on(self, state: "Action") -> object:
        """A kept page is shown again only if `state()` is still what it returns now."""
        self._grounds.append((state, state()))
        return self._grounds[-1][1]

    def is_current(self) -> bool:
        return all(state() == before for state, before in self._grounds)

    def refresh(self) -> None:
        for updater in self._updaters:
            updater()

    def key(self, text: str, action: "Action", main: bool = False) -> None:
        self._keys.append((text, action, "main" if main else "key"))

    def item(
        self,
        label: str,
        value: "Shown" = "",
        action: "Action | None" = None,
        note: str = "",
        tone: str = "ink",
    ) -> None:
        """A row of the list. A `value` that is a function is kept up to date."""
        self._items.append((label, value, action, note, tone, "card"))

    def text(self, text: str, tone: str = "ink") -> None:
        self._items.append((text, "", None, "", tone, ""))

    def more(self, count: int, add: "Callable[[int], None]") -> None:
        """End the list with `count` rows, each made by `add(index)` only when it is to be seen."""
        self._lazy = (count, add)

    def complete(self) -> None:
        count = len(self._items) + (self._lazy[0] if self._lazy else 0)
        while len(self._trail) > 1 and self._trail[-1] >= count:
            self._trail.pop()
        first = end = self._trail[-1] = min(self._trail[-1], max(0, count - 1))
        fixed, y = len(self._items), GAP
        while end < count:
            if end >= fixed and self._lazy:
                self._lazy[1](end - fixed)
            height = self._row(
                y, end == first, *(self._items[end] if end < fixed else self._items.pop())
            )
            if not height:
                break
            y, end = y + height + 2, end + 1
        self._footer(first, end, count)
        self.refresh()

    def _row(
        self,
        y: int,
        force: bool,
        label: str,
        value: "Shown",
        action: "Action | None",
        note: str,
        tone: str,
        fill: str,
    ) -> int:
        """Make a row and return its height, or 0 if the page has no room for it."""
        row, inner = box(self.body, GAP, y, self.width, TOUCH, fill, 4), self.width - 24
        inner -= 20 * bool(action)
        text = value() if callable(value) else value
        value_width = inner * (62 if len(text) > 26 else 38) // 100 if value else 0
        left = Label(row, 12, 6 if note else None, inner - value_width - 8, label, tone=tone)
        height = left.height()
        if note:
            height += Label(
                row, 12, 6 + height, inner - value_width - 8, note, "small", "dim"
            ).height()
        if value:
            font = "strong" if len(text) <= 26 else "body"
            right = Label(
                row, 12 + inner - value_width, None, value_width, text, font, tone, "right"
            )
            height = max(height, right.height())
        height = max(height + 12, TOUCH if action else 0)
        if y + height > GAP + self.height + 4 and not force:
            row.delete()
            return 0
        row.set_height(height)
        if callable(value):
            self.live(lambda: right.set(value()))
        if action:
            tappable(row, self.queued(action))
            Label(row, self.width - 26, None, 20, "›", "big", "dim", "center")
        return height

    def _turn_back(self, page_length: int) -> None:
        if len(self._trail) > 1:
            self._trail.pop()
        else:
            self._trail[0] = max(0, self._trail[0] - page_length)

    def _footer(self, first: int, end: int, count: int) -> None:
        y, x = self.height + 2 * GAP, GAP
        if first or end < count:
            if first:
                button(
                    self.body,
                    (x, y, 64, TOUCH),
                    "↑",
                    self.queued(lambda: self._turn_back(5)),
                    font="big",
                )
            if end < count:
                turn = self.queued(lambda: self._trail.append(end))
                button(self.body, (x + 72, y, 64, TOUCH), "↓", turn, font="big")
            Label(
                self.body,
                x + 138,
                y + 8,
                80,
                f"{first + 1}–{end}\n/ {count}",
                "small",
                "dim",
                "center",
            )
            x += 224
        if self._keys:
            room, count = self.app.width - x, len(self._keys)
            pitch = room // count if count > 3 else min(_WIDEST_KEY, room // count)
            for index, (text, action, look) in enumerate(self._keys):
                area = (self.app.width - (count - index) * pitch, y, pitch - GAP, TOUCH)
                button(self.body, area, text, self.queued(action), look)
