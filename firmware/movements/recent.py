"""When the latest transfers ran, for the trends. Each ticket is read once, and only if needed."""

from array import array

from ..records.ticket_index import note_replaced
from ..records.versions import sides_of, ticket_of
from ..storage.shapes import fits, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job
    from ..storage.log import Log
    from ..storage.types import Shape


_WINDOW, _MOST = 25, 2000
_TICKET: "Shape" = {"time": whole, "arrival?": dict}
_SIDE: "Shape" = {"tank": whole, "opened": whole, "closed": {"time": whole}, "states": (str, str)}
_CELLS = 5


class Recent:
    def __init__(self, log: "Log") -> None:
        self._log = log
        self._forget()

    def _forget(self) -> None:
        self._cells = array("I")  # tank, opening, closing, whether it was a receipt, and number
        self._replaced_by: dict[int, int] = {}
        self._oldest, self._newest = self._log.count + 1, self._log.count
        self._back_to = 1 << 32

    def _read(self, first: int, last: int) -> "Job[array[int]]":
        """The cells of some tickets. Nothing is kept until all are read, so it may be cancelled."""
        cells = array("I")
        for record in self._log.records(first, last):
            note_replaced(self._replaced_by, record)
            for side in sides_of(ticket_of(record)) if fits(record, _TICKET) else ():
                if fits(side, _SIDE) and fits(side.get("result"), {"direction": str}):
                    way, closed = side["result"]["direction"], side["closed"]
                    if way != "product_change" and not closed.get("untimed"):
                        times = [min(side["opened"], closed["time"]), closed["time"]]
                        row = [side["tank"]] + times + [way in ("receipt", "through"), record["n"]]
                        cells.extend(array("I", row if max(row) < 1 << 32 else ()))
            yield None
        return cells

    def _extend(self, first: int, last: int) -> "Job[None]":
        """Take in the tickets just before the known ones, or just after them."""
        known = self._oldest, self._newest
        cells = yield from self._read(first, last)
        if known == (self._oldest, self._newest):  # or another reader has moved on meanwhile
            self._cells.extend(cells)
            self._oldest, self._newest = min(first, self._oldest), max(last, self._newest)
            for record in self._log.records(first, first):
                if fits(record, _TICKET) and not record.get("untimed"):
                    self._back_to = min(self._back_to, record["time"])

    def spans(self, tank: int, since: int) -> "Job[list[tuple[int, int, int]]]":
        """When each of a tank's transfers opened and closed, and whether it was a receipt."""
        if len(self._cells) > _CELLS * _MOST or self._log.count - self._newest > _MOST:
            self._forget()
        count = self._log.count
        while self._newest < count:
            yield from self._extend(self._newest + 1, min(count, self._newest + _WINDOW))
        earliest = max(self._log.first(), count - _MOST + _WINDOW)
        while self._back_to > since and self._oldest > earliest:
            first = max(self._log.first(), self._oldest - _WINDOW)
            yield from self._extend(first, self._oldest - 1)
        cells = self._cells
        own = [at for at in range(0, len(cells), _CELLS) if cells[at] == tank]
        own = [
            at for at in own if cells[at + 2] >= since and cells[at + 4] not in self._replaced_by
        ]
        return [(cells[at + 1], cells[at + 2], cells[at + 3]) for at in own]
