"""A day's account: its balance, in the compact form that outlives the hourly records."""

from ...calc.fixed import ONE, scaled
from ..storage.shapes import wellformed
from . import day_errors
from .lines import MARKED, SUMMED
from .moves import Recorded

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job
    from ..records.types import Snapshot
    from .tank_account import TankAccount
    from .types import Books, Day, DayEnd, DayPart, Line


def _end_of(snapshot: "Snapshot") -> "DayEnd":
    return {"n": snapshot["n"], "time": snapshot["time"], "untimed": bool(snapshot.get("untimed"))}


def _adjustments_by_cause(line: "Line") -> list[tuple[str, int, int]]:
    found: dict[str, tuple[str, int, int]] = {}
    for each in line["adjustments"]:
        cause, time, mass_kg = found.get(each["cause"], (each["cause"], each["time"], 0))
        found[cause] = cause, time, mass_kg + scaled(each["adjustment_kg"], 0)
    return [found[cause] for cause in sorted(found)]


def _stored_key(key: object) -> int:
    """Of an internal transfer: its ticket's number, or while it is open its time with a minus.

    A transfer that the tank has for only a part of the span gets 0.
    """
    return key if isinstance(key, int) else -key[1] if isinstance(key, tuple) else 0


def _part(account: "TankAccount", other: "TankAccount", place: int) -> "DayPart":
    """`other` is the account with transit, or the same one if it has no internal transfer."""
    line, transit = account.parts[place], None
    masses = [scaled(line[name], 0) for name in SUMMED]
    while masses and not masses[-1]:
        masses.pop()
    if keys := account.internal_keys[place]:
        errors = day_errors.packed(other.budgets[place], other.visited)
        transit = other.parts[place]["transit_kg"] // ONE, errors, [_stored_key(k) for k in keys]
    return (
        (line["name"], line["product"], line["group"]),
        masses,
        " ".join(line["remarks"] + [MARKED] * len(line["marked"])),
        _adjustments_by_cause(line),
        day_errors.packed(account.budgets[place], account.visited),
        transit,
    )


def _as_snapshot(stock: Recorded, tank: int) -> "Snapshot":
    snapshot: Snapshot = {"n": stock.number, "states": [stock.line], "shift": False}
    snapshot.update(stock.stamp)  # type: ignore[typeddict-item]
    if stock.running:
        snapshot["transfers"] = {str(tank): stock.running}
    return snapshot


def account_of(
    books: "Books", opening: "Snapshot", closing: "Snapshot", before: "Day | None"
) -> "Job[Day]":
    """A tank that had no mass at the end of the day `before` goes on from its last one.

    So nothing that happens between two days is left out of both.
    """
    from .reckoning import reckon  # here, or the imports would nest too deep

    day: Day = {"opening": _end_of(opening), "closing": _end_of(closing), "tanks": {}}
    follows = before and before["closing"]["n"] == opening["n"]
    with wellformed:
        carried = before.get("carried", {}) if before and follows else {}
        for key, account in (yield from reckon(books, opening, closing, carried.values())):
            name, other = f"{key[0]} {key[1]}", (yield from account.close_both_ways())
            day["tanks"][name] = [_part(account, other, n) for n in range(len(account.parts))]
            if account.stocks and account.stocks[-1].number != closing["n"]:
                day.setdefault("carried", {})[name] = _as_snapshot(account.stocks[-1], key[0])
    return day
