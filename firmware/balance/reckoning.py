"""Reads a span of the books, and draws up its balance."""

# What it stands on comes first, from the bottom up, so that the imports do not nest.
# isort: off
from ...calc.accuracy import budget  # noqa: F401
from ...calc.tank_stock import sources  # noqa: F401
from ..records import resampling  # noqa: F401
from . import adjustments  # noqa: F401

# isort: on
from ...calc.refusal import Refusal
from ..calendar import is_before
from ..records import versions
from ..records.states import State
from ..storage.shapes import wellformed
from .lines import add_remark, blank_line
from .moves import Move, Recorded, stamp_of
from .span_ends import daily_marks, ends, nearest
from .stocks import StockReader
from .tank_account import TankAccount
from .totals import Part, balance_of, compare_with_asked

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from ...calc.types import Job
    from ..records.types import Snapshot, Ticket
    from ..storage.types import Stamp
    from .types import Balance, Books, TankKey


__all__ = ["draw_up", "nearest", "reckon"]

_NEAR = 48  # snapshots: how far from a mark a tank's first or last mass is looked for


def _has_mass(state: State) -> bool:
    return "gross_kg" in state.figures and state.quality != "stale"


def _settings_named(recorded: Recorded) -> str:
    return recorded.line.split(";", 2)[1]


class _Reckoning:
    def __init__(self, books: "Books") -> None:
        self._books = books
        self._reader = StockReader(books)
        self.accounts: dict[TankKey, TankAccount] = {}
        self._found: dict[TankKey, dict[int, Recorded]] = {}  # by the snapshot's number

    def _name_account(self, state: State) -> None:
        """It goes by the name and the product of the latest state that it is given."""
        key, tank = (state.tank, state.identity), self._reader.settings_of(state)
        if key not in self.accounts:
            self.accounts[key] = TankAccount(
                blank_line(state.tank, f"№ {state.tank}"), self._reader
            )
        if tank:
            line = self.accounts[key].line
            if key in self._found and line["product"] != (tank["product"] or ""):
                add_remark(line, "product_changed")
            line["name"], line["product"] = tank["name"], tank["product"] or ""
            line["group"] = "" if tank["product"] else tank["group"]

    def _stocks_in(self, number: int, is_mark: bool = False) -> "Job[dict[TankKey, Recorded]]":
        """The states of a snapshot that have a mass."""
        snapshot, found = self._books.snapshot(number), {}
        for line in snapshot["states"] if snapshot else ():
            yield None
            state = State(line)
            if is_mark:
                self._name_account(state)
            if snapshot and _has_mass(state):
                found[state.tank, state.identity] = Recorded(snapshot, line, state.tank)
        return found

    def _keep(self, key: "TankKey", recorded: Recorded) -> None:
        self._found.setdefault(key, {}).setdefault(recorded.number, recorded)

    def _take_nearest(self, marks: "Sequence[int]", step: int) -> "Job[None]":
        """A tank that has no mass at one end gets the nearest one within the span."""
        start, pick = (marks[0], min) if step > 0 else (marks[-1], max)
        reach = {key: pick(self._found.get(key) or [start + step * _NEAR]) for key in self.accounts}
        keys, number = [key for key in reach if step * (reach[key] - start) > 0], start + step
        for key in keys:
            add_remark(self.accounts[key].line, "part_of_span")
        while marks[0] < number < marks[-1] and keys:
            keys = [key for key in keys if step * (reach[key] - number) > 0]
            if any(step * (reach[key] - number) <= _NEAR for key in keys):
                found = yield from self._stocks_in(number)
                for key in [key for key in keys if key in found]:
                    self._keep(key, found[key])
                    keys.remove(key)
            number += step

    def _take_changes(self) -> "Job[None]":
        """Where a tank's settings have changed, take the stocks just before and just after."""
        stretches: dict[tuple[int, int], dict[TankKey, Recorded]] = {}
        for key, found in self._found.items():
            numbers = sorted(found)
            for first, last in zip(numbers, numbers[1:]):
                if _settings_named(found[first]) != _settings_named(found[last]):
                    stretches.setdefault((first, last), {})[key] = found[first]
        for (first, last), latest in stretches.items():
            for number in range(first + 1, last + 1):
                found_now = yield from self._stocks_in(number)
                for key in [key for key in latest if key in found_now]:
                    found_now[key].is_in_run = False
                    if _settings_named(latest[key]) != _settings_named(found_now[key]):
                        self._keep(key, latest[key])
                        self._keep(key, found_now[key])
                    latest[key] = found_now[key]

    def take_stocks(self, marks: "Sequence[int]", carried: "Iterable[Snapshot]") -> "Job[None]":
        for index, number in enumerate(marks):
            for key, recorded in (yield from self._stocks_in(number, True)).items():
                self._keep(key, recorded)
            yield index / len(marks) / 3
        for snapshot in carried:
            state = State(snapshot["states"][0])
            if (key := (state.tank, state.identity)) in self.accounts:
                self._keep(key, Recorded(snapshot, snapshot["states"][0], state.tank))
        yield from self._take_nearest(marks, 1)
        yield from self._take_nearest(marks, -1)
        yield from self._take_changes()
        for key, found in self._found.items():
            self.accounts[key].stocks = [found[number] for number in sorted(found)]

    def _take_ticket(self, ticket: "Ticket") -> None:
        """A correction takes the place of what it replaces."""
        if replaced := ticket.get("replaces"):
            for each in self.accounts.values():
                each.moves = [move for move in each.moves if move.key not in replaced]
        for side in versions.sides_of(ticket):
            _, after = [State(line) for line in side["states"]]
            account = self.accounts.get((after.tank, after.identity))
            if account and account.stocks:
                move, last = (
                    Move((side["kind"], side["opened"], side["states"][0])),
                    account.stocks[-1],
                )
                move.close(ticket, side)
                if not is_before(last.stamp, side["closed"]) or move.had_begun(last):
                    place = len(account.moves)
                    while place and is_before(
                        side["closed"], account.moves[place - 1].closed or {}
                    ):
                        place -= 1
                    account.moves.insert(place, move)

    def take_transfers(self, opening: "Stamp", closing: "Stamp") -> "Job[None]":
        """Those that have a ticket, and then any that has none yet.

        A ticket that is lost from after the closing casts no doubt on the span.
        """
        for account in self.accounts.values():
            if account.stocks[1:] and is_before(account.stocks[0].stamp, opening):
                opening = account.stocks[0].stamp
        is_past = False
        for record in self._books.tickets_after(opening):
            yield None
            try:
                if not record:
                    raise Refusal("damaged", file="tickets")
                with wellformed:
                    is_past = is_before(closing, record)
                    self._take_ticket(versions.ticket_of(record))
            except Refusal:
                for account in () if is_past else self.accounts.values():
                    add_remark(account.line, "tickets_lost")
        for account in self.accounts.values():
            for move in account.moves:
                move.give_sample(account.stocks)
            if account.stocks and (running := account.stocks[-1].running):
                closed = account.moves[-1].closed if account.moves else None
                if not (closed and is_before(account.stocks[-1].stamp, closed)):
                    account.moves.append(Move(running))
            account.moves = [
                move
                for move in account.moves
                if move.kind != "cancelled"
                and not (move.closed and is_before(move.closed, opening))
            ]


def reckon(
    books: "Books", opening: "Snapshot", closing: "Snapshot", carried: "Iterable[Snapshot]" = ()
) -> "Job[list[tuple[TankKey, TankAccount]]]":
    """Each tank's account, ready to be closed. `carried` are stocks from before the opening."""
    reckoning = _Reckoning(books)
    yield from reckoning.take_stocks((yield from daily_marks(books, opening, closing)), carried)
    yield from reckoning.take_transfers(stamp_of(opening), stamp_of(closing))
    return [(key, reckoning.accounts[key]) for key in sorted(reckoning.accounts)]


def draw_up(
    books: "Books", since: int | None = None, until: int | None = None, now: int | None = None
) -> "Job[Balance]":
    """Between the snapshots that are nearest to those times, or else the first and the last.

    A running panel gives `now`, since no record can be expected of later.
    """
    tanks = []
    with wellformed:
        opening, closing = yield from ends(books, since, until)
        accounts = yield from reckon(books, opening, closing)
        for _, account in accounts:
            other = yield from account.close_both_ways()
            sides = zip(account.parts, other.parts, account.internal_keys)
            tanks.append([Part(*each) for each in sides])
            account.budgets.clear()  # they take much room
            yield (1 + 2 * len(tanks) / len(accounts)) / 3
    found = balance_of(stamp_of(opening), stamp_of(closing), tanks)
    compare_with_asked(found, since, min(until, now) if until and now else until)
    return found
