"""What the screen shows during long work: nothing at first, then a bar, and a key to cancel."""

import asyncio

from ...calc.refusal import Refusal
from ...firmware import jobs
from ..toolkit.theme import GAP, TOUCH
from ..toolkit.widgets import Label, box, button

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Coroutine
    from typing import TypeVar

    from ..app import App
    from ..toolkit.page import Page

    T = TypeVar("T")


_PATIENCE_MS = 300  # so that the bar is drawn within half a second
_KEY = 222
_SWEEP_MS = 2000  # of the bar for work that cannot tell how far it is


def _build(page: "Page", progress: jobs.Progress, work: "asyncio.Task[None]") -> None:
    app, width = page.app, page.width - 4 * GAP
    page.title(app.t("working"))
    done = Label(page.body, 3 * GAP, 76, width, app.t("please_wait"), "big")
    bar = box(box(page.body, 3 * GAP, 120, width, 32, "card", 6), 0, 0, 0, 32, "main", 6)

    def update() -> None:
        if progress.share is None:
            bar.set_x(app.panel.clock.uptime_ms() % _SWEEP_MS * (width - width // 5) // _SWEEP_MS)
            bar.set_width(width // 5)
        else:
            bar.set_x(0)
            bar.set_width(int(width * progress.share))
        share = progress.share
        done.set(app.t("please_wait") if share is None else f"{int(100 * share)} %")

    page.live(update)
    area = (app.width - GAP - _KEY, page.height + 2 * GAP, _KEY, TOUCH)
    on_tap = app.guard(lambda: progress.is_firm or work.cancel(), while_busy=True)
    button(page.body, area, app.t("cancel"), on_tap)


async def watch(app: "App", work: "Coroutine[None, None, T]") -> "T":
    """Await work whose jobs tell their progress. Cancelling it is a refusal, "cancelled"."""
    progress, began_ms, shown = jobs.Progress(), app.panel.clock.uptime_ms(), False
    outer, jobs.Progress.watched = jobs.Progress.watched, progress
    outcome: list[T] = []
    errors: list[Exception] = []

    async def attempt() -> None:
        try:
            outcome.append(await work)
        except Exception as error:
            errors.append(error)

    task = asyncio.create_task(attempt())
    try:
        while not task.done():
            await asyncio.sleep(0)
            if not shown and app.panel.clock.uptime_ms() - began_ms >= _PATIENCE_MS:
                shown = True
                app.show_progress(lambda page: _build(page, progress, task))
    finally:
        jobs.Progress.watched = outer
        task.cancel()
    if not outcome:
        raise errors[0] if errors else Refusal("cancelled")
    return outcome[0]
