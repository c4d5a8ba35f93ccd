"""When the latest transfers ran, for the trends. Each ticket is read once, and only if needed."""

from array import array

from ...calc.cast import cast
from ..storage.shapes import fits, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job
    from ..records.types import Ticket
    from ..storage.log import Log
    from ..storage.types import Shape


_WINDOW, _MOST = 25, 2000
_SHAPE: "Shape" = {"tank": whole, "opened": whole, "time": whole, "result": {"direction": str}}


class Recent:
    def __init__(self, log: "Log") -> None:
        self._log = log
        self._forget()

    def _forget(self) -> None:
        self._cells = array("I")  # tank, opening, closing, and whether it was a receipt
        self._oldest, self._newest = self._log.count + 1, self._log.count
        self._back_to = 1 << 32

    def _read(self, first: int, last: int) -> "Job[array[int]]":
        """The cells of some tickets. Nothing is kept until all are read, so it may be cancelled."""
        cells = array("I")
        for record in self._log.records(first, last):
            ticket = cast("Ticket", record)
            if fits(ticket, _SHAPE) and not ticket.get("untimed") and ticket["time"] < 1 << 32:
                is_receipt = ticket["result"]["direction"] == "receipt"
                opened = min(ticket["opened"], ticket["time"])
                cells.extend(array("I", (ticket["tank"], opened, ticket["time"], is_receipt)))
            yield None
        return cells

    def _extend(self, first: int, last: int) -> "Job[None]":
        """Take in the tickets just before the known ones, or just after them."""
        known = self._oldest, self._newest
        cells = yield from self._read(first, last)
        if known == (self._oldest, self._newest):  # or another reader has moved on meanwhile
            self._cells.extend(cells)
            self._oldest, self._newest = min(first, self._oldest), max(last, self._newest)
            for at in range(2, len(cells), 4):
                self._back_to = min(self._back_to, cells[at])

    def spans(self, tank: int, since: int) -> "Job[list[tuple[int, int, int]]]":
        """When each of a tank's transfers opened and closed, and whether it was a receipt."""
        if len(self._cells) > 4 * _MOST or self._log.count - self._newest > _MOST:
            self._forget()
        count = self._log.count
        while self._newest < count:
            yield from self._extend(self._newest + 1, min(count, self._newest + _WINDOW))
        earliest = max(self._log.first(), count - _MOST + _WINDOW)
        while self._back_to > since and self._oldest > earliest:
            first = max(self._log.first(), self._oldest - _WINDOW)
            yield from self._extend(first, self._oldest - 1)
        cells = self._cells
        own = [at for at in range(0, len(cells), 4) if cells[at] == tank and cells[at + 2] >= since]
        return [(cells[at + 1], cells[at + 2], cells[at + 3]) for at in own]
