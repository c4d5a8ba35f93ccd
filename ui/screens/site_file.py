"""Applying a prepared site from the stick, after a page of what will change."""

from ...calc.refusal import Refusal

from ...firmware.sheets import rows  # noqa: F401  # isort: skip  # or its import would nest
from ...firmware.commissioning import applying, site_file
from .. import screens
from ..prompts import dialogs
from ..text import site
from ..toolkit.bind import bind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...firmware.records.types import Change
    from ..app import App
    from ..toolkit.page import Page


async def _changes_screen(app: "App", title: str, changes: "list[Change]") -> None:
    def add(page: "Page", index: int) -> None:
        label, text = site.change(app.t, changes[index], app.panel.local_time)
        page.item(label, "", None, text)

    def build(page: "Page") -> None:
        page.title(title)
        page.more(len(changes), lambda index: add(page, index))

    await app.show(build)


async def apply_from_stick(app: "App") -> None:
    t, panel = app.t, app.panel
    opener = await dialogs.choose_file(app, (site_file.ENDING,))
    plan = applying.Plan(panel, await dialogs.read_media(app, site_file.read(opener)))
    if not plan.all_changes():
        return await dialogs.message(app, t("site_file"), t("site_no_changes"))

    async def apply(page: "Page") -> None:
        try:
            await app.permitted(lambda: plan.require(panel.access.require))
            await app.watch(applying.apply(panel, plan, opener, panel.access.require))
        except OSError:
            raise Refusal("media_failed")
        page.finish(True)

    def build(page: "Page") -> None:
        page.title(t("site_will_change"))
        for note in site.notes(t, plan):
            page.text(note, "warn")
        for title, summary, changes in site.sections(t, plan):
            page.item(title, summary, bind(_changes_screen, app, title, changes))
        page.key(t("apply"), lambda: apply(page), main=True)

    if await app.show(build):
        await screens.commissioning.check_screen(app)
    return None
