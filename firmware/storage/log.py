"""An append-only log of numbered records, each holding the checksum of the one before.

It is a folder of segments, named by their first record's number. A segment that ends in a
torn write is never touched again: the log goes on in a new one.
"""

from ...calc.cast import cast
from ...calc.refusal import Refusal
from . import lines

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ...calc.types import Job, Record
    from ...hal.files import Files
    from .types import Entry


def _segment(number: int) -> str:
    return f"{number:09d}.log"


def _unpack(line: bytes) -> "Entry | None":
    """A line whose only damage is its line end still holds its record."""
    return cast("Entry | None", lines.unpack(line) or lines.unpack(line[:-1]))


class Log:
    def __init__(self, files: "Files", folder: str, per_segment: int, keep: int | None) -> None:
        """At least the last `keep` records are kept; None keeps them all."""
        self._files = files
        self.folder = folder
        self._per_segment = per_segment
        self._keep = keep
        self._starts = [
            int(n[:9]) for n in files.names(folder) if n[:9].isdigit() and n[9:] == ".log"
        ]
        self.count = 0
        self.head = ""
        self.damaged = False
        self._appendable = False
        self._find_end()

    def _lines(self, start: int) -> "Iterator[bytes]":
        with self._files.open(self.folder + "/" + _segment(start)) as file:
            yield from file

    def _find_end(self) -> None:
        for start in reversed(self._starts):
            self.count = max(self.count, start - 1)
            line = b""
            for number, line in enumerate(self._lines(start), start):
                record = _unpack(line)
                if record:
                    self.count = max(self.count, record["n"])
                    self.head = lines.checksum_of(line)
                elif line.endswith(b"\n"):
                    self.count, self.damaged = max(self.count, number), True
            if start == self._starts[-1]:
                self._appendable = line.endswith(b"\n")
            if self.head:
                return

    def first(self) -> int:
        return self._starts[0] if self._starts else 1

    def append(self, record: "Record") -> "Entry":
        """Number the record, chain it and store it. A failure raises OSError and loses nothing."""
        entry = cast("Entry", dict(record, n=self.count + 1, prev=self.head))
        line = lines.pack(entry)
        fresh = not self._appendable or entry["n"] - self._starts[-1] >= self._per_segment
        start = entry["n"] if fresh else self._starts[-1]
        name = self.folder + "/" + _segment(start)
        try:
            self._files.write(name, (line,), append=not fresh)
        except OSError:
            self._appendable = False  # the next attempt starts a segment, and takes this number
            raise
        if start not in self._starts:
            self._starts.append(start)
        self.count, self.head, self._appendable = entry["n"], lines.checksum_of(line), True
        while (
            self._keep and len(self._starts) > 1 and self.count - self._starts[1] + 1 >= self._keep
        ):
            self._files.remove(self.folder + "/" + _segment(self._starts.pop(0)))
        return entry

    def scan(self, since: int = 0) -> "Iterator[tuple[bytes, Entry | None]]":
        """Each line from record `since` on, with its record, or with None where it is damaged."""
        starts = list(self._starts)
        for index, start in enumerate(starts):
            end = starts[index + 1] if index + 1 < len(starts) else self.count + 1
            if end <= since or start not in self._starts:
                continue
            for number, line in enumerate(self._lines(start), start):
                if not since <= number < end:
                    continue
                record = _unpack(line)
                if record is None:
                    self.damaged = True
                yield line, record

    def records(self, since: int = 0) -> "Iterator[Entry]":
        """The sound records; meeting a damaged one sets `damaged`."""
        for _, record in self.scan(since):
            if record:
                yield record

    def before(self, end: int, most: int) -> "list[Entry]":
        """Up to `most` records numbered below `end`, newest first."""
        found = []
        for record in self.records(max(1, end - most)):
            if record["n"] >= end:
                break
            found.append(record)
        return found[::-1]

    def verify(self) -> "Job[int]":
        """Follow the whole chain; refuses at the first record that is damaged, gone or changed."""
        number = self.first() if self._keep else 1
        head = None
        for line, record in self.scan():
            if not record or record["n"] != number or head not in (None, record["prev"]):
                break
            number, head = number + 1, lines.checksum_of(line)
            yield
        if number <= self.count:
            self.damaged = True
            raise Refusal("chain_broken", value=number)
        return self.count
