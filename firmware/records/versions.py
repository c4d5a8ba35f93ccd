"""The forms that a ticket takes: its tanks' sides, and its corrected versions.

An internal transfer is one record, so that a power cut leaves both sides or neither. The ticket
itself is the side of the tank that sent, and its `arrival` is the other.

A correction is a whole new version of a ticket, which names every record that it `replaces`. It is
stored as a void ticket, with its figures under another key. So a program that knows nothing of
corrections may miss one, but never counts a movement twice.
"""

from ...calc.cast import cast

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..storage.types import Entry, Stamp
    from .types import Ticket


OF_A_STAMP = ("time", "untimed", "order", "zone_min")


def stored_form(ticket: "Ticket") -> "Ticket":
    record = ticket.copy()
    if "replaces" in record and "result" in record:
        record["new_result"], record["void"] = record.pop("result"), ["is_correction", {}]
    return record


def ticket_of(record: "Entry") -> "Ticket":
    """A record of the tickets' log, with a correction's figures in their usual place."""
    ticket = cast("Ticket", record)
    if "new_result" in ticket:
        ticket = ticket.copy()
        ticket["result"] = ticket.pop("new_result")
        ticket.pop("void", None)
    return ticket


def stamp_of(record: "Entry") -> "Stamp":
    return cast("Stamp", {k: v for k, v in record.items() if k in OF_A_STAMP})


def closing_of(ticket: "Ticket") -> "Stamp":
    """When the transfer was closed. A correction's own time is later."""
    return ticket.get("closed") or stamp_of(ticket)


def sides_of(ticket: "Ticket") -> "list[Ticket]":
    """A copy for each tank, which says when and by whom it was closed."""
    sides = [ticket.copy()] + ([ticket["arrival"].copy()] if "arrival" in ticket else [])
    for side in sides:
        side["closed"] = side.get("closed") or stamp_of(ticket)
        side["closed_by"] = side.get("closed_by") or ticket.get("closed_by", "")
    return sides


def way_of(side: "Ticket") -> str:
    """The kind of one tank's side. The tank that sends to another makes a dispatch."""
    return "dispatch" if side["kind"] == "internal" else side["kind"]


def is_cancelled(ticket: "Ticket") -> bool:
    return "correction" in ticket and ticket["correction"]["action"] == "cancel"


def kind_of(ticket: "Ticket") -> str:
    return "cancelled" if is_cancelled(ticket) else ticket["kind"]


def first_number(ticket: "Ticket") -> int:
    """The number that the movement was first given."""
    return ticket.get("original", ticket["n"])
