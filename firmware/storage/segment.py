"""One file of a log, read so that damage costs only the records that it touches."""

from ...calc.cast import cast
from ...calc.refusal import Refusal
from . import lines
from .salvage import Salvaged

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ...hal.files import Files
    from .types import Entry


HIGHEST = 999_999_999  # a segment's name has nine digits
_HEAD = 34  # bytes before the space that precedes a line's JSON
_LAST_BYTES = 4096  # more than an hourly record of sixteen tanks


def name_of(start: int) -> str:
    return f"{start:09d}.log"


def start_of(name: str) -> int:
    """0 for a file that is no segment."""
    return int(name[:9]) if name[9:] == ".log" and not name[:9].strip("0123456789") else 0


def _number_in(line: bytes) -> int:
    """What a line's number seems to be, without the cost of checking it; 0 if it is unclear."""
    at = line.find(b'"n":') + 4
    digits = line[at : at + 10].split(b",")[0].rstrip(b"}\n")
    return int(digits) if digits.isdigit() and line.count(b'"n":') == 1 else 0


def _begins_record(line: bytes, at: int) -> bool:
    head = line[at : at + _HEAD]
    return head[:1].isdigit() and head[1:2] == b" " and not head[2:].strip(b"0123456789abcdef")


def _pieces(line: bytes) -> list[bytes]:
    """Where a line end is lost, one line holds several records."""
    starts, at = [0], line.find(b" {", _HEAD + 1)
    while at > 0:
        if _begins_record(line, at - _HEAD):
            starts.append(at - _HEAD)
        at = line.find(b" {", at + 1)
    return [line[start:end] for start, end in zip(starts, starts[1:] + [len(line)])]


class Tail:
    """What follows the last sound record, and how many numbers may have been given to it."""

    def __init__(self) -> None:
        self.whole = 0  # records that were surely written to their end
        self.begun = 0  # those, and any that a power cut may have torn
        self.blank_bytes = 0  # zeroed, erased or unreadable

    def add(self, piece: bytes) -> None:
        blank = piece.count(b"\0") + piece.count(b"\xff")
        self.blank_bytes += blank
        self.begun += len(piece.strip()) > blank
        self.whole += piece.endswith(b"}\n") and _begins_record(piece, 0)


def last_line(files: "Files", name: str) -> bytes:
    """Of a segment, whole and with its line end; empty if it is long, or cannot be read."""
    try:
        with files.open(name) as file:
            size = file.seek(0, 2)
            file.seek(max(0, size - _LAST_BYTES))
            end = file.read(_LAST_BYTES)
    except OSError:
        return b""
    start = end.rfind(b"\n", 0, len(end) - 1) + 1
    return end[start:] if end.endswith(b"\n") and (start or size <= _LAST_BYTES) else b""


class Segment:
    def __init__(self, files: "Files", name: str) -> None:
        self._file = Salvaged(files, name)
        self.newer = False  # it has a line of a newer format
        self.tail = Tail()
        self.ends_cleanly = False

    @property
    def unreadable(self) -> bool:
        return self._file.failed

    def _record(self, line: bytes) -> "Entry | None":
        try:
            found = lines.unpack(line)
        except Refusal:
            self.newer = True
            return None
        numbered = type(found) is dict and type(found.get("n")) is int and 0 < found["n"] < HIGHEST
        return cast("Entry", found) if numbered and type(found.get("prev")) is str else None

    def _number_alone(self, line: bytes, number: int) -> "Entry | None":
        try:
            return {"n": number} if lines.body_of(line) else None
        except Refusal:
            return None

    def record(self, number: int) -> "Entry | None":
        """The record of that number, if it has a sound line to itself."""
        with self._file as file:
            for line in lines.Reader(file):
                if _number_in(line) == number and line.endswith(b"\n"):
                    found = self._record(line)
                    return found if found and found["n"] == number else None
        return None

    def records(
        self, since: int = 0, until: int = HIGHEST, whole: bool = True
    ) -> "Iterator[tuple[bytes, Entry]]":
        """The sound ones among those numbers, each with its line.

        Unless they are wanted `whole`, they may be no more than their numbers, which is quicker.
        """
        with self._file as file:
            for line in lines.Reader(file):
                number = _number_in(line)
                if number and not since <= number <= until:
                    continue
                record = None
                if line.endswith(b"\n"):
                    brief = not whole and 0 < number < HIGHEST
                    record = self._number_alone(line, number) if brief else self._record(line)
                self.ends_cleanly = bool(record)
                if record and (self.tail.begun or self.tail.blank_bytes):
                    self.tail = Tail()
                for found in [(line, record)] if record else self._mend(line):
                    if since <= found[1]["n"] <= until:
                        yield found

    def _mend(self, line: bytes) -> "list[tuple[bytes, Entry]]":
        found = []
        for piece in _pieces(line):
            end = piece.rfind(b"}") + 1
            if record := self._record(piece[:end]):
                found.append((piece[:end] + b"\n", record))
                self.tail, piece = Tail(), piece[end + 1 :]
            self.tail.add(piece)
        return found
