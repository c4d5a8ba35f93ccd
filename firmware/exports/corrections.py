"""Proves that a correction follows from the tickets that it names, and changes only what it may."""

from ...calc import rules
from ..calendar import is_before
from ..records import resampling, versions
from ..records.ticket_index import note_replaced
from ..storage.shapes import wellformed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..records.types import BlobSource, Ticket
    from ..storage.types import Entry


_MOST_HELD = 6000  # more than a panel keeps
_PAPERS = "product counterparty vehicle passport document_number document_kg waybills target_kg"
_PAPERS += " document_error_pct note"
_FACTS = "kind name who closed_by settled_min doubts two_samples sample " + _PAPERS
# What each action may change, beside what follows from it.
_MAY_CHANGE = {
    "cancel": "",
    "papers": _PAPERS,
    "resample": "doubts two_samples sample",
    "claim": "kind " + _PAPERS,
    "join": "settled_min doubts two_samples sample",
}


def _of_side(
    source: "BlobSource", ticket: "Ticket", side: "Ticket", old: "list[Ticket]"
) -> list[str]:
    """`old` has the earlier sides on its tank. It takes its facts from the first of them."""
    action = ticket["correction"]["action"]
    if len(old) != 1 and (action != "join" or not old):
        return ["tank"]
    first, last = old[::-1] if is_before(old[-1]["closed"], old[0]["closed"]) else (old[0], old[-1])
    expected = side.copy()
    expected["states"] = [first["states"][0], last["states"][1]]
    if action == "resample" and side["states"] != expected["states"]:
        by = rules.of(ticket.get("calc"))
        expected["states"] = resampling.states_with_sample(
            expected, source.settings_of, source.table_of, by
        )
    expected["opened"], expected["closed"] = first["opened"], last["closed"]
    found = [n for n in ("states", "opened", "closed") if side.get(n) != expected.get(n)]
    fixed = [name for name in _FACTS.split() if name not in _MAY_CHANGE[action].split()]
    return found + [name for name in fixed if side.get(name) != old[0].get(name)]


def _is_in(side: "Ticket", sides: "list[Ticket]") -> bool:
    return side["states"] in [each["states"] for each in sides]


class CorrectionChain:
    """Takes the tickets of one journal, oldest first.

    `unproved` has the corrections whose earlier versions it was not given.
    """

    def __init__(self) -> None:
        self.replaced_by: dict[int, int] = {}
        self.unproved: list[int] = []
        self._held: dict[int, Ticket] = {}

    def _differences(self, source: "BlobSource", ticket: "Ticket") -> list[str]:
        numbers = ticket["corrects"]
        if not numbers or any(n >= ticket["n"] or n in self.replaced_by for n in numbers):
            return ["corrects"]
        if any(number not in self._held for number in numbers):
            self.unproved.append(ticket["n"])
            return []
        old = [self._held[number] for number in numbers]
        found = ["original"] * (ticket["original"] != versions.first_number(old[0]))
        replaced = [number for each in old for number in each.get("replaces", []) + [each["n"]]]
        found += ["replaces"] * (ticket["replaces"] != sorted(replaced))
        old_sides = [side for each in old for side in versions.sides_of(each)]
        sides = versions.sides_of(ticket)
        if ticket["correction"]["action"] == "claim":  # it takes one side of each, or both of one
            moved = [
                [side for side in versions.sides_of(each) if _is_in(side, sides)] for each in old
            ]
            old_sides = [side for some in moved for side in some]
            found += ["tank"] * (not all(moved))
        found += ["tank"] * ({s["tank"] for s in sides} != {s["tank"] for s in old_sides})
        for side in sides:
            found += _of_side(
                source, ticket, side, [s for s in old_sides if s["tank"] == side["tank"]]
            )
        return found

    def add(self, source: "BlobSource", record: "Entry") -> list[str]:
        """Returns what a correction has otherwise than it should. A malformed one is refused."""
        if record["n"] in self._held:
            return []
        try:
            with wellformed:
                ticket = self._held[record["n"]] = versions.ticket_of(record)
                self._held.pop(record["n"] - _MOST_HELD, None)
                return self._differences(source, ticket) if "replaces" in ticket else []
        finally:
            note_replaced(self.replaced_by, record)
