"""One screenful: a header, a body that may be a list, and a row of keys."""

from . import stage
from .header import Header
from .listing import Entry, Listing
from .theme import FOOTER, GAP, HEADER, TOUCH
from .widgets import box, button, main_switch

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeVar

    from ..app import App
    from ..types import Action, Callback, Shown

    T = TypeVar("T")


_WIDEST_KEY = 230


class Page:
    """`trail` outlives the page: it holds the first line of each list page turned so far."""

    # A piece of work ahead, done while the screen is not touched. It says whether there is more.
    when_idle: "Callable[[], bool] | None" = None
    # A released name.
    at_leisure = property(
        lambda self: self.when_idle, lambda self, f: setattr(self, "when_idle", f)
    )

    def __init__(
        self,
        app: "App",
        trail: list[int],
        can_go_back: bool,
        is_dialog: bool,
        name: str = "",
        subject: int = 0,
    ) -> None:
        self.app = app
        self._is_kept = bool(name)
        self.subject = subject  # the number of what it shows, if a kept page serves several in turn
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
        self.on_finger: Callable[[stage.Finger], None] | None = None  # in place of scrolling
        self.on_key: Callable[[str], None] | None = None  # of a keyboard, where there is one
        self._listing = Listing(self, trail)
        self._keys: list[tuple[str, Action, bool | Callable[[], bool]]] = []
        self._updaters: list[Action] = [self.header.refresh]
        self._switches: list[tuple[Callable[[], bool], Callable[[bool], None]]] = []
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

    def follow(self, state: "Callable[[], T]", show: "Callable[[T], None]") -> None:
        """Add an updater that runs only when `state()` has changed, and is given that state."""
        last: list[object] = [self]

        def update() -> None:
            if (now := state()) != last[0]:
                show(now)
                last[0] = now

        self.live(update)

    def forget_last(self, count: int) -> None:
        """Drop the last updaters, since what they kept up to date is gone."""
        del self._updaters[len(self._updaters) - count :]

    def rebuild_when(self, state: "Action") -> object:
        """Build the screen again once `state()` is no longer what it returns now."""
        before = self.depends_on(state)
        self.live(lambda: self.app.wake(None) if state() != before else None)
        return before

    def depends_on(self, state: "Action") -> object:
        """A kept page is shown again only if `state()` is still what it returns now."""
        self._grounds.append((state, state()))
        return self._grounds[-1][1]

    def is_current(self) -> bool:
        return all(state() == before for state, before in self._grounds)

    def set_keys(self) -> None:
        """Lay out the page's keys, each time that the page is about to be shown."""
        for is_main, turn in self._switches:
            turn(is_main())

    def refresh(self) -> None:
        for updater in self._updaters:
            updater()

    def key(self, text: str, action: "Action", main: "bool | Callable[[], bool]" = False) -> None:
        """The `main` key is the one to press. If that is a function, each showing asks it."""
        self._keys.append((text, action, main))

    def item(
        self,
        label: str,
        value: "Shown" = "",
        action: "Action | None" = None,
        note: str = "",
        tone: str = "ink",
    ) -> None:
        """A row of the list. A `value` that is a function is kept up to date."""
        self._listing.entries.append(Entry(label, value, action, note, tone, "card"))

    def text(self, text: str, tone: str = "ink") -> None:
        self._listing.entries.append(Entry(text, "", None, "", tone, ""))

    def more(self, count: int, add: "Callable[[int], None]") -> None:
        """End the list with `count` rows, each made by `add(index)` only when it is to be seen."""
        self._listing.lazy = (count, add)

    def complete(self) -> None:
        self._listing.build()
        x, y = self._listing.add_keys(), self.height + 2 * GAP
        if self._keys:
            room, count = self.app.width - x, len(self._keys)
            pitch = room // count if count > 3 else min(_WIDEST_KEY, room // count)
            for index, (text, action, main) in enumerate(self._keys):
                area = (self.app.width - (count - index) * pitch, y, pitch - GAP, TOUCH)
                look = "main" if main is True else "key"
                label = button(self.body, area, text, self.queued(action), look)
                if callable(main):
                    self._switches.append((main, main_switch(label)))
        self.set_keys()
        self.refresh()
        if self._is_kept and not self.done:
            stage.keep(self)

    def follow_finger(self) -> None:
        """Follow a drag. It is called after each frame with a touch, and after the next one."""
        (self.on_finger or self._listing.follow)(stage.finger)
