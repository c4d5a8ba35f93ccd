"""The account of 1.4.2, which knew no adjustments. `balance.tank_account` has taken its place."""

from ...calc.fixed import Fixed, fx, rounded
from ..balance.lines import blank_line, finding
from ..calendar import is_before
from .standing import bound_kg

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..balance.types import Line, Point
    from ..storage.types import Stamp
    from .standing import Shares


__all__ = ["Account", "Move", "blank_line", "finding"]


class Move:
    """A transfer. One that is still open has neither `closed` nor `after`."""

    closed: "Stamp | None" = None
    after: "Shares | None" = None
    document_difference = "0"

    def __init__(self, kind: str, opened: int, before: "Shares", is_doubted: bool) -> None:
        self.kind, self.opened, self.before, self.is_doubted = kind, opened, before, is_doubted


class Account:
    def __init__(self, line: "Line") -> None:
        self.line = line
        self.stocks: list[tuple[Stamp, Shares]] = []
        self.moves: list[Move] = []

    def remark(self, code: str) -> None:
        self.line["remarks"] += [code] * (code not in self.line["remarks"])

    def _within(self, end: int) -> "list[tuple[Move, Shares, Shares]]":
        """The part of each transfer that lies between the first stock and that one."""
        (start, opening), (stop, closing), parts = self.stocks[0], self.stocks[end], []
        for move in self.moves:
            is_over = move.closed is not None and not is_before(stop, move.closed)
            if move.closed and not is_before(start, move.closed):
                continue
            if is_over or move.opened <= stop["time"]:
                before = opening if move.opened < start["time"] else move.before
                parts.append((move, before, move.after if is_over and move.after else closing))
        return parts

    def _point(self, end: int) -> "Point":
        """Only the changes outside the opened transfers are unaccounted for."""
        ends = [self.stocks[0][1]]
        for move, before, after in self._within(end):
            ends += [before, after] if move.kind != "unopened" else []
        ends.append(self.stocks[end][1])
        idle = [pair for pair in zip(ends[::2], ends[1::2]) if pair[0] is not pair[1]]
        return {
            "n": end,
            "time": self.stocks[end][0]["time"],
            "unaccounted_kg": sum([second.mass_kg - first.mass_kg for first, second in idle]),
            "bound_kg": rounded(bound_kg(idle), 0),
        }

    def close(self) -> "Line":
        line, last = self.line, len(self.stocks) - 1
        if last < 0:
            self.remark("no_figure")
            return line
        line["opening_kg"], line["closing_kg"] = (
            self.stocks[0][1].mass_kg,
            self.stocks[last][1].mass_kg,
        )
        for move, before, after in self._within(last):
            moved_kg: Fixed = after.mass_kg - before.mass_kg
            if move.kind == "unopened":
                line["unopened_kg"] += moved_kg
            else:
                line["received_kg" if moved_kg > 0 else "dispatched_kg"] += abs(moved_kg)
            if after is move.after:
                line["document_difference_kg"] += fx(move.document_difference)
            if move.is_doubted:
                self.remark("doubtful")
        line["run"] = [self._point(end) for end in range(1, last + 1)]
        if last:
            line["unaccounted_kg"] = line["run"][-1]["unaccounted_kg"]
            line["bound_kg"] = line["run"][-1]["bound_kg"]
        line["finding"] = finding(line)
        return line
