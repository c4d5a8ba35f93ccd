"""One tank's account: its stocks and its transfers, gone through in the order that they came.

Each change from one stock to the next is within an opened transfer, or else it is an adjustment
and a remainder that is unaccounted for. The order is the journal's own, and not the clock's.
"""

from ...calc.accuracy.budget import Budget
from ...calc.fixed import Fixed, rounded
from ...calc.refusal import Refusal
from .. import trust
from ..calendar import is_before
from ..records.states import State
from .adjustments import Adjusted
from .lines import add_remark, blank_line, conclude

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job
    from .moves import Move, Recorded
    from .stocks import Stock, StockReader
    from .types import Line


_MOVING = ("receipt", "dispatch", "through", "internal")  # the product's mass is meant to change


def _is_doubted(state: State) -> bool:
    return state.quality == "manual" or any(note in trust.NAMES for note in state.notes)


class TankAccount:
    """`parts` has a line for each product that the tank held in turn.

    `with_transit`, an internal transfer is no movement. Summed over both its tanks, what is then
    unaccounted for is what was lost between them, and the bound has the errors of both.
    """

    def __init__(self, line: "Line", reader: "StockReader", with_transit: bool = False) -> None:
        self.line = line
        self.parts = [line]
        self.stocks: list[Recorded] = []
        self.moves: list[Move] = []
        self.internal_keys: list[list[object]] = [[]]  # of each part's internal transfers
        self._with_transit = with_transit
        self._reader = reader
        self.budgets: list[Budget] = []  # of each part that has ended
        self._budget = Budget()
        self._last: Stock | None = None
        self.visited = 0  # stocks; it tells the errors of one from those of another
        self._move: Move | None = None
        self._moved_kg: Fixed = 0

    def _add_idle(self, earlier: "Stock", later: "Stock", time: int) -> None:
        line, change_kg = self.line, later.mass_kg - earlier.mass_kg
        try:
            adjusted = Adjusted(earlier, later)
            causes, rebased = adjusted.causes, adjusted.rebased
        except Refusal:  # there are no common readings to compute both ways from
            if not self._move or self._move.kind == "product_change":
                self._adjust("other", change_kg, time)
                return
            add_remark(line, "doubtful")
            causes, rebased = [], earlier.computed
        for cause, mass_kg in causes:
            self._adjust(cause, mass_kg, time)
            change_kg -= mass_kg
        line["unaccounted_kg"] += change_kg
        kind = self._move.kind if self._move else ""
        line["unopened_kg"] += change_kg * (kind == "unopened")
        line["drained_kg"] += change_kg * (kind == "water")
        before = earlier.sources if rebased is earlier.computed else earlier.sources_as(rebased)
        self._budget.add(-1, before, self.visited - 1)
        self._budget.add(1, later.sources, self.visited)

    def _add_moved(self, move: "Move", earlier: "Stock", later: "Stock") -> None:
        change_kg = later.mass_kg - earlier.mass_kg
        self._moved_kg += change_kg
        if move.kind == "through":
            add_remark(self.line, "not_separated")
        if move.kind == "internal":
            self.internal_keys[-1] += [move.key] * (move.key not in self.internal_keys[-1])
            if move.is_disputed:
                add_remark(self.line, "tanks_differ")
        if move.kind == "internal" and self._with_transit:
            self.line["unaccounted_kg"] += change_kg
            self.line["transit_kg"] += change_kg
            self._budget.add(-1, earlier.sources, self.visited - 1)
            self._budget.add(1, later.sources, self.visited)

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
        self.visited += 1
        if self._last and self._move and self._move.kind in _MOVING:
            self._add_moved(self._move, self._last, stock)
        elif self._last:
            self._add_idle(self._last, stock, time)
        self._last = stock
        return stock

    def _visit_recorded(self, recorded: "Recorded") -> "Job[None]":
        line, is_first = self.line, self._last is None
        state = yield from self._reader.with_sample(recorded.line, recorded.sample)
        stock = yield from self._visit(state, recorded.stamp["time"])
        if is_first or recorded is self.stocks[-1]:
            if _is_doubted(stock.state):
                add_remark(line, "doubtful")
            if self._move and self._move.kind == "internal" and "part_of_span" in line["remarks"]:
                self.internal_keys[-1].append(stock)  # it has no pair: the other tank counts more
            if stock.state.quality != "good":
                line["marked"] = [line["name"]]
        line["closing_kg"] = stock.mass_kg
        if is_first:
            line["opening_kg"] = stock.mass_kg
        elif recorded.is_in_run:
            self._add_point(recorded)

    def _add_point(self, recorded: "Recorded") -> None:
        line = self.line
        line["bound_kg"] = rounded(self._budget.bound_kg(), 0)
        line["run"].append(
            {
                "n": recorded.number,
                "time": recorded.stamp["time"],
                "unaccounted_kg": line["unaccounted_kg"],
                "bound_kg": line["bound_kg"],
            }
        )

    def _end_part(self) -> None:
        line = self.line
        line["budget"] = self._budget.rows_by_source()
        if "tickets_lost" in line["remarks"]:
            line["unticketed_kg"] = line["unaccounted_kg"]
        self.budgets.append(self._budget)
        self._budget = Budget()

    def _change_product(self, move: "Move", heel: "Stock", following: "Recorded") -> None:
        """What is left in the tank leaves the old product's line, and opens the new one's."""
        old = self.line
        new = blank_line(old["number"], old["name"], old["product"], old["group"])
        old["product"] = move.from_product
        old["group"] = "" if move.from_product or not heel.tank else heel.tank["group"]
        add_remark(old, "product_changed")
        new["remarks"] = list(old["remarks"])
        old["closing_kg"], old["regraded_kg"] = 0, old["regraded_kg"] - heel.mass_kg
        new["regraded_kg"] = heel.mass_kg
        self._add_point(following)
        self._end_part()
        self.line = new
        self.parts.append(new)
        self.internal_keys.append([])

    def _enter(self, move: "Move") -> "Job[None]":
        if self._move is not move:
            if self._last:
                yield from self._visit(move.before, move.opened)
            self._move = move
            if any(_is_doubted(State(state)) for state in (move.before, move.after) if state):
                add_remark(self.line, "doubtful")

    def _leave(self) -> None:
        line, moved_kg = self.line, self._moved_kg
        if self._move and self._move.kind == "internal":
            line["moved_in_kg" if moved_kg > 0 else "moved_out_kg"] += abs(moved_kg)
        else:
            line["received_kg" if moved_kg > 0 else "dispatched_kg"] += abs(moved_kg)
        self._move, self._moved_kg = None, 0

    def _add_document(self, kind: str, difference_kg: Fixed, verdict: str) -> None:
        """Each way has its own total, or a short receipt and a generous dispatch would cancel."""
        line = self.line
        line["document_difference_kg"] += difference_kg
        if kind in ("receipt", "through"):  # there, less product than the documents say is short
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
                if move.kind == "product_change":
                    self._change_product(move, self._last, waiting[0])
                yield from self._visit(move.after, move.closed["time"])
                self.line["received_kg"] += move.passed_kg
                self.line["dispatched_kg"] += move.passed_kg
                if move.document:
                    self._add_document(move.kind, *move.document)
            self._leave()
        for recorded in waiting:
            yield from self._visit_recorded(recorded)

    def close(self) -> "Job[list[Line]]":
        if not self.stocks:
            add_remark(self.line, "no_figure")
        else:
            yield from self._go_through()
        self._end_part()
        for line in self.parts:
            conclude(line)
        self._last = None  # it takes much room
        return self.parts

    def close_both_ways(self) -> "Job[TankAccount]":
        """Returns the account with transit, which is this one if it has no internal transfer."""
        other = self.with_transit()
        yield from self.close()
        if not any(self.internal_keys):
            return self
        yield from other.close()
        return other

    def with_transit(self) -> "TankAccount":
        """The same account once more, to be counted the other way. Call it before `close`."""
        line = self.line
        copy = blank_line(line["number"], line["name"], line["product"], line["group"])
        copy["remarks"] = list(line["remarks"])
        other = TankAccount(copy, self._reader, with_transit=True)
        other.stocks, other.moves = self.stocks, self.moves
        return other
