"""A running panel's books, which end with its live stock, and the spans that people ask for."""

from ...calc.cast import cast
from ...hal.clock import to_unix
from ..calendar import is_before, to_calendar
from ..storage.log import Gap

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ...calc.calibration import Table
    from ...calc.types import Job, Texts
    from ..records.types import Snapshot, Ticket
    from ..storage.log import Log
    from ..storage.types import Stamp
    from .types import Balance, Site


SPANS = ("shift", "last_shift", "day", "last_day", "month", "last_month", "year", "last_year")
_DAY_S = 86400
_MOST_HELD = 8
_SHORT_S = 2 * _DAY_S


def first_after(log: "Log", stamp: "Stamp") -> int:
    """The number of the first record that may be later. One that is lost may be."""
    low, high, starts = log.first(), log.count + 1, log.segment_starts()
    while low < high:
        middle = (low + high) // 2
        middle = max([n for n in starts if low < n <= middle] or [middle])  # it is quick to read
        found = log.record(middle)
        if found and not is_before(stamp, found):
            low = middle + 1
        else:
            high = middle
    return low


class PanelBooks:
    def __init__(self, site: "Site") -> None:
        self._site, history = site, site.history
        self._snapshots, self._tickets = history.log("snapshots"), history.log("tickets")
        self.first, self.last = self._snapshots.first(), self._snapshots.count + 1
        self._read: dict[int, Snapshot | None] = {}  # the search for an end comes back to some
        self._live = site.snapshots.of_now()
        self._live.update(
            {"n": self.last, "time": site.clock.now(), "order": history.timeline.order}
        )
        self._live["untimed"] = not history.timeline.is_trusted()

    def settings_of(self, checksum: str) -> "Texts":
        for tank in self._site.scanner.tanks.values():
            if tank.checksum == checksum:
                return tank.texts
        return self._site.history.blobs.get_settings(checksum)

    def snapshot(self, number: int) -> "Snapshot | None":
        if number == self.last:
            return self._live
        if number not in self._read:
            if len(self._read) >= _MOST_HELD:
                self._read.clear()
            self._read[number] = cast("Snapshot | None", self._snapshots.record(number))
        return self._read[number]

    def tickets_after(self, stamp: "Stamp") -> "Iterator[Ticket | None]":
        log = self._tickets
        first = first_after(log, stamp)
        may_lack = first == log.first() > 1  # older ones have given way
        findings = self._site.history.health.ledger.findings
        for _, found in log.walk(first):
            if isinstance(found, Gap):
                order = findings.found_at(log.folder, found.first, found.last)
                may_lack = may_lack or order is None or order > stamp.get("order", 0)
                continue
            if is_before(stamp, found):
                yield from [None] * may_lack + [cast("Ticket", found)]
            may_lack = False
        yield from [None] * may_lack
        yield from cast(
            "list[Ticket]", list(self._site.history.journal.backlogs["tickets"].waiting)
        )

    def table_of(self, checksum: str) -> "Job[Table]":
        for tank in self._site.scanner.tanks.values():
            if tank.table and tank.settings["table"] == checksum:
                return tank.table
        return (yield from self._site.history.blobs.get_table(checksum))


def day_start_s(site: "Site") -> int:
    """How long after midnight in UTC the site's day begins."""
    return 3600 * site.settings.options["shift_start_h"] - site.site_time.local(0)


def span_of(site: "Site", name: str) -> tuple[int, int | None]:
    """One of `SPANS`. A day begins with its first shift; a span that is under way has no end."""
    options, shift_s = site.settings.options, day_start_s(site)
    now = site.clock.now() - shift_s  # by a clock whose midnight is that start
    if name.endswith("year"):
        year = to_calendar(now)[0]
        start, before = to_unix(year, 1, 1, 0, 0, 0), to_unix(year - 1, 1, 1, 0, 0, 0)
    elif name.endswith("month"):
        year, month = to_calendar(now)[:2]
        start = to_unix(year, month, 1, 0, 0, 0)
        before = to_unix(year - (month == 1), (month - 2) % 12 + 1, 1, 0, 0, 0)
    else:
        length = _DAY_S if name.endswith("day") else 3600 * int(options["shift_length"])
        start = now - now % length
        before = start - length
    return (
        (before + shift_s, start + shift_s) if name.startswith("last_") else (start + shift_s, None)
    )


def balance(site: "Site", since: int | None, until: int | None) -> "Job[Balance]":
    """A short span is reckoned from the hourly records, if they still reach back to it."""
    from .reckoning import draw_up  # here, or the imports of a screen would nest too deep
    from .totals import compare_with_asked

    books, now = PanelBooks(site), site.clock.now()
    end = None if until is None else min(until, now)
    if since is not None and since < (end or now):
        oldest = books.snapshot(books.first)
        if (end or now) - since > _SHORT_S or not oldest or since < oldest["time"]:
            if found := (yield from site.days.bookkeeper(books).balance(since, until)):
                compare_with_asked(found, since, end)
                return found
    return (yield from draw_up(books, since, until, now))
