"""Checking the code of a printed ticket or of an export, with this panel's key."""

from ...calc.cast import cast
from ...calc.forms.fields import OPTIONAL, Number, Whole, dump, parse
from ...firmware.exports import export_file
from ...firmware.exports.signing import TICKET_DIGITS
from .. import screens
from ..prompts import dialogs
from ..prompts.forms import Form
from ..text import report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts
    from ...firmware.records.types import Ticket
    from ..app import App
    from ..toolkit.page import Page


TICKET = (
    Whole("ticket_number", "1", "999999999"),
    Number("gross_kg", "0", "999999999", OPTIONAL),
    Number("net_kg", "0", "999999999", OPTIONAL),
    Whole("ticket_code", "0", "9" * TICKET_DIGITS),
)


async def _ticket(app: "App") -> None:
    t, panel = app.t, app.panel

    async def check(texts: "Texts") -> None:
        typed = dump(TICKET, parse(TICKET, texts))
        number, masses = (
            int(typed["ticket_number"]),
            (typed.get("gross_kg", ""), typed.get("net_kg", "")),
        )
        panel.key.check_ticket(number, masses[0], masses[1], typed["ticket_code"])
        stored = panel.log("tickets").before(number + 1, 1)
        rest = t("compare_the_rest" if stored else "ticket_not_held")
        await dialogs.message(app, t("done"), t("ticket_genuine"), rest)
        if stored:
            await screens.ticket.ticket_screen(app, cast("Ticket", stored[0]))

    form = Form(app, lambda: t("printed_ticket"), TICKET, {})
    form.warn_unsaved = False
    await form.run("check_chain", check, stay=True)


async def _export(app: "App") -> None:
    t, opener = app.t, await dialogs.choose_file(app, (".tpx",))
    about = await dialogs.read_media(app, export_file.authenticate(app.panel.key, opener))
    covered = [report.coverage(t, kind, *span) for kind, span in sorted(about["covers"].items())]
    made = report.when(t, about, app.panel.record_time)
    await dialogs.message(app, t("done"), t("export_genuine"), made, *covered)


async def code_menu(app: "App") -> None:
    t = app.t

    def build(page: "Page") -> None:
        page.title(t("check_code"))
        page.item(t("panel_id"), report.grouped(app.panel.key.panel_id) or "—")
        page.item(t("printed_ticket"), "", lambda: _ticket(app))
        page.item(t("export_file"), "", lambda: _export(app))

    await app.show(build)
