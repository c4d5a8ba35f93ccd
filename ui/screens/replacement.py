"""Putting this panel in place of another, step by step."""

from ...calc.refusal import Refusal
from ...firmware.access import people
from ...firmware.backups import backup, restored_transfers, ticket_numbers
from ...firmware.backups.adoption import what_stayed
from ...firmware.movements.open_transfers import kind_of
from .. import screens
from ..prompts import dialogs
from ..prompts.forms import Form
from ..text import report
from ..toolkit.bind import bind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts
    from ..app import App
    from ..toolkit.page import Page


async def ask_last_ticket(app: "App") -> None:
    t, panel, field = app.t, app.panel, backup.last_ticket(app.panel)

    async def save(texts: "Texts") -> None:
        text = texts.get(field.name) or str(field.default)
        skipped = field.parse(text) - ticket_numbers.last_given(panel)
        if skipped > ticket_numbers.UNLIKELY:
            if not await dialogs.confirm(app, t("many_skipped", count=skipped), t("save")):
                raise Refusal("cancelled")
        backup.skip_tickets(panel, text)

    form = Form(app, lambda: t("ticket_numbers"), (field,), {})
    form.intro = "last_ticket_intro"
    await form.run("save", save)


async def _decide(app: "App", number: int, is_still_open: bool) -> None:
    if not (is_still_open or ticket_numbers.are_any_lost(app.panel)):
        await ask_last_ticket(app)
    await app.permitted(lambda: restored_transfers.decide(app.panel, number, is_still_open))


def build_decision(page: "Page", number: int) -> None:
    """In place of the screen of an open transfer."""
    app, t, transfers = page.app, page.app.t, page.app.panel.transfers
    opened = transfers.current(transfers.tanks_of(number)[0].number)
    assert opened
    page.text(t("decision_intro"), "warn")
    page.item(t("kind"), t.choice("kind", kind_of(opened)))
    page.item(t("opened"), app.when(opened["opened"]))
    for name in ("counterparty", "vehicle", "document_number"):
        if text := opened.get(name):
            page.item(t(name), str(text))
    page.key(t("closed_there"), lambda: _decide(app, number, False))
    page.key(t("still_open"), lambda: _decide(app, number, True))


async def _what_is_lost(app: "App") -> None:
    t, panel = app.t, app.panel
    told = [report.change(t, change, panel.local_time) for change in what_stayed(panel)]
    lines = [what + (": " + new) * bool(new) for what, _, new in told]
    lines += [report.problem(t, *loss) for loss in panel.storage.losses()]
    await dialogs.message(app, t("what_is_lost"), t("lost_intro"), "\n".join(lines))


def _add_later_steps(page: "Page") -> None:
    app, t, panel = page.app, page.app.t, page.app.panel
    last = str(panel.log("tickets").count)
    page.item("2. " + t("last_ticket"), last, lambda: ask_last_ticket(app))
    tanks = [tank for tank in panel.tanks() if panel.transfers.is_undecided(tank.number)]
    for tank in tanks:
        decide = bind(screens.transfer.transfer_screen, app, tank.number)
        page.item("3. " + t("decide_transfer"), tank.settings["name"], decide, tone="warn")
    if not tanks:
        page.item("3. " + t("decide_transfer"), "✓")
    names = people.without_pin(panel.access)
    page.item(
        "4. " + t("give_pins"),
        str(len(names)) if names else "✓",
        lambda: screens.people.people_screen(app),
        tone="warn" if names else "ink",
    )
    page.item("5. " + t("network"), "", lambda: screens.network.network_screen(app))
    page.item("6. " + t("other_systems"), "", lambda: screens.links.link_list(app))
    page.item("7. " + t("what_is_lost"), "", lambda: _what_is_lost(app))


async def replacement_screen(app: "App") -> None:
    t, panel = app.t, app.panel

    def build(page: "Page") -> None:
        page.title(t("replace_panel"))
        if what_stayed(panel):
            page.item("1. " + t("restore_its_backup"), "✓")
            _add_later_steps(page)
        elif panel.journal.is_empty():
            page.text(t("replace_intro"))
            page.item("1. " + t("restore_its_backup"), "", lambda: screens.backup.restore(app))
        else:
            page.text(t("has_own_journal"), "warn")

    await app.show(build)
