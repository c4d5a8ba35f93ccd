"""What is known of the tickets without reading them again: which are replaced, and recent papers.

It is built from the newest ticket backwards, only as far as somebody asks. A correction is always
newer than what it replaces, so that is far enough.
"""

from ...calc.refusal import Refusal
from ..storage.shapes import fits, whole
from .versions import ticket_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job
    from ..storage.log import Log
    from ..storage.types import Entry
    from .types import Ticket


_WINDOW = 25  # tickets read between two changes of the index
_MOST_PAPERS = 40
_PAPERS = ("kind", "product", "counterparty", "vehicle", "passport", "document_number", "target_kg")


def note_replaced(replaced_by: dict[int, int], record: "Entry") -> None:
    if fits(record, {"replaces": [whole]}):
        for number in ticket_of(record)["replaces"]:
            if number < record["n"]:
                replaced_by[number] = max(record["n"], replaced_by.get(number, 0))


class TicketIndex:
    """`replaced_by` has each replaced ticket's latest version, from `cover`'s number on."""

    def __init__(self, log: "Log") -> None:
        self.log = log
        self.replaced_by: dict[int, int] = {}
        self._papers: dict[int, dict[str, str]] = {}
        self._oldest, self._newest = log.count + 1, log.count

    def _take(self, record: "Entry") -> None:
        note_replaced(self.replaced_by, record)
        papers = {k: v for k, v in record.items() if k in _PAPERS and isinstance(v, str)}
        if len(papers) > 2 and "kind" in papers:
            self._papers[record["n"]] = papers
            if len(self._papers) > _MOST_PAPERS:
                del self._papers[min(self._papers)]

    def _read(self, first: int, last: int) -> "Job[None]":
        for record in self.log.records(first, last):
            self._take(record)
            yield None
        self._oldest, self._newest = min(self._oldest, first), max(self._newest, last)

    def cover(self, number: int) -> "Job[None]":
        """Learn of the tickets from that one on. No ticket has been missed when it returns."""
        first = max(number, self.log.first())
        while self._oldest > first:
            yield from self._read(max(first, self._oldest - _WINDOW), self._oldest - 1)
        while self._newest < self.log.count:
            yield from self._read(self._newest + 1, min(self.log.count, self._newest + _WINDOW))

    def ticket(self, number: int) -> "Ticket":
        found = self.log.record(number) if number >= self.log.first() else None
        if not found:
            raise Refusal("no_such_ticket", count=number)
        return ticket_of(found)

    def latest(self, ticket: "Ticket") -> "Ticket":
        number = self.replaced_by.get(ticket["n"])
        return self.ticket(number) if number else ticket

    def recent_papers(self) -> list[dict[str, str]]:
        """Newest first."""
        numbers = [number for number in self._papers if number not in self.replaced_by]
        return [self._papers[number] for number in sorted(numbers, reverse=True)]
