"""One ticket: what stands of it, its figures, its papers, and the states that it is made from."""

from ...calc import operations, rules  # noqa: F401  # the second, or its import would nest
from ...calc.refusal import Refusal
from ...firmware import records
from ...firmware.records import versions
from .. import screens
from ..text import report, tickets
from ..toolkit.bind import bind
from . import results, states

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...firmware.records.types import Ticket
    from ..app import App
    from ..toolkit.page import Page


async def _budget(app: "App", side: "Ticket") -> None:
    """By today's rules, since older ones had no budget."""
    blobs, tables = app.panel.blobs, {}
    for line in side["states"]:
        checksum = blobs.get_settings(records.State(line).settings)["table"]
        if checksum not in tables:
            tables[checksum] = await app.work(blobs.get_table(checksum))
    result = records.ticket_result(side, blobs.get_settings, lambda checksum: tables[checksum])
    await screens.budget.budget_screen(app, result["budget"].rows())


def _add_instruments(page: "Page", side: "Ticket") -> None:
    from ..text import instruments

    try:
        used = instruments.of_ticket(side, page.app.panel.blobs.get_settings)
    except Refusal:
        return  # its settings are lost, which opening one of its states will tell
    for row in used:
        page.item(instruments.cells(page.app.t, row)[0], note=instruments.note(page.app.t, row))


def _add_texts(page: "Page", texts: list[tuple[str, str]]) -> None:
    for text, tone in texts:
        page.text(text, tone)


def _add_facts(page: "Page", facts: list[tuple[str, str]]) -> None:
    """The short ones come first, so that they pair up."""
    for is_long in (False, True):
        for label, value in facts:
            if (len(value) > 26) == is_long:
                page.item(label, value)


def _add_figures(page: "Page", side: "Ticket") -> None:
    t, result = page.app.t, records.from_texts(side.get("result", {}))
    results.add_steps(page, tickets.steps_of(side), result, headlines_only=True)
    if "air_weight_kg" in result:
        page.item(t("air_weight_kg"), t.quantity("air_weight_kg", result["air_weight_kg"]))
    _add_texts(page, tickets.remarks(t, side))


def _add_states(page: "Page", ticket: "Ticket", side: "Ticket") -> None:
    app, t = page.app, page.app.t
    for key, line in zip(("before", "after"), side["states"]):
        states.add_state(page, t(key), line, ticket)
    _add_instruments(page, side)
    if "result" in side:
        result, steps = records.from_texts(side["result"]), tickets.steps_of(side)
        if side["kind"] != "product_change":
            page.key(t("budget"), bind(_budget, app, side))
        page.key(
            t("working_steps"), lambda: results.working(app, t("working_steps"), steps, result)
        )


def _side_facts(page: "Page", ticket: "Ticket", side: "Ticket") -> list[tuple[str, str]]:
    t, found = page.app.t, tickets.of_side(page.app.t, side)
    if side["kind"] in ("receipt", "through", "unopened") and not side.get("settled_by_hand"):
        found.append((t("settled_min"), t("settled_of", count=side["settled_min"])))
    return found + tickets.times(t, ticket, side, page.app.panel.record_time)


async def _side_screen(app: "App", ticket: "Ticket", side: "Ticket") -> None:
    def build(page: "Page") -> None:
        page.title(app.t("ticket", count=ticket["n"]) + " · " + side["name"])
        _add_figures(page, side)
        _add_facts(page, _side_facts(page, ticket, side))
        _add_states(page, ticket, side)

    await app.show(build)


def _add_both_sides(page: "Page", ticket: "Ticket") -> None:
    app, t = page.app, page.app.t
    if "agreement" in ticket:
        agreement = records.from_texts(ticket["agreement"])
        results.add_steps(page, operations.AGREEMENT_STEPS, agreement, headlines_only=True)
        _add_texts(page, tickets.agreement_remarks(t, ticket))
    for key, side in zip(("from_tank", "to_tank"), versions.sides_of(ticket)):
        has_remarks = any(tone == "warn" for _, tone in tickets.remarks(t, side))
        show = bind(_side_screen, app, ticket, side)
        page.item(
            t(key), "! " * has_remarks + side["name"], show, tone="warn" if has_remarks else "ink"
        )


async def ticket_screen(app: "App", record: "Ticket") -> None:
    """After a correction it shows the new version. Each version leads to the others."""
    t, panel, index = app.t, app.panel, app.panel.journal.ticket_index()
    ticket = versions.ticket_of(record)
    await app.work(index.cover(min(ticket.get("corrects", [ticket["n"]]))))

    def turn_to(number: int) -> None:
        nonlocal ticket
        ticket = index.ticket(number)

    async def correct() -> None:
        nonlocal ticket
        ticket = await screens.corrections.correct(app, ticket) or ticket
        await app.work(index.cover(ticket["n"]))

    def build(page: "Page") -> None:
        later, sides = index.replaced_by.get(ticket["n"], 0), versions.sides_of(ticket)
        page.title(t("ticket", count=ticket["n"]) + " · " + ticket["name"])
        _add_texts(page, tickets.standing(t, ticket, panel.record_time, later))
        facts = [(t("kind"), tickets.kind(t, ticket))] + tickets.papers(t, ticket)
        if code := panel.key.code_of(ticket):
            facts.append((t("ticket_code"), report.grouped(code)))
        if sides[1:]:
            _add_both_sides(page, ticket)
            _add_facts(page, facts + tickets.times(t, ticket, sides[0], panel.record_time))
        else:
            _add_figures(page, sides[0])
            _add_facts(page, facts + _side_facts(page, ticket, sides[0]))
            _add_facts(page, tickets.waybills(t, ticket))
            _add_states(page, ticket, sides[0])
        for number in ticket.get("corrects", ()):
            page.item(t("earlier_version"), f"№ {number}", bind(open_number, app, number))
        if later:
            page.key(t("latest_version"), bind(turn_to, later), main=True)
        else:
            page.key(t("correct"), correct)

    await app.show(build)


async def open_number(app: "App", number: int) -> None:
    await ticket_screen(app, app.panel.journal.ticket_index().ticket(number))
