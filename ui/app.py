"""Runs the screens. A screen is an `async def` that awaits `show`, so a workflow reads top down.

Coming back to a screen, or changing language or theme, builds it again from the firmware's state,
so nothing on it can be left over from before. Only a page with a name is kept: all that it shows
is either live, or declared by `Page.depends_on`.

Each nested `await` holds C stack for as long as it waits. So what a tap starts runs as a task of
its own, and the tenth screen down uses no more stack than the first.
"""

import asyncio

import lvgl as lv

from ..calc.cast import cast
from ..calc.refusal import Refusal
from ..firmware import jobs
from ..firmware.storage.memo import Memo
from . import screens
from .text import report
from .text.words import LANGUAGES, Words
from .toolkit import stage, theme
from .toolkit.ahead import WorkAhead
from .toolkit.bind import bind
from .toolkit.page import Page

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Coroutine
    from typing import TypeVar, Unpack

    from ..calc.types import Job, Texts
    from ..firmware.panel import Panel
    from ..firmware.storage.types import Shape
    from .types import Action, Callback, Looks, Widget

    T = TypeVar("T")


_FRAME_MS = 20
_REFRESH_MS, _RESTLESS_MS = 1000, 200
_IDLE_MS = 300
_TURN_MS = 100  # left to the scan after its end, and between two steps of work ahead
_LOOKS: "Shape" = {"language": lambda v: v in LANGUAGES, "theme": lambda v: v in ("day", "night")}


class App:
    def __init__(
        self, panel: "Panel", width: int, height: int, on_error: "Callable[[str, Exception], None]"
    ) -> None:
        self.panel = panel
        self.width = width
        self.height = height
        self.frames = 0
        self.page: Page | None = None
        self.waiting = False  # for a tap
        self.remembered: dict[str, Texts] = {}  # what was typed into each calculation
        self._on_error = on_error
        self._woken = asyncio.Event()
        self._action: Action | None = None
        self._in_alarms = False
        self._ticked_ms = self._refreshed_ms = panel.clock.uptime_ms()
        self._refreshed_cycle = -1
        self._idle_ms: int | None = None  # when the page may next do some work ahead
        self._ahead = WorkAhead(panel.board.collect_garbage)
        self._memo = Memo(panel.board.files, "display", panel.health, _LOOKS)
        self.display: Looks = {"language": "ru", "theme": "day"}
        self.display.update(self._memo.data or {})
        if self._memo.damaged:
            self._memo.keep(dict(self.display))
        self.t = Words(self.display["language"])
        stage.forget()
        theme.use(self.display["theme"])

    def prefer(self, **choice: "Unpack[Looks]") -> None:
        """Anyone may change the language and the theme."""
        self.display.update(choice)
        stage.forget()
        if self.t.language != self.display["language"]:
            self.t.load(self.display["language"])
        theme.use(self.display["theme"])
        self._memo.keep(dict(self.display))

    def switch_language(self) -> None:
        self.prefer(language="en" if self.t.language == "ru" else "ru")

    def guard(self, work: "Action", while_busy: bool = False) -> "Callback":
        """Every LVGL callback comes through here: one binding would swallow its exception."""

        def callback(event: "Widget") -> None:
            try:
                self.panel.access.touch()
                if self.waiting or while_busy:
                    work()
            except Exception as error:
                self._on_error("screen", error)

        return callback

    def wake(self, action: "Action | None") -> None:
        if self.waiting:
            self.waiting, self._action = False, action
            self._woken.set()

    def press(self, key: str) -> None:
        """A key of a PC's keyboard: a character, or Enter, Backspace or Escape as its code."""
        page = self.page
        if page and key == "\x1b" and page.can_go_back:
            page.queued(page.go_back)(None)
        elif page and page.on_key:
            self.guard(bind(page.on_key, key))(None)

    def _open(
        self,
        build: "Callable[[Page], None]",
        trail: list[int],
        back: bool,
        dialog: bool,
        name: str = "",
        subject: int = 0,
    ) -> Page:
        self.page = None
        self._ahead.drop()
        display = lv.display_get_default()
        display.enable_invalidation(False)  # all of it is about to be drawn anyway
        try:
            page = stage.bring_back(name, subject) if name else None
            if page:
                page.done, page.value = False, None
                page.set_keys()
                page.refresh()
            else:
                build(page := Page(self, trail, back, dialog, name, subject))
                page.complete()
            page.root.update_layout()
        finally:
            display.enable_invalidation(True)
            lv.screen_active().invalidate()
            display.get_refr_timer().ready()  # without waiting out LVGL's period
        self._refreshed_cycle = self._figures_cycle()
        self._refreshed_ms = self.panel.clock.uptime_ms()
        self.page, self._idle_ms = page, self._refreshed_ms + _IDLE_MS
        return page

    def prepare(self, build: "Callable[[Page], None]", name: str, subject: int) -> None:
        """Build a kept page unseen, so that the first tap to it has only to fill it in and draw."""
        self._ahead.begin_page(lambda: Page(self, [0], True, False, name, subject), build)

    async def show(
        self,
        build: "Callable[[Page], None]",
        back: bool = True,
        dialog: bool = False,
        first: int = 0,
        name: str = "",
        subject: int = 0,
    ) -> object:
        """Show a screen until it finishes. A refusal from one of its actions becomes a message."""
        trail = [first]
        while True:
            page = self._open(build, trail, back, dialog, name, subject)
            if page.done:
                return page.value
            self._woken.clear()
            self.waiting = True
            await self._woken.wait()
            action, self._action = self._action, None
            try:
                if action:
                    await _completed(action())
            except Refusal as refusal:
                if refusal.code != "cancelled":
                    from .prompts import dialogs  # no start has to wait for it

                    await dialogs.message(self, self.t("not_done"), self.t.refusal(refusal))
            if page.done:
                page.done = False  # a kept page may be that of a screen further out, too
                return page.value

    async def permitted(self, action: "Action") -> object:
        """Call a service, asking for a PIN if it wants one."""
        while True:
            try:
                return await _completed(action())
            except Refusal as refusal:
                if refusal.code != "login_needed":
                    raise
                if not await screens.login.log_in(self, refusal.details["role"]):
                    raise Refusal("cancelled")

    def busy(self) -> None:
        def build(page: Page) -> None:
            page.title(self.t("working"))
            page.text(self.t("please_wait"), "dim")

        self._open(build, [0], False, True)

    async def work(self, job: "Job[T]") -> "T":
        """A job that takes a while shows its progress, and can be cancelled."""
        return await self.watch(jobs.run(job, self.panel.clock))

    def watch(self, work: "Coroutine[None, None, T]") -> "Coroutine[None, None, T]":
        """The same, for work that runs its own jobs."""
        from .prompts import progress  # no start has to wait for it

        return progress.watch(self, work)

    def show_progress(self, build: "Callable[[Page], None]") -> None:
        self._open(build, [0], False, True).is_restless = True

    async def open_alarms(self) -> None:
        if not self._in_alarms:
            self._in_alarms = True
            try:
                await screens.alarms.alarm_list(self)
            finally:
                self._in_alarms = False

    def delimiter(self) -> str:
        """Of the CSV files that it writes."""
        return self.panel.options["csv_delimiter"]

    def date(self, unix: int) -> str:
        return self.when(unix).partition(" ")[0]

    def when(self, unix: int, seconds: bool = False) -> str:
        return report.when(self.t, {"time": unix}, self.panel.local_time, seconds)

    def _figures_cycle(self) -> int:
        """It changes when there are new figures. The first cycle has them long before its end."""
        return self.panel.cycles + self.panel.scanner.has_computed

    def frame(self) -> None:
        """One pass: new figures if there are any, then LVGL's input and drawing."""
        self.panel.board.tidy_heap()
        now_ms, cycle = self.panel.clock.uptime_ms(), self._figures_cycle()
        period_ms = _RESTLESS_MS if self.page and self.page.is_restless else _REFRESH_MS
        is_due = cycle != self._refreshed_cycle or now_ms - self._refreshed_ms >= period_ms
        if self.page and is_due:
            self._refreshed_cycle, self._refreshed_ms = cycle, now_ms
            self.page.refresh()
            self.panel.board.tidy_heap()
        lv.tick_inc(min(1000, now_ms - self._ticked_ms))
        self._ticked_ms = now_ms
        lv.timer_handler()
        if stage.finger.is_news:
            stage.finger.is_news = False
            if self.page and self.waiting:
                self.panel.access.touch()
                self.page.follow_finger()
        elif not is_due and self._is_idle(now_ms):
            has_more = self._ahead.step(self.page.when_idle if self.page else None)
            self._idle_ms = self.panel.clock.uptime_ms() + _TURN_MS if has_more else None
        self.frames += 1

    def _is_idle(self, now_ms: int) -> bool:
        """Whether long work would now hold up neither a finger nor the scan's computing."""
        if self._idle_ms is None or now_ms < self._idle_ms or stage.finger.is_down:
            return False
        is_scan_busy = self.panel.scanner.lock.locked() or now_ms - self._refreshed_ms < _TURN_MS
        return self.waiting and self.panel.cycles > 0 and not is_scan_busy

    def redraw(self) -> None:
        """Bring the pixels up to date at once, as for a screenshot."""
        if self.page:
            self.page.refresh()
        lv.refr_now(None)

    async def draw(self) -> None:
        try:
            while True:
                was_waiting = self.waiting
                self.frame()
                is_tapped = was_waiting and not self.waiting  # so a new page is on its way
                await self.panel.clock.sleep_ms(1 if is_tapped else _FRAME_MS)
        except Exception:
            self.busy()  # figures that can no longer be refreshed must not stay on show
            raise

    async def navigate(self) -> None:
        self._in_alarms = False
        stage.forget()
        await screens.overview.home(self)


async def _completed(outcome: object) -> object:
    if hasattr(outcome, "send"):
        return await jobs.run_as_task(cast("Coroutine[None, None, object]", outcome))
    return outcome
