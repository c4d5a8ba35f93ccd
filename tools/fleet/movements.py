"""A ticket as rows: one for each of its tanks, and one for each record that it replaces."""

from collections.abc import Iterator
from typing import cast

from ...firmware.movements.paperwork import numbers_of
from ...firmware.records import versions
from ...firmware.records.types import Ticket
from .values import Value, count_of, figure_of, text_of

Row = dict[str, Value]


def _of_side(side: Ticket) -> Row:
    result = side.get("result", {})
    row: Row = {
        "tank": count_of(side["tank"], 1000),
        "name": text_of(side["name"]),
        "opened_at": count_of(side["opened"]),
        "closed_at": count_of(versions.closing_of(side)["time"]),
        "conditions": text_of(" ".join(result.get("conditions", ()))),
    }
    row |= {name: text_of(result.get(name)) for name in ("direction", "verdict")}
    return row | {n: figure_of(result.get(n)) for n in ("gross_kg", "net_kg", "gross_error_pct")}


def rows_of(record: Ticket, key: Row) -> Iterator[tuple[str, Row]]:
    """Each with its table. In `tickets` a correction has no figures, so no sum counts it twice."""
    ticket, kind = versions.ticket_of(record), text_of(record["kind"])
    sides = versions.sides_of(ticket)
    has_proof = "replaces" in ticket or any("result" in side for side in sides)
    as_stored = _of_side(cast("Ticket", dict(record, closed=versions.stamp_of(record))))
    yield "tickets", key | as_stored | {"kind": kind, "proof": "due" if has_proof else "void"}
    papers: Row = {n: text_of(ticket.get(n)) for n in ("counterparty", "vehicle")}
    papers["document_number"] = text_of(numbers_of(ticket)[:1000] or None)
    papers["document_kg"] = figure_of(ticket.get("document_kg"))
    for side in sides:
        own: Row = {"kind": kind, "original": count_of(versions.first_number(ticket))}
        own["product"] = text_of(side.get("product"))
        yield "ticket_sides", key | _of_side(side) | papers | own
    for number in ticket.get("replaces", ()):
        yield "replacements", {"panel": key["panel"], "n": count_of(number), "by_n": key["n"]}
