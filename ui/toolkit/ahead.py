"""Work that is done ahead while the screen is not touched, in steps that hold up no scan."""

import lvgl as lv

from . import stage

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .page import Page


def _unseen(work: "Callable[[], None]") -> None:
    """Do work on another of LVGL's screens, and leave the picture as it is."""
    display, shown = lv.display_get_default(), stage.on_show()
    display.enable_invalidation(False)
    try:
        work()
    finally:
        shown.show()
        lv.screen_active().update_layout()
        display.enable_invalidation(True)


class WorkAhead:
    """A piece of work has three steps: a collection, the work, and completing its page."""

    def __init__(self, collect_garbage: "Callable[[], None]") -> None:
        self._collect_garbage = collect_garbage
        self._has_collected = False
        self._complete: Callable[[], None] | None = None

    def begin_page(self, blank: "Callable[[], Page]", build: "Callable[[Page], None]") -> None:
        def begin() -> None:
            build(page := blank())
            screen = stage.on_show()

            def complete() -> None:
                screen.show()
                page.complete()
                page.root.update_layout()

            self._complete = complete

        _unseen(begin)

    def drop(self) -> None:
        """Another page is being opened, which may take the half-built one's screen."""
        self._complete = None

    def step(self, work: "Callable[[], bool] | None") -> bool:
        """Returns whether there is more to do, which `work` says of itself."""
        if complete := self._complete:
            self._complete = None
            _unseen(complete)
            return True
        if not work:
            return False
        self._has_collected = not self._has_collected
        if self._has_collected:
            self._collect_garbage()
            return True
        return work()
