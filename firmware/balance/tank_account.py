"""One tank's account: its stocks and its transfers, gone through in the order that they came.

Each change from one stock to the next is within an opened transfer, or else it is an adjustment
and a remainder that is unaccounted for. The order is the journal's own, and not the clock's.
"""

from ...calc.accuracy.budget import Budget
from ...calc.fixed import Fixed, fx, rounded
from ...calc.refusal import Refusal
from .. import trust
from ..calendar import is_before, is_untimed
from ..records.states import State
from .adjustments import Adjusted
from .lines import add_remark, finding

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job, Texts
    from ..records.types import Running, Snapshot, Ticket
    from ..storage.types import Stamp
    from .stocks import Stock, StockReader
    from .types import Line


def stamp_of(record: "Snapshot | Ticket") -> "Stamp":
    stamp: Stamp = {"time": record["time"], "untimed": is_untimed(record)}
    if "order" in record:
        stamp["order"] = record["order"]
    return stamp


def _is_doubted(state: State) -> bool:
    return state.quality == "manual" or any(note in trust.NAMES for note in state.notes)


class Recorded:
    """A tank's state in a snapshot, and the transfer that was open on it then."""

    is_in_run = True

    def __init__(self, snapshot: "Snapshot", line: str, tank: int) -> None:
        self.number, self.stamp, self.line = snapshot["n"], stamp_of(snapshot), line
        self.running = snapshot.get("transfers", {}).get(str(tank))


class Move:
    """A transfer. One that is still open has no `closed`."""

    closed: "Stamp | None" = None
    after = ""
    document: "tuple[Fixed, str] | None" = None  # the difference from it, and the verdict

    def __init__(self, running: "Running") -> None:
        self.kind, self.opened, self.before = running

    def close(self, ticket: "Ticket") -> None:
        self.closed, self.after = stamp_of(ticket), ticket["states"][1]
        result: Texts = ticket.get("result", {})
        if "document_verdict" in result:
            self.document = fx(result["document_difference_kg"]), result["document_verdict"]

    def had_begun(self, stock: Recorded) -> bool:
        """A snapshot names the transfer that was open. The first release's did not, and nobody
        knew of an unopened movement until some time after it began."""
        if stock.running and (stock.running[1], stock.running[2]) == (self.opened, self.before):
            return True
        goes_by_time = self.kind == "unopened" or "order" not in stock.stamp
        return goes_by_time and self.opened < stock.stamp["time"]


class TankAccount:
    def __init__(self, line: "Line", reader: "StockReader") -> None:
        self.line = line
        self.stocks: list[Recorded] = []
        self.moves: list[Move] = []
        self._reader = reader
        self._budget = Budget()
        self._last: Stock | None = None
        self._visited = 0  # stocks; it tells the errors of one from those of another
        self._move: Move | None = None
        self._moved_kg: Fixed = 0

    def _add_idle(self, earlier: "Stock", later: "Stock", time: int) -> None:
        line, change_kg = self.line, later.mass_kg - earlier.mass_kg
        try:
            adjusted = Adjusted(earlier, later)
            causes, rebased = adjusted.causes, adjusted.rebased
        except Refusal:  # there are no common readings to compute both ways from
            if not self._move:
                self._adjust("other", change_kg, time)
                return
            add_remark(line, "doubtful")
            causes, rebased = [], earlier.computed
        for cause, mass_kg in causes:
            self._adjust(cause, mass_kg, time)
            change_kg -= mass_kg
        line["unaccounted_kg"] += change_kg
        line["unopened_kg"] += change_kg * bool(self._move)
        before = earlier.sources if rebased is earlier.computed else earlier.sources_as(rebased)
        self._budget.add(-1, before, self._visited - 1)
        self._budget.add(1, later.sources, self._visited)

    def _adjust(self, cause: str, mass_kg: Fixed, time: int) -> None:
        line = self.line
        if mass_kg:
            line["adjustment_kg"] += mass_kg
            line["adjustments"].append(
                {"name": line["name"], "time": time, "cause": cause, "adjustment_kg": mass_kg}
            )
            add_remark(line, "adjusted")

    def _visit(self, line: str, time: int) -> "Job[Stock]":
        stock = yield from self._reader.stock_of(State(line))
        self._visited += 1
        if self._last and self._move and self._move.kind != "unopened":
            self._moved_kg += stock.mass_kg - self._last.mass_kg
        elif self._last:
            self._add_idle(self._last, stock, time)
        self._last = stock
        return stock

    def _visit_recorded(self, recorded: Recorded) -> "Job[None]":
        line, is_first = self.line, self._last is None
        stock = yield from self._visit(recorded.line, recorded.stamp["time"])
        if is_first or recorded is self.stocks[-1]:
            if _is_doubted(stock.state):
                add_remark(line, "doubtful")
            if stock.state.quality != "good":
                line["marked"] = [line["name"]]
        line["closing_kg"] = stock.mass_kg
        if is_first:
            line["opening_kg"] = stock.mass_kg
        elif recorded.is_in_run:
            line["bound_kg"] = rounded(self._budget.bound_kg(), 0)
            line["run"].append(
                {
                    "n": recorded.number,
                    "time": recorded.stamp["time"],
                    "unaccounted_kg": line["unaccounted_kg"],
                    "bound_kg": line["bound_kg"],
                }
            )

    def _enter(self, move: Move) -> "Job[None]":
        if self._move is not move:
            if self._last:
                yield from self._visit(move.before, move.opened)
            self._move = move
            if any(_is_doubted(State(state)) for state in (move.before, move.after) if state):
                add_remark(self.line, "doubtful")

    def _leave(self) -> None:
        self.line["received_kg" if self._moved_kg > 0 else "dispatched_kg"] += abs(self._moved_kg)
        self._move, self._moved_kg = None, 0

    def _add_document(self, kind: str, difference_kg: Fixed, verdict: str) -> None:
        """Each way has its own total, or a short receipt and a generous dispatch would cancel."""
        line = self.line
        line["document_difference_kg"] += difference_kg
        if kind == "receipt":
            line["short_receipts_kg"] += max(0, -difference_kg)
            line["excess_receipts_kg"] += max(0, difference_kg)
        else:
            line["short_dispatches_kg"] += max(0, -difference_kg)
            line["excess_dispatches_kg"] += max(0, difference_kg)
        if verdict != "explained":
            add_remark(line, "documents_differ")

    def _go_through(self) -> "Job[None]":
        waiting = list(self.stocks)
        for move in self.moves:
            while waiting and (not move.closed or is_before(waiting[0].stamp, move.closed)):
                if move.had_begun(waiting[0]):
                    yield from self._enter(move)
                yield from self._visit_recorded(waiting.pop(0))
            if waiting and self._last and move.closed:  # it ends within the span
                yield from self._enter(move)
                yield from self._visit(move.after, move.closed["time"])
                if move.document:
                    self._add_document(move.kind, *move.document)
            self._leave()
        for recorded in waiting:
            yield from self._visit_recorded(recorded)

    def close(self) -> "Job[Line]":
        line = self.line
        if not self.stocks:
            add_remark(line, "no_figure")
        else:
            yield from self._go_through()
            line["finding"], line["budget"] = finding(line), self._budget.rows_by_source()
        if [code for code in line["remarks"] if code in ("doubtful", "part_of_span", "no_figure")]:
            line["marked"] = [line["name"]]
        self._budget, self._last = Budget(), None  # they take much room
        return line
