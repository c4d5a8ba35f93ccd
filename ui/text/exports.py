"""The journal as rows, and rows as CSV that Excel opens by a double click."""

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
    from ...firmware.records.types import (
        AuditEntry,
        Calculation,
        Handover,
        Inventory,
        Snapshot,
        Ticket,
    )
    from ...firmware.storage.types import Entry
    from ..types import Cell, Grid, Local, NameOf
    from .words import Words


__all__ = ["KINDS", "SNAPSHOT", "Figure", "Sheet", "Stamp", "csv", "heading", "label", "table"]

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
_INVENTORY = (
    "opening_kg",
    "received_kg",
    "dispatched_kg",
    "moved_in_kg",
    "moved_out_kg",
    "book_kg",
    "tanks_kg",
    "pipelines_kg",
    "actual_kg",
    "book_difference_kg",
    "allowed_kg",
    "natural_loss_kg",
    "written_off_kg",
    "shortage_kg",
    "surplus_kg",
)
SNAPSHOT = ("level_mm", "water_level_mm") + records.FIGURES


class Figure:
    """Decimal text that is meant as a number. Every other cell is text, and stays text."""

    def __init__(self, text: str | None) -> None:
        self.text = text or ""


def label(t: "Words", name: str) -> str:
    """Programs find a column by it, so it stays as it was released even if the screens' changes."""
    return (t.former(name) or [t.label(name)])[0]


def heading(t: "Words", name: str) -> str:
    return t.heading(name, label(t, name))


def _cell(t: "Words", cell: "Cell", delimiter: str) -> str:
    if isinstance(cell, Stamp):
        date, space, clock = cell.text.partition(" ")
        is_turned = delimiter == "comma" and "." in date
        return "-".join(reversed(date.split("."))) + space + clock if is_turned else cell.text
    if isinstance(cell, Figure):
        return cell.text if delimiter == "comma" else t.decimal(cell.text)
    start = cell.lstrip()[:1]
    formula = start != "" and start in "=+-@"
    # Excel would make 007 into 7, 1-2 into a date and 1E5 into 100000.
    numeric = start.isdigit() and not cell.strip("0123456789.,-/:eE ")
    if formula or numeric and (start == "0" or not cell.isdigit() or len(cell) > 11):
        cell = "'" + cell
    return '"' + cell.replace('"', '""') + '"' if cell else ""


def csv(
    t: "Words", rows: "Iterable[Sequence[Cell] | None]", delimiter: str = "semicolon"
) -> "Iterator[bytes]":
    """UTF-8 with a byte-order mark. A row that is None is a pause.

    With semicolons, numbers and dates are as the language writes them. With commas, they are as an
    English Excel reads them, in either language.
    """
    yield b"\xef\xbb\xbf"
    mark = "," if delimiter == "comma" else ";"
    for row in rows:
        if row is None:
            yield b""
        else:
            yield (mark.join([_cell(t, cell, delimiter) for cell in row]) + "\r\n").encode("utf-8")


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
    """A panel's log as a list. Each gap gets a row that says so, and a place in `missing`.

    If `is_wanted` is set, only the records that it chooses are listed.
    """

    def __init__(self, t: "Words", panel: "Panel", kind: str, delimiter: str = "semicolon") -> None:
        self._t = t
        self._panel = panel
        self._kind = kind
        self._delimiter = delimiter
        self.missing = ["settings"] * bool(panel.settings.damage)  # and so the time zone
        self.share = 0.0
        self.is_wanted: Callable[[Entry], bool] | None = None
        self._tanks: dict[str, tuple[str, str]] = {}  # name and product, by the settings' checksum

    def _learn_tanks(self, record: "Entry") -> "Job[None]":
        yield None
        for checksum in blobs_named(record)[0] if self._kind in ("snapshots", "tickets") else ():
            if checksum not in self._tanks:
                texts = yield from self._panel.blobs.read_settings(checksum)
                known = (texts["name"], report.product_in(self._t, texts)) if texts else ("?", "?")
                self._tanks[checksum] = known
        yield None

    def _name_of(self, checksum: str) -> str:
        return self._tanks.get(checksum, ("?",))[0]

    def _product_in(self, state: str) -> str:
        return self._tanks.get(state.split(";", 2)[1], ("?", "?"))[1]

    def _ending(self, ticket: "Ticket", part: "Texts") -> "list[Cell]":
        cells: list[Cell] = [report.grouped(self._panel.key.code_of(ticket))]
        cells += [Figure(part.get("result", {}).get(name)) for name in _AFTER_THE_CODE]
        cells.append(part.get("product") or self._product_in(part["states"][1]))
        cells += [part.get(name, "") for name in _OF_PAPERS[1:]]
        cells.append(" ".join([f"№ {number}" for number in part.get("corrects", ())]))
        replaced_kg = part.get("replaced", {}).get("gross_kg")
        return cells + [Figure(str(part.get("replaced_by", ""))), Figure(replaced_kg)]

    def _rows_of(self, record: "Entry", replaced_by: "Mapping[int, int]") -> "Iterator[list[Cell]]":
        t, kind, local = self._t, self._kind, self._panel.record_time
        for part in _parts(kind, record, replaced_by):
            ticket = cast("Ticket", record)
            ending = self._ending(ticket, cast("Texts", part)) if kind == "tickets" else []
            ending.append(report.zone(part, local))
            for place, row in enumerate(_rows(t, kind, part, local, self._name_of)):
                states = cast("Snapshot", record)["states"] if kind == "snapshots" else ()
                yield row + ending + [self._product_in(n) for n in states[place : place + 1]]

    def rows(self) -> "Iterator[list[Cell] | None]":
        """None is a pause."""
        t, panel, kind = self._t, self._panel, self._kind
        titles = _heading(t, kind)
        last = ("ticket_code",) + _AFTER_THE_CODE + _OF_PAPERS + _OF_CORRECTIONS
        more: list[Cell] = [heading(t, name) for name in last if kind == "tickets"]
        more += [t("time_zone")] + [heading(t, "product")] * (kind == "snapshots")
        yield titles + more
        index = panel.journal.ticket_index()
        if kind == "tickets":
            yield from jobs.paused_by(None, index.cover(0))
        replaced_by, count = dict(index.replaced_by), panel.log(kind).count
        for _, found in panel.log(kind).walk(panel.log(kind).first(), count):
            if not isinstance(found, Gap):
                self.share = panel.log(kind).share_at(found["n"])
                if self.is_wanted and not self.is_wanted(found):
                    yield None
                    continue
                yield from jobs.paused_by(None, self._learn_tanks(found))
                try:
                    rows = []  # a record is written whole, or not at all
                    with wellformed:
                        for row in self._rows_of(found, replaced_by):
                            rows.append(_checked(row))
                            yield None
                    yield from rows
                    continue
                except Refusal:
                    found = Gap(found["n"], found["n"])
            self.missing.append(span_name(kind, found.first, found.last))
            start: list[Cell] = [Figure(str(found.first))]
            remark = report.problem(t, "lost", self.missing[-1])
            yield start + [""] * (len(titles) - 2) + [remark] + [""] * len(more)

    def chunks(self) -> "Iterator[bytes]":
        return csv(self._t, self.rows(), self._delimiter)


def _checked(row: "list[Cell]") -> "list[Cell]":
    """A damaged record may hold anything where a text should be."""
    for cell in row:
        (cell.text if isinstance(cell, Figure) else cell).encode("utf-8")
    return row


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


def _inventory(t: "Words", act: "Inventory", local: "Local", name_of: "NameOf") -> "Grid":
    for line in act["lines"]:
        texts = dict(line.get("books", {}), **line["result"])
        row: list[Cell] = [line["product"]]
        yield row + [Figure(texts.get(name)) for name in _INVENTORY]


_KINDS: "dict[str, tuple[tuple[str, ...], Callable[[Words, Never, Local, NameOf], Grid]]]" = {
    "tickets": (("opened", "name", "kind", "note") + _TICKET + ("verdict",) + _LATER, _ticket),
    "snapshots": (("name", "shift") + SNAPSHOT + ("quality",), _snapshot),
    "alarms": (("name", "alarm", "event", "role"), _alarm),
    "calculations": (("calculation", "quantity", "value"), _calculation),
    "audit": (("role", "event", "quantity", "old_value", "new_value"), _audit),
    "handovers": (("handover_part", "handover_what", "value", "note"), _handover),
    "inventories": (("product",) + _INVENTORY, _inventory),
}
