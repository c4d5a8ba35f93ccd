"""An append-only log of numbered records, each holding the checksum of the one before.

It is a folder of segments, named by their first record's number. A segment that ends in anything
but a sound record is never touched again: the log goes on in a new one. A number is never used
twice: the ledger says how many were given, and without it damage counts as all that it could hold.
"""

from ...calc.cast import cast
from ...calc.refusal import Refusal
from . import lines, salvage
from .ledger import Ledger
from .segment import HIGHEST, Segment, last_line, name_of, start_of
from .shapes import fits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from ...calc.types import Job, Record
    from ...hal.files import Files
    from .types import Entry, Extent


class Gap:
    """Records that are damaged or gone."""

    def __init__(self, first: int, last: int) -> None:
        self.first = first
        self.last = last


class Log:
    def __init__(
        self,
        files: "Files",
        folder: str,
        per_segment: int,
        keep: int | None,
        ledger: Ledger | None = None,
        least_bytes: int = 64,
    ) -> None:
        """At least the last `keep` records are kept, or all. None is under `least_bytes` long."""
        self._files = files
        self.folder = folder
        self._per_segment = per_segment
        self._keep = keep
        self._ledger = ledger or Ledger()
        self._least_bytes = least_bytes
        self._starts: list[int] = []
        self._first = 1
        self._is_open = self._appendable = False
        self._torn = ""  # a segment that holds nothing but a write of ours that failed
        self.count = 0
        self.head = ""
        self.newest: Entry | None = None  # the last record, if it is sound
        self.damaged = False
        self.on_append: Callable[[Entry], None] | None = None
        self.on_retire: Callable[[int, int], None] | None = None  # the first and the last number
        self._ledger.open_logs[folder] = self
        self._open()

    def _name(self, start: int) -> str:
        return self.folder + "/" + name_of(start)

    def _open(self) -> None:
        known = self._ledger.extents.get(self.folder)
        self._first = known["first"] if known else 1
        try:
            starts = [start_of(name) for name in self._files.names(self.folder)]
        except OSError:
            self.damaged = True
            self._ledger.findings.add("unreadable", self.folder)
            if not known:
                return  # there is no telling which numbers are free
            starts = []
        self._starts, self._is_open = [start for start in starts if start], True
        if self._starts and not (known and self._files.is_slow and self._ends_as(known)):
            self._find_end(known)
        if known:
            self.skip_to(known["count"], known["head"])
        oldest = self._starts[0] if self._starts else self.count + 1
        if known:
            self._first = min(self._first, oldest)
        elif self._keep and self.count - oldest + 1 >= self._keep:
            self._first = oldest
        self._missing(self._first, oldest - 1)
        for start, following in zip(self._starts, self._starts[1:]):
            if following - start > self._per_segment:
                self._pass_over(start, following - 1)
        self._note()

    def _ends_as(self, known: "Extent") -> bool:
        """Take the last line alone, if it is the one that the ledger knows.

        A slow board's start is shorter for that. The scrub reads the rest a few seconds later.
        """
        line = last_line(self._files, self._name(self._starts[-1]))
        try:
            record = lines.unpack(line)
        except Refusal:
            return False
        if not fits(record, {"n": int}) or record["n"] != known["count"]:
            return False
        if lines.checksum_of(line) != known["head"]:
            return False
        self.count, self.head, self.newest = known["count"], known["head"], record
        self._appendable = True
        return True

    def _find_end(self, known: "Extent | None") -> None:
        start = self._starts[-1]
        segment, self.count = Segment(self._files, self._name(start)), start - 1
        newest = b""
        for line, record in segment.records(whole=False):
            if record["n"] > self.count:
                self._missing(self.count + 1, record["n"] - 1, segment)
                self.count, newest = record["n"], line
        if newest:
            self.head, self.newest = lines.checksum_of(newest), lines.unpack(newest)
        else:
            for line, found in self.walk(self.count):
                if not isinstance(found, Gap):
                    self.head, self.newest = lines.checksum_of(line), found
        tail = segment.tail
        self._appendable = segment.ends_cleanly and not segment.unreadable
        if known and known["count"] >= self.count + tail.whole:
            last = known["count"]  # so the rest is a write that was cut short
        elif segment.unreadable:
            last = max(self.count, start + self._per_segment - 1)
        elif tail.blank_bytes or self._ledger.is_stored and not known:
            last = self.count + tail.begun - (-tail.blank_bytes // self._least_bytes)
        else:
            last = self.count + tail.whole
        self.skip_to(last, known["head"] if known and known["count"] == last else "", segment)

    def skip_to(self, count: int, head: str, segment: Segment | None = None) -> None:
        """Learn that so many numbers were given, and the last one's checksum if that is known."""
        if count > self.count:
            self._missing(self.count + 1, count, segment)
            self.count, self.head, self.newest, self._appendable = count, head, None, False
            self._note()

    def go_back_to(self, count: int) -> None:
        """Take back numbers that were skipped by mistake. No record may have one of them."""
        self._ledger.findings.take_back(self.folder, count)
        self._ledger.note_extent(self.folder, {"first": self._first, "count": count, "head": ""})
        self.count, self.head, self.newest, self.damaged = 0, "", None, False
        self._open()

    def _missing(self, first: int, last: int, segment: Segment | None = None) -> None:
        first = max(first, self._first)  # what was retired meanwhile is not lost
        if first <= last:
            code = "lost"
            if segment and (segment.newer or segment.unreadable):
                code = "newer_format" if segment.newer else "unreadable"
            self.damaged = True
            self._ledger.findings.add(code, self.folder, first, last, True)

    def report_altered(self, number: int) -> None:
        """That record is not the one that its successor remembers."""
        self.damaged = True
        self._ledger.findings.add("altered", self.folder, number, number, True)

    def _report_doubled(self, number: int) -> None:
        """Two different records have that number, so two programs have written to the log."""
        self.damaged = True
        self._ledger.findings.add("doubled", self.folder, number, number, True)

    def _pass_over(self, since: int, until: int) -> None:
        for _ in self.walk(since, until):
            pass

    def extent(self) -> "Extent":
        return {"first": self._first, "count": self.count, "head": self.head}

    def _note(self) -> None:
        self._ledger.note_extent(self.folder, self.extent())

    def first(self) -> int:
        """The oldest number that retention has not yet given up."""
        return self._first

    def share_at(self, number: int) -> float:
        """How far through the log a record is."""
        return (number - self._first) / max(1, self.count - self._first)

    def append(self, record: "Record", more: bool = False) -> "Entry":
        """Number the record, chain it and store it. A failure raises OSError and loses nothing.

        With `more` to follow at once, the ledger is written only after the last.
        """
        if not self._is_open:
            self._open()
        if not self._is_open or self.count + 1 >= HIGHEST:
            raise OSError(5)  # EIO
        entry = cast("Entry", dict(record, n=self.count + 1, prev=self.head))
        line = lines.pack(entry)
        fresh = not self._appendable or entry["n"] - self._starts[-1] >= self._per_segment
        start = entry["n"] if fresh else self._starts[-1]
        name = self._name(start)
        if not more:
            self._ledger.try_to_keep()  # up to date, it tells a torn write from a lost record
        if fresh and name != self._torn:
            salvage.set_aside(self._files, name)
        self._appendable, self._torn = (
            False,
            name * fresh,
        )  # if it fails, a segment takes the number
        self._files.write(name, (line,), append=not fresh)
        if start not in self._starts:
            self._starts.append(start)
        self.count, self.head, self.newest = entry["n"], lines.checksum_of(line), entry
        self._appendable, self._torn = True, ""
        self._note()
        while self._keep and self.can_retire(self._keep):
            self.retire()
        if not more:
            self._ledger.try_to_keep()
        if self.on_append:
            self.on_append(entry)
        return entry

    def can_retire(self, keep: int) -> bool:
        """Whether so many records would be left without the oldest segment."""
        if len(self._starts) < 2 or self.count - self._starts[1] + 1 < keep:
            return False
        return self.held_from(self._starts[1]) >= keep

    def held_from(self, number: int) -> int:
        """About how many records it holds from that one on. Skipped numbers do not count."""
        ends = self._starts[1:] + [self.count + 1]
        sizes = [
            min(end, start + self._per_segment) - max(start, number)
            for start, end in zip(self._starts, ends)
        ]
        return sum([size for size in sizes if size > 0])

    def segment_starts(self) -> list[int]:
        return list(self._starts)

    def retire(self) -> int:
        """Give up the oldest segment, and return the bytes freed. A damaged one is kept aside."""
        start, findings = self._starts.pop(0), self._ledger.findings
        name, self._first = self._name(start), self._starts[0]
        damaged = findings.touch(self.folder, start, self._first - 1)
        findings.retired(self.folder, self._first)
        if self.on_retire:
            self.on_retire(start, self._first - 1)
        self._note()
        self._ledger.try_to_keep()  # first, or a power cut would make a loss of it
        size = salvage.size_of(self._files, name)
        try:
            if damaged:
                salvage.set_aside(self._files, name)
            else:
                self._files.remove(name)
                return size
        except OSError:
            pass  # the next start finds it, and tries again
        return 0

    def walk(self, since: int = 0, until: int = HIGHEST) -> "Iterator[tuple[bytes, Entry | Gap]]":
        """Every number in order: a sound record with its line, or a gap, which is also reported.

        It begins at the oldest that is kept, unless it is asked for a span that has an end.
        """
        number = max(since, self._first if until == HIGHEST else 1)
        until, head = min(until, self.count), None
        starts = list(self._starts)
        segment: Segment | None = None
        for start, following in zip(starts, starts[1:] + [HIGHEST]):
            if following <= number or start > until:
                continue
            before, segment = segment, Segment(self._files, self._name(start))
            checksums: dict[int, str] = {}
            for line, record in segment.records(number, min(until, following - 1)):
                if record["n"] > number:
                    self._missing(number, record["n"] - 1, before if number < start else segment)
                    yield b"", Gap(number, record["n"] - 1)
                elif record["n"] < number:
                    if checksums.get(record["n"]) not in (None, lines.checksum_of(line)):
                        self._report_doubled(record["n"])
                    continue
                elif head not in (None, record["prev"]) and record["prev"]:
                    self.report_altered(number - 1)
                number, head = record["n"] + 1, lines.checksum_of(line)
                checksums[record["n"]] = head
                yield line, record
        if number <= until:
            self._missing(number, until, segment)
            yield b"", Gap(number, until)

    def scan(self, since: int = 0) -> "Iterator[tuple[bytes, Entry | None]]":
        """Each line from record `since` on, with its record, or with None for a gap."""
        for line, found in self.walk(since):
            yield line, None if isinstance(found, Gap) else found

    def records(self, since: int = 0, until: int = HIGHEST) -> "Iterator[Entry]":
        """The sound records; meeting a gap sets `damaged`."""
        for _, found in self.walk(since, until):
            if not isinstance(found, Gap):
                yield found

    def record(self, number: int) -> "Entry | None":
        """None if it is lost. It reads no further than that record, which `before` does."""
        start = max([start for start in self._starts if start <= number] or [0])
        if start and number <= self.count:
            found = Segment(self._files, self._name(start)).record(number)
            if found:
                return found
        for found in self.before(number + 1, 1):  # this also mends a line, or reports its loss
            return found
        return None

    def before(self, end: int, most: int) -> "list[Entry]":
        """Up to `most` records numbered below `end`, newest first."""
        return list(self.records(end - most, end - 1))[::-1]

    def verify(self) -> "Job[int]":
        """Follow the whole chain; refuses at the first record that is damaged, gone or changed."""
        head = None
        for line, found in self.walk():
            if isinstance(found, Gap):
                raise Refusal("chain_broken", value=found.first)
            if head not in (None, found["prev"]):
                raise Refusal("chain_broken", value=found["n"])
            head = lines.checksum_of(line)
            yield None
        return self.count
