"""Keeps the accounts of the days up to date, and draws up a long span's balance from them."""

# What it stands on comes first, from the bottom up, so that the imports do not nest.
# isort: off
from ...calc.accuracy import budget  # noqa: F401
from ..records import resampling  # noqa: F401

# isort: on
from ...calc.cast import cast
from ...calc.refusal import Refusal
from ..calendar import is_untimed
from ..records import versions
from ..storage.shapes import wellformed
from . import days
from .day_files import DayFiles
from .day_sum import DaySum
from .journal import PanelBooks, day_start_s
from .span_ends import end_at

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job
    from ..records.types import Snapshot
    from .types import Balance, Day, Site


ACCOUNTED = "accounted_tickets"  # the ledger's note of the last one that the accounts have seen
_DAY_S, _HALF_HOUR_S = 86400, 1800
_LONGEST_DAY = 48  # hourly records: a day ends there, whatever the clock does
_MOST_POINTS = 62  # in a run


class Bookkeeper:
    def __init__(self, site: "Site", books: PanelBooks | None = None) -> None:
        self._site = site
        self._history = site.history
        self._files = DayFiles(site.board.files, site.history.folder)
        self._books = books or PanelBooks(site)
        self._last_ticket = site.history.log("tickets").count
        self._late: list[tuple[int, int]] = []  # each ticket's number, and when its transfer began

    def _find_late_tickets(self) -> "Job[None]":
        """Those that may change a day which is over: corrections, and unopened movements."""
        first = self._history.health.ledger.noted(ACCOUNTED) + 1
        for record in self._history.log("tickets").records(first):
            yield None
            try:
                with wellformed:
                    ticket = versions.ticket_of(record)
                    if "correction" in ticket or ticket["kind"] == "unopened":
                        opened = min([int(side["opened"]) for side in versions.sides_of(ticket)])
                        self._late.append((ticket["n"], opened))
            except Refusal:
                pass  # the day that it belongs to says that a ticket is lost

    def _between(self, first: int, last: int, before: "Day | None") -> "Job[Day | None]":
        """From the hourly records of those numbers; None if either is gone."""
        books = self._books
        opening = books.snapshot(first) if books.first <= first < last else None
        closing = books.snapshot(last) if opening else None
        if not (opening and closing):
            return None
        return (yield from days.account_of(books, opening, closing, before))

    def _corrected(self, day: "Day", before: "Day | None") -> "Job[Day]":
        """The day itself, unless a later ticket may have changed it."""
        end = day["closing"]["time"]
        if not any(number > day["tickets"] and opened < end for number, opened in self._late):
            return day
        new = yield from self._between(day["opening"]["n"], day["closing"]["n"], before)
        if not new:
            new = day.copy()
            new["outdated"] = True
        new["day"], new["tickets"] = day["day"], self._last_ticket
        return new

    def _amend_days(self) -> "Job[None]":
        yield from self._find_late_tickets()
        if self._late:
            earliest, before = min([opened for _, opened in self._late]), None
            for day in self._files.since(earliest - 2 * _DAY_S, self._site.clock.now()):
                yield None
                if day:
                    before = yield from self._corrected(day, before)
                    if before is not day:
                        self._files.amend(day, before)
        self._history.health.ledger.note(ACCOUNTED, self._last_ticket)

    def _ends_of_day(self, number: int) -> "Job[tuple[int, int] | None]":
        """The first hourly record from that number on, and the first of the next day."""
        start_s, opening = day_start_s(self._site) - _HALF_HOUR_S, None
        for record in self._history.log("snapshots").records(number):
            yield None
            snapshot = cast("Snapshot", record)
            if snapshot["n"] >= self._books.last:
                break
            opening = opening or snapshot
            dates = [(each["time"] - start_s) // _DAY_S for each in (opening, snapshot)]
            is_next = dates[0] != dates[1] and not is_untimed(snapshot)
            if is_next or snapshot["n"] - opening["n"] >= _LONGEST_DAY:
                return opening["n"], snapshot["n"]
        return None

    def catch_up(self) -> "Job[None]":
        """Raises OSError if an account cannot be stored."""
        yield from self._amend_days()
        before = self._files.newest()
        number = before["closing"]["n"] if before else 1
        while ends := (yield from self._ends_of_day(number)):
            number = ends[1]
            try:
                day = yield from self._between(ends[0], ends[1], before)
            except Refusal:
                continue  # its records make no sense, so it will be lacking
            if day:
                day["day"], day["tickets"] = before["day"] + 1 if before else 0, self._last_ticket
                self._files.add(day)
                before = day

    def _hourly_end(self, time: int | None, oldest: "Snapshot") -> "Job[int]":
        """The number of the hourly record at that time; 0 if those records begin later."""
        if time is not None and time < oldest["time"] - _HALF_HOUR_S:
            return 0
        return (yield from end_at(self._books, time, self._books.last, -1))["n"]

    def _add_hours(self, total: DaySum, first: int, last: int) -> "Job[None]":
        """What lies between the days so far, or else the hourly record `first`, and `last`."""
        first = total.last["closing"]["n"] if total.last else first
        if day := (yield from self._between(max(first, self._books.first), last, total.last)):
            yield from total.add(day)

    def balance(self, since: int, until: int | None) -> "Job[Balance | None]":
        """None if the span holds no stored day. Where the hourly records are gone, it begins and
        ends at the nearest end of a day."""
        books, now = self._books, self._site.clock.now()
        end = now if until is None else min(until, now)
        oldest = yield from end_at(books, None, books.first, 1)
        first = yield from self._hourly_end(since, oldest)
        last = yield from self._hourly_end(until, oldest)
        total, before = DaySum(1 + (end - since) // _DAY_S // _MOST_POINTS), None
        yield from self._find_late_tickets()
        for day in self._files.since(since, now):
            if not day:
                yield None
                continue
            opening, closing = day["opening"], day["closing"]
            middle = (opening["time"] + closing["time"]) // 2
            if closing["n"] > last if last and opening["n"] >= books.first else middle >= end:
                break
            if opening["n"] >= first if first else middle >= since:
                yield from self._add_hours(total, first or opening["n"], opening["n"])
                with wellformed:
                    yield from total.add((yield from self._corrected(day, before)))
                yield (closing["time"] - since) / max(1, end - since)
            before = day
        if not total.last:
            return None
        yield from self._add_hours(total, first, last)
        with wellformed:
            return (yield from total.balance())
