"""Taking an inventory: what is typed for it, its draft, and the accepted act."""

from ...firmware import jobs
from ...firmware.configuration import schema
from ...firmware.inventory import (
    period,  # noqa: F401  # or its import would nest
    taking,
)
from .. import screens
from ..prompts import dialogs
from ..prompts.forms import Form

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts
    from ..app import App
    from ..toolkit.page import Page


async def act_screen(app: "App", number: int) -> bool:
    """Number 0 is the draft. Returns whether it has been accepted."""
    from ..papers.on_panel import PanelPapers

    t, service = app.t, app.panel.inventory
    draft, language = service.draft(), t.language
    paper = await app.work(PanelPapers(t, app.panel).inventory(number))

    def record() -> None:
        nonlocal number
        number = service.accept(draft)["n"]

    async def accept() -> None:
        nonlocal paper
        if await dialogs.confirm(app, t("accept_question"), t("accept")):
            await app.permitted(record)
            paper = await app.work(PanelPapers(t, app.panel).inventory(number))

    async def export() -> None:
        await screens.paper.export(app, paper, "inventory-" + (str(number) if number else "draft"))

    def build(page: "Page") -> None:
        nonlocal paper, language
        if language != t.language:
            paper, language = jobs.finish(PanelPapers(t, app.panel).inventory(number)), t.language
        screens.paper.add_paper(page, paper)
        page.key(t("export"), export)
        if not number:
            page.key(t("accept"), accept, main=True)

    await app.show(build)
    return bool(number)


async def _books(app: "App") -> None:
    texts = app.panel.settings.texts("books")
    form = Form(app, lambda: app.t("group.books"), schema.fields_of("books"), texts)
    await form.run("save", lambda typed: app.panel.editor.change({"books": typed}))


async def inventory_screen(app: "App") -> None:
    service = app.panel.inventory

    async def show_draft() -> None:
        if await act_screen(app, 0):
            form.close(True)

    async def draw_up(texts: "Texts") -> None:
        await app.work(service.draw_up(texts))
        await show_draft()

    form = Form(app, lambda: app.t("inventory"), taking.FIELDS, service.entries)
    form.intro, form.warn_unsaved = "inventory_intro", False
    form.keys = [("group.books", lambda: _books(app)), ("last_draft", show_draft)]
    await form.run("draw_up", draw_up, stay=True)
