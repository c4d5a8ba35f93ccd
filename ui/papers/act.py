"""The act of a receipt, a dispatch, an internal transfer or any other movement."""

from ...calc.fixed import fx
from ...firmware import records
from ...firmware.calendar import in_zone_of
from ...firmware.exports.signing import masses_of
from ...firmware.movements import paperwork
from ...firmware.records import versions
from ..text import instruments, report, tickets
from . import parts
from .paper import Bold, Note, Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job
    from ...firmware.records.types import BlobSource, Ticket
    from ..text.words import Words
    from ..types import Cell, Local
    from .paper import Paper
    from .types import Origin


_OF_A_STATE = "level_mm water_level_mm temp_c volume_m3 rho_tank rho15 rho20 base_gravity_api"
_OF_A_STATE += " base_density_rd gross_kg ballast_pct net_kg air_weight_kg vapour_kg total_kg"
_OF_A_STATE += " gross_error_pct"
_OF_A_TRADE = "gross_kg net_kg air_weight_kg vapour_kg total_kg gross_error_pct gross_error_kg"
_OF_A_TRADE += " gross_limit_pct document_kg document_difference_kg difference_error_kg"
# What each kind concludes. The first figure stands out.
_CONCLUDED = {
    "internal": "sent_kg arrived_kg transit_kg transit_error_kg",
    "water": "drawn_water_m3 change_kg closer_error_kg",
    "through": "change_kg incoming_kg outgoing_kg document_difference_kg difference_error_kg",
    "product_change": "after_kg",
}
_MOST_WAYBILLS = 6  # on the first page


def _facts(t: "Words", ticket: "Ticket", blobs: "BlobSource", local: "Local") -> Table:
    sides, closing = versions.sides_of(ticket), versions.closing_of(ticket)
    products = [tickets.product_of(t, side, blobs.settings_of) for side in sides]
    rows: list[list[Cell]] = [
        [t("name"), tickets.tanks(ticket)],
        [t("from_product"), ticket.get("from_product", "")],
        [t("ticket_product"), products[0] if len(set(products)) == 1 else " → ".join(products)],
        parts.time_row(t, "print.began", report.opening_of(ticket), in_zone_of(closing, local)),
        parts.time_row(t, "print.ended", closing, local),
        [t("counterparty"), ticket.get("counterparty", "")],
        [t("vehicle"), ticket.get("vehicle", "")],
        [t("document_number"), report.shortened(paperwork.numbers_of(ticket), 150)],
        [t("passport"), ticket.get("passport", "")],
        [t("note"), ticket["note"]],
    ]
    return parts.facts(rows)


def _states(t: "Words", ticket: "Ticket", blobs: "BlobSource") -> "Job[Table]":
    """Each tank before and after."""
    sides = versions.sides_of(ticket)
    titles: list[Cell] = [""]
    qualities: list[Cell] = [t("quality")]
    stocks = []
    for side in [each for each in sides if "result" in each]:
        for key, line in zip(("before", "after"), side["states"]):
            state = records.State(line)
            stocks.append(parts.stock(state, blobs, ticket.get("calc")))
            titles.append((side["name"] + ": ") * len(sides[1:]) + t(key))
            qualities.append(parts.quality(t, state))
            yield None
    names = [name for name in _OF_A_STATE.split() if any(name in stock for stock in stocks)]
    if "ballast_pct" not in names and "net_kg" in names:
        names.remove("net_kg")
    if ticket["kind"] == "water":
        names.insert(2, "water_volume_m3")
    rows = [titles]
    for name in names:
        rows.append(
            parts.headings(t, [name]) + [parts.number(t, name, s.get(name)) for s in stocks]
        )
    return Table(rows + [qualities], t("print.measurements"))


def _waybills(t: "Words", ticket: "Ticket") -> Table:
    masses = [
        parts.quantity(t, "document_kg", fx(row["document_kg"])) for row in ticket["waybills"]
    ]
    names = [name for name, _ in tickets.waybills(t, ticket)]
    return Table(list(zip(names, masses)), t("waybills"), has_heading=False)


def _conclusion(t: "Words", ticket: "Ticket") -> "list[Table | Note]":
    """The conditions that were not met are stated. What to do about them is no part of an act."""
    sides, kind = versions.sides_of(ticket), ticket["kind"]
    result = ticket.get("agreement", {}) if kind == "internal" else ticket.get("result", {})
    names = [name for name in _CONCLUDED.get(kind, _OF_A_TRADE).split() if name in result]
    rows: list[list[Cell]] = [[t.label(n), parts.quantity(t, n, fx(result[n]))] for n in names]
    found: list[Table | Note] = []
    if rows:
        rows[0][0] = Bold(t.label(names[0]))
        found.append(parts.facts(rows, t("result")))
    if "agreement" in ticket:
        found += parts.remarks(tickets.agreement_remarks(t, ticket))
    for side in sides:
        prefix = (side["name"] + ": ") * len(sides[1:])
        said = [text.rstrip(".") for text, _ in tickets.remarks(t, side, is_for_act=True)]
        found += [Note(prefix + ". ".join(said) + ".", "result" not in side)] * bool(said)
    return found


def _signers(t: "Words", ticket: "Ticket") -> list[tuple[str, str]]:
    """Whoever closed the transfer signs for the depot."""
    person = ticket["closed_by"].partition(":")[2]
    if ticket["kind"] == "receipt":
        return [(t("handed_over_by"), ""), (t("taken_over_by"), person)]
    if ticket["kind"] in ("dispatch", "internal", "through"):
        return [(t("handed_over_by"), person), (t("taken_over_by"), "")]
    return [(t("print.drawn_up"), person), (t("print.checked"), "")]


def _details(t: "Words", side: "Ticket", blobs: "BlobSource") -> "Job[list[Table | Note]]":
    result, prefix = records.from_texts(side["result"]), side["name"] + ": "
    found: list[Table | Note] = [
        parts.working(t, prefix + t("working_steps"), tickets.steps_of(side), result)
    ]
    if "check" in result:
        found.append(Note(t("check." + result["check"])))
    tables = [blobs.settings_of(records.State(line).settings)["table"] for line in side["states"]]
    about = [(t("table"), tables[0] if tables[0] == tables[1] else " → ".join(tables))]
    found.append(parts.facts(about + tickets.of_side(t, side)))
    if used := instruments.of_ticket(side, blobs.settings_of):
        found.append(Table(instruments.ticket_table(t, used), prefix + t("instruments_used")))
    yield None
    if "closer_error_kg" in result:
        if rows := records.ticket_result(side, blobs.settings_of, blobs.table_of)["budget"].rows():
            found.append(parts.budget(t, prefix + t("budget"), rows))
    return found


def _code(t: "Words", ticket: "Ticket", code: str) -> Note:
    """It is checked with the masses in kilograms."""
    if not code:
        return Note(t("ticket_code") + ": " + t("unsigned"))
    masses = [
        t(name) + " " + t.quantity(name, fx(text))
        for name, text in zip(("gross_kg", "net_kg"), masses_of(ticket))
        if text
    ]
    return Note(" · ".join([t("ticket_code") + ": " + report.grouped(code)] + masses))


def act(
    t: "Words", record: "Ticket", blobs: "BlobSource", origin: "Origin", code: str, replaced_by: int
) -> "Job[Paper]":
    ticket, local = versions.ticket_of(record), origin.record_time
    title = t("act." + ticket["kind"]) + f" № {ticket['n']}"
    paper = parts.begin(title, origin.panel)
    paper.body = parts.remarks(tickets.standing(t, ticket, local, replaced_by))
    paper.body.append(_facts(t, ticket, blobs, local))
    measured = [side for side in versions.sides_of(ticket) if "result" in side]
    if measured:
        paper.body.append((yield from _states(t, ticket, blobs)))
    if waybills := ticket.get("waybills"):
        part = paper.body if len(waybills) <= _MOST_WAYBILLS else paper.annex
        part.append(_waybills(t, ticket))
    paper.conclusion = _conclusion(t, ticket) + [_code(t, ticket, code)]
    paper.signers = _signers(t, ticket)
    terms = tickets.times(t, ticket, ticket, local) + tickets.terms(t, ticket)
    paper.annex.append(parts.facts(terms))
    for side in measured:
        paper.annex += yield from _details(t, side, blobs)
    paper.annex += [Note(text) for text in report.status(t, "tank", ticket.get("result", {}))]
    return paper
