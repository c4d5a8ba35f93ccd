"""Finds the snapshots at which a span begins and ends, and one for each day between."""

from ...calc.refusal import Refusal
from ..calendar import is_untimed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job
    from ..records.types import Snapshot
    from .types import Books


_DAY_S = 86400
_MOST_DAYS = 400  # in a run; beyond them the last point stands for the rest
_AHEAD = 26  # snapshots: how far on a clock that was put back is looked for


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


def _is_hourly_after(books: "Books", found: "Snapshot") -> bool:
    """Whether there is one snapshot for each of the next hours, so that none has come twice.

    The very last may be a panel's live stock, which falls in the same hour as the one before.
    """
    ahead = books.snapshot(max(found["n"], min(books.last - 1, found["n"] + _AHEAD)))
    last = books.snapshot(books.last)
    if not (ahead and last and ahead["time"] <= last["time"]):
        return False
    return ahead["time"] // 3600 - found["time"] // 3600 == ahead["n"] - found["n"]


def _nearest_by_the_corrected_clock(books: "Books", time: int) -> "Job[Snapshot]":
    """A clock that is put back passes a time twice. The later pass counts, for the span that ends
    there and for the one that begins there alike."""
    found = yield from nearest(books, time, books.snapshot(books.last))
    if _is_hourly_after(books, found):
        return found
    before = found
    for number in range(found["n"] + 1, min(books.last, found["n"] + _AHEAD) + 1):
        later = books.snapshot(number)
        yield None
        if later and not is_untimed(later):
            if before["time"] < time <= later["time"] or later["time"] <= time:
                is_nearer = abs(later["time"] - time) < time - before["time"]
                found = later if is_nearer or later["time"] <= time else before
            before = later
    return found


def end_at(books: "Books", time: int | None, number: int, step: int) -> "Job[Snapshot]":
    """The snapshot nearest to a time; with none, the first that is sound from `number` on."""
    if time is not None:
        return (yield from _nearest_by_the_corrected_clock(books, time))
    while books.first <= number <= books.last:
        if snapshot := books.snapshot(number):
            return snapshot
        number += step
    raise Refusal("no_stock_records")


def ends(books: "Books", since: int | None, until: int | None) -> "Job[tuple[Snapshot, Snapshot]]":
    """The snapshots that are nearest to those times, or else the first and the last."""
    if since is not None and until is not None and since >= until:
        raise Refusal("span_backwards")
    opening = yield from end_at(books, since, books.first, 1)
    closing = yield from end_at(books, until, books.last, -1)
    if opening["n"] > closing["n"] or opening["n"] == closing["n"] and books.first < books.last:
        raise Refusal("span_empty")
    return opening, closing


def daily_marks(books: "Books", opening: "Snapshot", closing: "Snapshot") -> "Job[list[int]]":
    """The numbers of both ends, and of a snapshot for each day between them."""
    marks, mark = [opening["n"]], opening
    for day in range(1, min(_MOST_DAYS, (closing["time"] - opening["time"]) // _DAY_S + 1)):
        if not is_untimed(opening):
            mark = yield from nearest(books, opening["time"] + day * _DAY_S, mark)
            marks += [mark["n"]] * (marks[-1] < mark["n"] < closing["n"])
    return marks + [closing["n"]] * (closing["n"] != opening["n"])
