"""Reads a span of the books, and draws up its balance."""

from ...calc.accuracy.bounds import rss
from ...calc.fixed import from_float, rounded, to_float
from ...calc.refusal import Refusal
from ...calc.tank_stock.standing import Shares, shares_of
from ...calc.tank_stock.steps import compute
from .. import trust
from ..calendar import is_before, is_untimed
from ..configuration import schema
from ..measuring.stock_cache import StockCache
from ..records.states import State
from ..storage.shapes import wellformed
from .account import Account, Move, blank_line, finding

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Final

    from ...calc.calibration import Table
    from ...calc.types import Job
    from ..configuration.types import TankSettings
    from ..records.types import Snapshot, Ticket
    from ..storage.types import Stamp
    from .types import Balance, Books, Found, Line, Point


_DAY_S = 86400
_NEAR = 48  # snapshots: how far from a mark a tank's first or last mass is looked for
_MOST_DAYS = 400  # in a run; beyond them the last point stands for the rest
_SUMMED: "Final" = (
    "opening_kg",
    "received_kg",
    "dispatched_kg",
    "closing_kg",
    "unaccounted_kg",
    "unopened_kg",
    "document_difference_kg",
)


def _stamp_of(record: "Snapshot | Ticket") -> "Stamp":
    stamp: Stamp = {"time": record["time"], "untimed": is_untimed(record)}
    if "order" in record:
        stamp["order"] = record["order"]
    return stamp


def _has_mass(state: State) -> bool:
    return "gross_kg" in state.figures and state.quality != "stale"


def _is_doubted(state: State) -> bool:
    return state.quality == "manual" or any(note in trust.NAMES for note in state.notes)


def _timed_from(books: "Books", number: int, step: int) -> "Job[Snapshot | None]":
    """The first snapshot that way whose time can be trusted."""
    while books.first <= number <= books.last:
        snapshot = books.snapshot(number)
        yield None
        if snapshot and not is_untimed(snapshot):
            return snapshot
        number += step
    return None


def nearest(books: "Books", time: int, known: "Snapshot | None") -> "Job[Snapshot]":
    """They are about an hour apart, so the search spreads out from where a known one points."""
    low, high, stride = books.first, books.last + 1, 1
    guess = known["n"] - (known["time"] - time) // 3600 if known else books.last
    probe, earlier, later = min(max(guess, low), books.last), None, None
    while low < high:
        probe = probe if low <= probe < high else (low + high) // 2
        found = yield from _timed_from(books, probe, 1)
        if found and found["time"] < time:
            earlier, low, probe = found, found["n"] + 1, found["n"] + stride
        else:
            later, high, probe = found, probe, probe - stride
        stride *= 2
    both = [each for each in (earlier, later) if each]
    if not both:
        raise Refusal("no_stock_records")
    return both[-1] if both[-1]["time"] - time < time - both[0]["time"] else both[0]


class _Reckoning:
    def __init__(self, books: "Books") -> None:
        self._books = books
        self.accounts: dict[tuple[int, str], Account] = {}
        self._settings: dict[str, tuple[TankSettings, Table | None]] = {}
        self._caches: dict[int, StockCache] = {}
        self._found: dict[tuple[int, str], dict[int, Found]] = {}  # by tank, then by snapshot

    def _known(self, state: State) -> "Job[tuple[TankSettings, Table | None] | None]":
        if state.settings not in self._settings:
            try:
                tank = schema.tank_settings(self._books.settings_of(state.settings))
                self._settings[state.settings] = (tank, None)
                self._settings[state.settings] = (
                    tank,
                    (yield from self._books.table_of(tank["table"] or "")),
                )
            except Refusal:
                pass
        return self._settings.get(state.settings)

    def _shares(self, state: State) -> "Job[Shares]":
        """Its mass is the one on record. Where its table is lost, so are the parts of its bound."""
        mass_kg, known = state.value("gross_kg") or 0, (yield from self._known(state))
        yield None
        if not (known and known[1]):
            return Shares(mass_kg, state.value("gross_error_pct") or 0)
        given, cache = state.given(known[0]), self._caches.setdefault(state.tank, StockCache())
        return shares_of(given, compute(known[1], given, cache.liquid(given)), mass_kg)

    def _account(self, state: State) -> "Job[Account]":
        """It goes by the name and the product of the latest state that it is asked for by."""
        key, known = (state.tank, state.identity), (yield from self._known(state))
        account = self.accounts.setdefault(key, Account(blank_line(state.tank, f"№ {state.tank}")))
        if known:
            line, tank = account.line, known[0]
            if key in self._found and line["product"] != (tank["product"] or ""):
                account.remark("product_changed")
            line["name"], line["product"] = tank["name"], tank["product"] or ""
            line["group"] = "" if tank["product"] else tank["group"]
        return account

    def _stock_in(self, number: int, keys: "list[tuple[int, str]] | None" = None) -> "Job[None]":
        """Take the masses of a snapshot: all, or those wanted, which are then no longer wanted."""
        snapshot = self._books.snapshot(number)
        yield None
        if not snapshot:
            return
        for state in [State(line) for line in snapshot["states"]]:
            key = (state.tank, state.identity)
            if keys is None or key in keys:
                if not keys:
                    yield from self._account(state)
                if _has_mass(state):
                    shares = yield from self._shares(state)
                    running = snapshot.get("transfers", {}).get(str(state.tank))
                    found = (_stamp_of(snapshot), shares, _is_doubted(state), running)
                    self._found.setdefault(key, {})[number] = found
                    if keys:
                        keys.remove(key)

    def take_stocks(self, marks: "Sequence[int]") -> "Job[None]":
        """At each mark. A tank that has no mass at an end gets the nearest one within the span."""
        for index, number in enumerate(marks):
            yield from self._stock_in(number)
            yield index / len(marks) / 2
        for start, step, pick in ((marks[0], 1, min), (marks[-1], -1, max)):
            reach = {
                key: pick(self._found.get(key) or [start + step * _NEAR]) for key in self.accounts
            }
            keys, number = [key for key in reach if reach[key] != start], start + step
            for key in keys:
                self.accounts[key].remark("part_of_span")
            while marks[0] < number < marks[-1] and keys:
                keys = [key for key in keys if step * (reach[key] - number) > 0]
                if any(step * (reach[key] - number) <= _NEAR for key in keys):
                    yield from self._stock_in(number, keys)
                number += step
        for key, found in self._found.items():
            account, numbers = self.accounts[key], sorted(found)
            account.stocks = [found[number][:2] for number in numbers]
            if found[numbers[0]][2] or found[numbers[-1]][2]:
                account.remark("doubtful")

    def _take_ticket(self, ticket: "Ticket") -> "Job[None]":
        before, after = [State(line) for line in ticket["states"]]
        account = self.accounts.get((after.tank, after.identity))
        if not (account and account.stocks):
            return
        stop = account.stocks[-1][0]
        if ticket["opened"] > stop["time"] and is_before(stop, ticket):
            return
        doubted = _is_doubted(before) or _is_doubted(after)
        move = Move(ticket["kind"], ticket["opened"], (yield from self._shares(before)), doubted)
        move.closed, move.after = _stamp_of(ticket), (yield from self._shares(after))
        move.document_difference = ticket.get("result", {}).get("document_difference_kg", "0")
        account.moves.append(move)

    def take_transfers(self, opening: "Stamp") -> "Job[None]":
        """Those that have a ticket, and then any that has none yet."""
        for ticket in self._books.tickets_after(opening):
            yield None
            try:
                if not ticket:
                    raise Refusal("damaged", file="tickets")
                with wellformed:
                    yield from self._take_ticket(ticket)
            except Refusal:
                for account in self.accounts.values():
                    account.remark("tickets_lost")
        for key, found in self._found.items():
            account, running = self.accounts[key], found[max(found)][3]
            stop, moves = account.stocks[-1][0], account.moves
            if running and not (moves and moves[-1].closed and is_before(stop, moves[-1].closed)):
                kind, opened, state = running[0], running[1], State(running[2])
                moves.append(
                    Move(kind, opened, (yield from self._shares(state)), _is_doubted(state))
                )


def _sum_of(lines: "Sequence[Line]", product: str = "", group: str = "") -> "Line":
    """The tanks' errors are independent. A tank's last point stands for it at any later time."""
    total = blank_line(0, "", product, group)
    for name in _SUMMED:
        total[name] = sum([line[name] for line in lines])
    total["remarks"] = sorted({code for line in lines for code in line["remarks"]})
    for time in sorted({point["time"] for line in lines for point in line["run"]}):
        points: list[Point] = []
        for line in lines:
            points += [point for point in line["run"] if point["time"] <= time][-1:]
        bound = rounded(from_float(rss(*[to_float(point["bound_kg"]) for point in points])), 0)
        unaccounted = sum([point["unaccounted_kg"] for point in points])
        total["run"].append({"time": time, "unaccounted_kg": unaccounted, "bound_kg": bound})
    total["bound_kg"] = total["run"][-1]["bound_kg"] if total["run"] else 0
    if any("no_figure" not in line["remarks"] for line in lines):
        total["finding"] = finding(total)
    if total["finding"] == "balanced" and any(n["finding"] in ("loss", "surplus") for n in lines):
        total["remarks"].append("tank_off")  # which a larger tank's bound would hide
    return total


def _end(books: "Books", time: int | None, number: int, step: int) -> "Job[Snapshot]":
    if time is not None:
        return (yield from nearest(books, time, books.snapshot(books.last)))
    while books.first <= number <= books.last:
        if snapshot := books.snapshot(number):
            return snapshot
        number += step
    raise Refusal("no_stock_records")


def draw_up(books: "Books", since: int | None = None, until: int | None = None) -> "Job[Balance]":
    """Between the snapshots that are nearest to those times, or else the first and the last."""
    if since is not None and until is not None and since >= until:
        raise Refusal("span_backwards")
    with wellformed:
        opening = yield from _end(books, since, books.first, 1)
        closing = yield from _end(books, until, books.last, -1)
        if opening["n"] > closing["n"] or opening["n"] == closing["n"] and books.first < books.last:
            raise Refusal("span_empty")
        marks, mark = [opening["n"]], opening
        for day in range(1, min(_MOST_DAYS, (closing["time"] - opening["time"]) // _DAY_S + 1)):
            if not is_untimed(opening):
                mark = yield from nearest(books, opening["time"] + day * _DAY_S, mark)
                marks += [mark["n"]] * (marks[-1] < mark["n"] < closing["n"])
        marks += [closing["n"]] * (closing["n"] != opening["n"])
        reckoning = _Reckoning(books)
        yield from reckoning.take_stocks(marks)
        yield from reckoning.take_transfers(_stamp_of(opening))
    tanks, keys = [], []
    for key in sorted(reckoning.accounts):
        tanks.append(line := reckoning.accounts[key].close())
        keys += [(line["product"], line["group"])] * ((line["product"], line["group"]) not in keys)
        yield None
    return {
        "opening": _stamp_of(opening),
        "closing": _stamp_of(closing),
        "tanks": tanks,
        "products": [
            _sum_of([n for n in tanks if (n["product"], n["group"]) == key], *key) for key in keys
        ],
        "depot": _sum_of(tanks),
    }
