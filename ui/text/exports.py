"""The journal as CSV that Russian Excel opens by a double click."""

from ...calc import methods
from ...calc.cast import cast
from ...calc.fixed import fx, to_text
from ...calc.forms.units import places_of
from ...calc.refusal import Refusal
from ...firmware import jobs, records
from ...firmware.calendar import in_zone_of, is_untimed
from ...firmware.movements import paperwork
from ...firmware.records import KINDS, versions
from ...firmware.records.states import blobs_named
from ...firmware.storage.findings import span_name
from ...firmware.storage.log import Gap
from ...firmware.storage.shapes import wellformed
from . import report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
    from typing import Never

    from ...calc.types import Job, Texts
    from ...firmware.alarms.types import AlarmEvent
    from ...firmware.panel import Panel
    from ...firmware.records.types import AuditEntry, Calculation, Handover, Snapshot, Ticket
    from ...firmware.storage.types import Entry
    from ..types import Cell, Grid, Local, NameOf
    from .words import Words


__all__ = ["KINDS", "SNAPSHOT", "Figure", "Sheet", "Stamp", "csv", "heading", "table"]

_TICKET = (
    "before_kg",
    "after_kg",
    "gross_kg",
    "net_kg",
    "gross_error_pct",
    "gross_limit_pct",
    "settled_min",
)
_LATER = ("document_number", "document_kg", "document_difference_kg", "air_weight_kg", "role")
_AFTER_THE_CODE = ("total_kg", "closer_error_kg", "difference_error_kg")  # new columns go last
_OF_PAPERS = ("product", "counterparty", "vehicle", "passport")
_OF_CORRECTIONS = ("corrects_numbers", "replaced_by_number", "replaced_kg")
SNAPSHOT = ("level_mm", "water_level_mm") + records.FIGURES


class Figure:
    """Decimal text that is meant as a number. Every other cell is text, and stays text."""

    def __init__(self, text: str | None) -> None:
        self.text = text or ""


def heading(t: "Words", name: str) -> str:
    return t.label(name) + (", " + t.unit(name) if t.unit(name) else "")


def _cell(t: "Words", cell: "Cell") -> str:
    if isinstance(cell, Figure):
        return cell.text if isinstance(cell, Stamp) else t.decimal(cell.text)
    start = cell.lstrip()[:1]
    formula = start != "" and start in "=+-@"
    # Excel would make 007 into 7, 1-2 into a date and 1E5 into 100000.
    numeric = start.isdigit() and not cell.strip("0123456789.,-/:eE ")
    if formula or numeric and (start == "0" or not cell.isdigit() or len(cell) > 11):
        cell = "'" + cell
    return '"' + cell.replace('"', '""') + '"' if cell else ""


def _line(t: "Words", row: "Sequence[Cell]") -> bytes:
    return (";".join([_cell(t, cell) for cell in row]) + "\r\n").encode("utf-8")


def csv(t: "Words", rows: "Grid") -> "Iterator[bytes]":
    """UTF-8 with a byte-order mark, semicolons, and in Russian a decimal comma."""
    yield b"\xef\xbb\xbf"
    for row in rows:
        yield _line(t, row)


class Stamp(Figure):
    """A date and time, which Excel should read as one."""


def _heading(t: "Words", kind: str) -> "list[Cell]":
    first: list[Cell] = ["№", t("time")]
    return first + [heading(t, name) for name in _KINDS[kind][0] + ("remark",)]


def _rows(
    t: "Words", kind: str, entry: "Entry", local: "Local", name_of: "NameOf"
) -> "Iterator[list[Cell]]":
    (titles, rows_of), local = _KINDS[kind], in_zone_of(entry, local)
    start: list[Cell] = [Figure(str(entry["n"])), Stamp(t.time(local(entry["time"]), True))]
    untimed = (
        is_untimed(entry)
        or "opened" in entry
        and is_untimed(report.opening_of(cast("Ticket", entry)))
    )
    for row in rows_of(t, cast("Never", entry), local, name_of):  # each takes its own kind
        yield start + list(row) + [""] * (len(titles) - len(row)) + [t("untimed") * untimed]


def _parts(kind: str, entry: "Entry", replaced_by: "Mapping[int, int]") -> "list[Entry]":
    """A ticket has a row for each tank, at the time of its closing.

    One that is replaced has no masses in the usual columns, so that no sum counts it twice.
    """
    if kind != "tickets":
        return [entry]
    ticket, found = versions.ticket_of(entry), []
    common = ("n", "kind", "closed_by", "note", "correction", "corrects", "agreement")
    for side in versions.sides_of(ticket):
        part: Texts = {name: value for name, value in side.items() if name != "zone_min"}
        part.update(dict(side["closed"], untimed=is_untimed(side["closed"])))
        part.update({name: value for name, value in ticket.items() if name in common})
        if ticket["n"] in replaced_by:
            part["replaced_by"], part["replaced"] = replaced_by[ticket["n"]], part.pop("result", {})
        found.append(cast("Entry", part))
    return found


def table(
    t: "Words",
    kind: str,
    entries: "Iterable[Entry]",
    local: "Local",
    name_of: "NameOf",
    replaced_by: "Mapping[int, int] | None" = None,
) -> "Iterator[list[Cell]]":
    """A heading, then rows. `name_of(checksum)` gives a tank's name in the settings so named."""
    yield _heading(t, kind)
    for entry in entries:
        for part in _parts(kind, entry, replaced_by or {}):
            yield from _rows(t, kind, part, local, name_of)


class Sheet:
    """A panel's log as CSV. Each gap gets a row that says so, and a place in `missing`."""

    def __init__(self, t: "Words", panel: "Panel", kind: str) -> None:
        self._t = t
        self._panel = panel
        self._kind = kind
        self.missing = ["settings"] * bool(panel.settings.damage)  # and so the time zone
        self.share = 0.0
        self._names: dict[str, str] = {}  # of tanks, by the checksum of their settings

    def _learn_names(self, record: "Entry") -> "Job[None]":
        yield None
        for checksum in blobs_named(record)[0] if self._kind == "snapshots" else ():
            if checksum not in self._names:
                texts = yield from self._panel.blobs.read_settings(checksum)
                self._names[checksum] = (texts or {}).get("name", "?")
        yield None

    def _name_of(self, checksum: str) -> str:
        return self._names.get(checksum, "?")

    def _ending(self, ticket: "Ticket", part: "Texts") -> "list[Cell]":
        cells: list[Cell] = [report.grouped(self._panel.key.code_of(ticket))]
        cells += [Figure(part.get("result", {}).get(name)) for name in _AFTER_THE_CODE]
        cells += [part.get(name, "") for name in _OF_PAPERS]
        cells.append(" ".join([f"№ {number}" for number in part.get("corrects", ())]))
        replaced_kg = part.get("replaced", {}).get("gross_kg")
        return cells + [Figure(str(part.get("replaced_by", ""))), Figure(replaced_kg)]

    def _lines(self, record: "Entry", replaced_by: "Mapping[int, int]") -> "Iterator[bytes]":
        t, kind = self._t, self._kind
        for part in _parts(kind, record, replaced_by):
            ticket = cast("Ticket", record)
            ending = self._ending(ticket, cast("Texts", part)) if kind == "tickets" else []
            ending.append(report.zone(part, self._panel.record_time))
            for row in _rows(t, kind, part, self._panel.record_time, self._name_of):
                yield _line(t, row + ending)

    def chunks(self) -> "Iterator[bytes]":
        t, panel, kind = self._t, self._panel, self._kind
        titles = _heading(t, kind)
        last = ("ticket_code",) + _AFTER_THE_CODE + _OF_PAPERS + _OF_CORRECTIONS
        more: list[Cell] = [heading(t, name) for name in last if kind == "tickets"]
        more.append(t("time_zone"))
        yield from csv(t, [titles + more])
        index = panel.journal.ticket_index()
        if kind == "tickets":
            yield from jobs.paused_by(b"", index.cover(0))
        replaced_by, count = dict(index.replaced_by), panel.log(kind).count
        for _, found in panel.log(kind).walk(panel.log(kind).first(), count):
            if not isinstance(found, Gap):
                self.share = panel.log(kind).share_at(found["n"])
                yield from jobs.paused_by(b"", self._learn_names(found))
                try:
                    lines = []  # a record is written whole, or not at all
                    with wellformed:
                        for line in self._lines(found, replaced_by):
                            lines.append(line)
                            yield b""
                    yield b"".join(lines)
                    continue
                except Refusal:
                    found = Gap(found["n"], found["n"])
            self.missing.append(span_name(kind, found.first, found.last))
            start: list[Cell] = [Figure(str(found.first))]
            remark = report.problem(t, "lost", self.missing[-1])
            yield _line(t, start + [""] * (len(titles) - 2) + [remark] + [""] * len(more))


def _ticket(t: "Words", ticket: "Ticket", local: "Local", name_of: "NameOf") -> "Grid":
    from . import tickets  # here, or the imports of a screen would nest too deep

    result = ticket.get("result", {})
    notes = [text for text, _ in tickets.remarks(t, ticket)] if result else [t("void")]
    if later := ticket.get("replaced_by"):
        notes = [t("replaced_by", count=later)]
    elif "agreement" in ticket:
        notes.insert(0, t("transit." + ticket["agreement"]["transit_verdict"]))
    notes += [tickets.signed(t, ticket)] if "correction" in ticket else []
    opened = Stamp(t.time(local(ticket["opened"]), True))
    row: list[Cell] = [opened, ticket["name"], tickets.kind(t, ticket), ticket["note"]]
    shown = {n: to_text(fx(result[n]), places_of(n)) for n in _TICKET if n in result}
    row += [Figure(shown.get(name)) for name in _TICKET]
    row += [". ".join(notes), paperwork.numbers_of(ticket)]
    row += [Figure(result.get(name)) for name in _LATER[1:-1]]
    return [row + [t.choice("role", ticket["closed_by"])]]


def _snapshot(t: "Words", snapshot: "Snapshot", local: "Local", name_of: "NameOf") -> "Grid":
    for line in snapshot["states"]:
        state = records.State(line)
        texts = {} if state.quality == "stale" else dict(state.inputs, **state.figures)
        row: list[Cell] = [
            name_of(state.settings),
            t.choice("shift", "yes" if snapshot["shift"] else "no"),
        ]
        yield row + [Figure(texts.get(n)) for n in SNAPSHOT] + [report.recorded_quality(t, state)]


def _alarm(t: "Words", event: "AlarmEvent", local: "Local", name_of: "NameOf") -> "Grid":
    who = t.choice("role", event.get("who", "system"))
    return [[event["name"], report.event_name(t, event), t("event." + event["event"]), who]]


def _calculation(t: "Words", record: "Calculation", local: "Local", name_of: "NameOf") -> "Grid":
    result, title = records.from_texts(record["result"]), t("method." + record["method"])
    found = report.steps(t, methods.find(record["method"]).steps, result)
    rows = [[title, label, value] for label, _, value, _ in found]
    return rows + [[title, "", text] for text, _ in report.remarks(t, result)]


def _audit(t: "Words", entry: "AuditEntry", local: "Local", name_of: "NameOf") -> "Grid":
    start = [t.choice("role", entry["who"]), t("event." + entry["event"])]
    return [start + list(report.change(t, change, local)) for change in entry["changes"]] or [start]


def _handover(t: "Words", record: "Handover", local: "Local", name_of: "NameOf") -> "Grid":
    from . import handover

    return handover.rows(t, record, local)


_KINDS: "dict[str, tuple[tuple[str, ...], Callable[[Words, Never, Local, NameOf], Grid]]]" = {
    "tickets": (("opened", "name", "kind", "note") + _TICKET + ("verdict",) + _LATER, _ticket),
    "snapshots": (("name", "shift") + SNAPSHOT + ("quality",), _snapshot),
    "alarms": (("name", "alarm", "event", "role"), _alarm),
    "calculations": (("calculation", "quantity", "value"), _calculation),
    "audit": (("role", "event", "quantity", "old_value", "new_value"), _audit),
    "handovers": (("handover_part", "handover_what", "value", "note"), _handover),
}
