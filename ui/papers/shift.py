"""The shift report with its hand-over, and the paper of a hand-over alone."""

from ...calc.cast import cast
from ...calc.fixed import fx
from ...calc.refusal import Refusal
from ...firmware.balance.moves import passed_through_kg
from ...firmware.records import State, versions
from ..text import exports, report, tickets
from ..text import handover as handovers
from . import parts
from .paper import Bold, Note, Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping, Sequence

    from ...calc.fixed import Fixed
    from ...calc.types import Job, Texts
    from ...firmware.records.types import Handover, SettingsOf, Snapshot, Ticket
    from ...firmware.storage.types import Entry
    from ..text.words import Words
    from ..types import Cell, Local
    from .paper import Paper
    from .types import Origin

    Masses = list[Fixed | None]


_STOCKS = "name product opening_kg received_kg dispatched_kg closing_kg change_kg level_mm quality"
_MOVEMENTS = "number closed name kind papers measured_kg document_kg document_difference_kg"
_COUNTED = ("receipt", "dispatch", "internal", "through")


class Shift:
    """A shift's records. `during` lacks a log that was not at hand. `notes` say what is amiss."""

    def __init__(
        self,
        ends: "tuple[Snapshot, Snapshot]",
        during: "Mapping[str, Sequence[Entry]]",
        replaced_by: "Mapping[int, int]",
        notes: "Sequence[str]",
    ) -> None:
        self.ends = ends
        self.during = during
        self.replaced_by = replaced_by
        self.notes = notes
        self.tickets = [versions.ticket_of(record) for record in during.get("tickets", ())]


def handover_of(found: "Iterable[Entry]", ends: "tuple[Entry, Entry]") -> "list[Entry]":
    """The one that was signed nearest to the shift's end, if any is within half a shift of it."""
    end, half_s = ends[1]["time"], (ends[1]["time"] - ends[0]["time"]) // 2
    near = [each for each in found if -half_s <= each["time"] - end < half_s]
    return sorted(near, key=lambda each: abs(each["time"] - end))[:1]


def _mass_kg(state: State | None) -> "Fixed | None":
    return state.accounted_kg() if state and state.quality != "stale" else None


def _settings(state: State, settings_of: "SettingsOf") -> "Texts":
    try:
        return settings_of(state.settings)
    except Refusal:
        return {"name": "?"}


def _moved(shift: Shift) -> "dict[tuple[int, str], list[Fixed]]":
    """What each tank received and dispatched, by the latest versions of the shift's tickets."""
    found: dict[tuple[int, str], list[Fixed]] = {}
    for ticket in shift.tickets:
        is_counted = versions.kind_of(ticket) in _COUNTED and ticket["n"] not in shift.replaced_by
        for side in [s for s in versions.sides_of(ticket) if is_counted and "result" in s]:
            before, after = [State(line) for line in side["states"]]
            change_kg = (after.accounted_kg() or 0) - (before.accounted_kg() or 0)
            passed_kg = passed_through_kg(side["result"]) if side["kind"] == "through" else 0
            sums = found.setdefault((after.tank, after.identity), [0, 0])
            sums[0] += passed_kg + max(0, change_kg)
            sums[1] += passed_kg + max(0, -change_kg)
    return found


def _total(rows: "Sequence[Masses]") -> "Masses":
    """A sum that lacks a tank is not given."""
    columns = [[row[place] for row in rows] for place in range(5)]
    return [None if None in column else sum(cast("list[Fixed]", column)) for column in columns]


def _stocks(t: "Words", shift: Shift, settings_of: "SettingsOf") -> "Job[list[Table | Note]]":
    first, last = [
        {(state.tank, state.identity): state for state in map(State, end["states"])}
        for end in shift.ends
    ]
    rows, moved, crossing = [parts.headings(t, _STOCKS.split())], _moved(shift), []
    by_product: dict[str, list[Masses]] = {}
    for key in sorted(set(first) | set(last)):
        states = [first.get(key), last.get(key)]
        known = [_settings(state, settings_of) for state in states if state]
        products = [report.product_in(t, texts) for texts in known]
        product = products[0] if products[0] == products[-1] else " → ".join(products)
        before, after = [_mass_kg(state) for state in states]
        masses: Masses = [before]
        masses += moved.get(key, [0, 0]) if "tickets" in shift.during else [None, None]
        masses += [after, None if before is None or after is None else after - before]
        by_product.setdefault(product, []).append(masses)
        said = [parts.quality(t, state) if state else report.NOTHING for state in states]
        level_mm = states[1].value("level_mm") if states[1] and after is not None else None
        row: list[Cell] = [known[-1]["name"], product]
        row += [parts.tonnes(t, mass) for mass in masses] + [parts.number(t, "level_mm", level_mm)]
        rows.append(row + [said[0] if said[0] == said[1] else " → ".join(said)])
        if any(str(key[0]) in end.get("transfers", ()) for end in shift.ends):
            crossing.append(str(known[-1]["name"]))
        yield None
    totals = [(name, own) for name, own in by_product.items() if own[1:] and len(by_product) > 1]
    totals.append(("", [each for own in by_product.values() for each in own]))
    for name, own in totals:
        row = [Bold(t("total")), name]
        rows.append(row + [parts.tonnes(t, mass) for mass in _total(own)] + ["", ""])
    found: list[Table | Note] = [Table(rows, t("stock"), headline=5), Note(t("shift_rule"))]
    return found + [Note(t("shift_crossing", text=", ".join(crossing)))] * bool(crossing)


def _movement(
    t: "Words", ticket: "Ticket", shift: Shift, settings_of: "SettingsOf", local: "Local"
) -> "list[Cell]":
    """A replaced ticket has no masses, so that no sum counts it twice."""
    sides, later = versions.sides_of(ticket), shift.replaced_by.get(ticket["n"])
    result = {} if later else ticket.get("result", {})
    measured = "total_kg" if "total_kg" in result else "gross_kg"
    named = ticket.copy()
    named["product"] = tickets.product_of(t, sides[0], settings_of)
    row: list[Cell] = [exports.Figure(str(ticket["n"])), parts.moment(t, sides[0]["closed"], local)]
    row += [tickets.tanks(ticket), tickets.kind(t, ticket)]
    row.append(" · ".join([text for text in (tickets.about(named), ticket["note"]) if text]))
    for name in (measured, "document_kg", "document_difference_kg"):
        row.append(parts.tonnes(t, fx(result[name])) if name in result else "")
    return row


def _remarks(t: "Words", ticket: "Ticket", shift: Shift) -> list[Note]:
    later = shift.replaced_by.get(ticket["n"])
    said = [t("replaced_by", count=later)] if later else tickets.faults(t, ticket)
    said += [tickets.signed(t, ticket)] if "correction" in ticket else []
    text = ". ".join([each.rstrip(".") for each in said])
    return [Note(f"№ {ticket['n']}: {text}.")] if said else []


def _listed(t: "Words", shift: Shift, kind: str, rows: "list[list[Cell]]") -> Table | Note:
    if kind in shift.during:
        return parts.listed(t, t("log." + kind), rows)
    return Note(t("log." + kind) + ": " + t("print.not_exported"))


def _movements(
    t: "Words", shift: Shift, settings_of: "SettingsOf", local: "Local"
) -> "Job[list[Table | Note]]":
    rows, remarks = [parts.headings(t, _MOVEMENTS.split())], cast("list[Table | Note]", [])
    for ticket in shift.tickets:
        rows.append(_movement(t, ticket, shift, settings_of, local))
        remarks += _remarks(t, ticket, shift)
        yield None
    return [_listed(t, shift, "tickets", rows)] + remarks


def _alarms(t: "Words", shift: Shift, local: "Local") -> "Job[Table | Note]":
    rows = []
    for row in exports.table(t, "alarms", shift.during.get("alarms", ()), local, str):
        rows.append(row)
        yield None
    return _listed(t, shift, "alarms", rows)


def _signed(t: "Words", handover: "Handover", local: "Local") -> Table:
    title = t("handover_number", count=handover["n"])
    return Table(handovers.signatures(t, handover, local), title, has_heading=False)


def _passed_on(t: "Words", handover: "Handover", local: "Local") -> "list[Table | Note]":
    return [
        Table(lines, title, has_heading=False) if lines else parts.listed(t, title, ())
        for title, lines in handovers.sections(t, handover, local)
    ]


def _signers(t: "Words", handover: "Handover | None") -> list[tuple[str, str]]:
    names = [handover["outgoing"]["person"], handover["incoming"]["person"]] if handover else []
    return list(zip((t("handed_over_by"), t("taken_over_by")), names or ("", "")))


def report_of(
    t: "Words", shift: Shift, settings_of: "SettingsOf", origin: "Origin"
) -> "Job[Paper]":
    paper, local = parts.begin(t("print.shift"), origin.panel), origin.record_time
    handover = cast("Handover", found[0]) if (found := shift.during.get("handovers")) else None
    keys = ("print.began", "print.ended")
    times = [parts.time_row(t, key, end, local) for key, end in zip(keys, shift.ends)]
    paper.body = parts.warnings(shift.notes) + [parts.facts(times)]
    paper.conclusion = yield from _stocks(t, shift, settings_of)
    paper.signers = _signers(t, handover)
    paper.annex = yield from _movements(t, shift, settings_of, local)
    if handover:
        paper.conclusion.append(_signed(t, handover, local))
        paper.annex += _passed_on(t, handover, local)
    else:
        key = "no_handover" if "handovers" in shift.during else "print.not_exported"
        paper.conclusion.append(Note(t("handover") + ": " + t(key)))
    paper.annex.append((yield from _alarms(t, shift, local)))
    return paper


def handover_paper(t: "Words", handover: "Handover", origin: "Origin") -> "Paper":
    paper = parts.begin(t("handover_number", count=handover["n"]), origin.panel)
    local, rows = origin.record_time, []
    for (name, product), line in zip(handover["names"], handover["states"]):
        state, row = State(line), cast("list[Cell]", [name, product])
        for figure in ("level_mm", "temp_c", "gross_kg"):
            value = None if state.quality == "stale" else state.value(figure)
            row.append(parts.number(t, figure, value))
        rows.append(row + [parts.quality(t, state)])
    for product, mass_kg, note in handovers.sums(t, handover):
        rows.append([Bold(t("total")), product, "", "", parts.tonnes(t, mass_kg), note])
    titles = parts.headings(t, ("name", "product", "level_mm", "temp_c", "gross_kg", "quality"))
    paper.body = [parts.facts([parts.time_row(t, "time", handover["taken"], local)])]
    paper.body += _passed_on(t, handover, local)
    paper.conclusion = [Table([titles] + rows, t("stock"), headline=4), _signed(t, handover, local)]
    paper.signers = _signers(t, handover)
    return paper
