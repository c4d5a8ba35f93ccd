"""The room that the journal has, and everything that is damaged, lost or waiting."""

from ...firmware.storage.health import RESERVE_BYTES
from .. import screens
from ..prompts import dialogs
from ..text import report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..app import App
    from ..toolkit.page import Page


async def storage_screen(app: "App") -> None:
    t, panel = app.t, app.panel

    def size(count: int | None) -> str:
        return "—" if count is None else t("kilobytes", text=t.digits(str(count // 1024)))

    async def check() -> None:
        await app.work(panel.scrub.round())
        if not panel.storage.problems(True):
            await dialogs.message(app, t("done"), t("storage_sound"))

    def build(page: "Page") -> None:
        page.title(t("storage"))
        page.rebuild_when(lambda: (panel.storage.problems(), panel.storage.waiting()))
        days = panel.history.retention.days(len(panel.tanks()))
        page.item(t("days_kept"), t("days_count", count=days))
        reserve = t("reserve_note", text=size(RESERVE_BYTES))
        page.item(t("free_space"), size(panel.health.free_bytes()), note=reserve)
        first, last = panel.history.retention.unexported()
        page.item(t("unexported_tickets"), f"№ {first}–{last}" if first <= last else "—")
        new = panel.storage.problems()
        for problem in panel.storage.problems(True):
            page.item(report.problem(t, *problem), tone="alarm" if problem in new else "warn")
        for name, count in panel.storage.waiting():
            page.item(t("waiting_for_room", file=t.place(name)), str(count), tone="warn")
        page.key(t("to_archive"), lambda: screens.archive.archive_screen(app))
        page.key(t("check_all"), check)

    await app.show(build)
