"""Calibration tables and snapshots of a tank's settings, named by their own checksums.

They are never changed, and stay while a record names them, so that it can be recomputed.
Storing one again mends it, if it is damaged.
"""

import hashlib
import struct
from array import array

from ...calc.calibration import Table
from ...calc.jobs import finish
from ...calc.refusal import Refusal
from ...hal.memory import can_waste
from . import lines, salvage, table_copies
from .findings import Findings
from .shapes import TEXTS, fits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator, Sequence
    from typing import BinaryIO

    from ...calc.types import Job, Json, Texts
    from ...hal.files import Files


_MAGIC = b"TPTABLE1"  # the digit is the format version
_ROW = "<iq"  # level in µm, volume in µL
ROW_BYTES = 12
_CHUNK_ROWS = 128


def numbers(code: str, count: int) -> "array[int]":
    return finish(reserving(code, count))


def reserving(code: str, count: int) -> "Job[array[int]]":
    """An array of a given length, allocated once: growing one would fragment the heap."""
    size = count * struct.calcsize(code)
    try:
        yield None
        if not can_waste(size):
            return array(code, range(count))  # slow, but it needs half the room
        zeros = bytearray(size)
        yield None
        return array(code, zeros)
    except MemoryError:
        raise Refusal("no_memory", count=count)


def compact(levels_um: "Sequence[int]", volumes_ul: "Sequence[int]", count: int) -> "Job[Table]":
    """The smallest Table for the first `count` rows: 4 bytes a row when evenly spaced."""
    step, even, unit = levels_um[1] - levels_um[0], True, 10**6
    for index in range(count):
        even = even and levels_um[index] == levels_um[0] + index * step
        while volumes_ul[index] % unit:
            unit //= 10
        if not index % _CHUNK_ROWS:
            yield None
    if even:
        levels_um = range(levels_um[0], levels_um[0] + count * step, step)
    elif count < len(levels_um):
        levels_um = levels_um[:count]
    if volumes_ul[count - 1] // unit >= 1 << 31:
        return Table(levels_um, volumes_ul if count == len(volumes_ul) else volumes_ul[:count])
    volumes = yield from reserving("i", count)
    for index in range(count):
        volumes[index] = volumes_ul[index] // unit
        if not index % _CHUNK_ROWS:
            yield None
    return Table(levels_um, volumes, unit)


def _chunks(table: Table) -> "Iterator[bytes]":
    yield _MAGIC
    for start in range(0, len(table), _CHUNK_ROWS):
        rows = range(start, min(start + _CHUNK_ROWS, len(table)))
        yield b"".join(
            [struct.pack(_ROW, table.levels_um[n], table.volumes[n] * table.unit_ul) for n in rows]
        )


def table_checksum(table: Table) -> "Job[str]":
    """The first 16 digits of the SHA-256 of the table's stored form."""
    digest = hashlib.sha256()
    for chunk in _chunks(table):
        digest.update(chunk)
        yield None
    return lines.hex_of(digest)[:16]


def file_checksum(files: "Files", name: str) -> "Job[str]":
    digest = hashlib.sha256()
    chunk = memoryview(bytearray(2048))
    with files.open(name) as file:
        while count := file.readinto(chunk):  # type: ignore[attr-defined]
            digest.update(chunk[:count])
            yield None
    return lines.hex_of(digest)


def settings_checksum(texts: "Texts") -> str:
    return lines.sha256(lines.canonical(texts).encode("utf-8"))[:16]


def _if_named(texts: "Json", checksum: str) -> "Texts | None":
    return texts if fits(texts, TEXTS) and settings_checksum(texts) == checksum else None


def _read_in_litres(file: "BinaryIO", count: int) -> "Job[Table | None]":
    """The usual table, with even steps and whole litres; or else None.

    It divides by hand, sixteen bits at a time, since a long integer for each row would fill the
    heap with garbage. A million is 64 times 15 625, and 15 625 times 65 536 is a small integer.
    """
    volumes, words = numbers("i", count), array("H", bytearray(_CHUNK_ROWS * ROW_BYTES))
    first = step = expected = 0
    for start in range(0, count, _CHUNK_ROWS):
        file.readinto(words)  # type: ignore[attr-defined]
        if not start:
            first = expected = words[1] << 16 | words[0]
            step = (words[7] << 16 | words[6]) - first
        at = 0
        for index in range(start, min(count, start + _CHUNK_ROWS)):
            high = words[at + 4]
            middle = high % 15_625 << 16 | words[at + 3]
            low = middle % 15_625 << 16 | words[at + 2]
            last = low // 15_625
            if (
                words[at + 1] << 16 | words[at] != expected
                or low % 15_625
                or last & 63
                or words[at + 5]
            ):
                return None
            volumes[index] = high // 15_625 << 26 | middle // 15_625 << 10 | last >> 6
            expected, at = expected + step, at + 6
        yield start / count
    return Table(range(first, expected, step), volumes, 1_000_000) if step > 0 else None


def table_bytes(table: Table) -> int:
    return len(_MAGIC) + len(table) * ROW_BYTES


class Blobs:
    def __init__(self, files: "Files", findings: Findings | None = None) -> None:
        self._files = files
        self._findings = findings or Findings([], lambda: None)
        self.at_hand: dict[str, Table] = {}  # tables just stored, which need not be read again
        self._unwritten: dict[str, Texts] = {}
        self._begun: set[str] = set()  # files that hold only a failed write of ours

    def _fault(self, name: str) -> None:
        code = "lost" if salvage.is_absent(self._files, name) else "damaged"
        self._findings.add(code, name, lasting=True)

    def has_table(self, checksum: str) -> "Job[bool]":
        try:
            return (yield from file_checksum(self._files, "tables/" + checksum))[:16] == checksum
        except OSError:
            return False

    def check_table(self, checksum: str) -> "Job[bool]":
        """As `has_table`, of one that ought to be there."""
        sound = yield from self.has_table(checksum)
        if not sound:
            self._fault("tables/" + checksum)
        return sound

    def put_table(self, table: Table) -> "Job[str]":
        """Store a table and return its checksum. It takes effect when a tank names it."""
        checksum = yield from table_checksum(table)
        if (yield from self.has_table(checksum)):
            return checksum
        name, batch, begun = "tables/" + checksum, [], False
        try:
            self.make_way(name)
        except OSError:
            raise Refusal("storage_failed")
        try:
            for chunk in _chunks(table):
                batch.append(chunk)
                if len(batch) == 8:  # about 12 KB to a write
                    self._files.write(name, batch, append=begun)
                    batch, begun = [], True
                yield None
            self._files.write(name, batch, append=begun)
        except OSError:
            self._files.remove(name)
            raise Refusal("storage_failed")
        except GeneratorExit:  # it was cancelled, and half a table would be taken for damage
            self._files.remove(name)
            raise
        return checksum

    def make_way(self, name: str) -> None:
        """For a sound blob, in place of one that is not. Raises OSError."""
        salvage.set_aside(self._files, name)
        self._findings.mended(name)

    def rows_of(self, checksum: str) -> int:
        """By its file's size alone."""
        return salvage.size_of(self._files, "tables/" + checksum) // ROW_BYTES

    def copy_of_table(self, checksum: str) -> Table | None:
        """The decoded copy that a slow board keeps of a table in use, if that is sound."""
        if not self._files.is_slow or checksum in self.at_hand:
            return None
        return table_copies.load(self._files, checksum, lambda count: numbers("i", count))

    def get_table(self, checksum: str) -> "Job[Table]":
        if not (yield from self.check_table(checksum)):
            raise Refusal("table_damaged")
        if checksum in self.at_hand:
            return self.at_hand[checksum]
        try:
            return (yield from self._read_table("tables/" + checksum))
        except OSError:
            self._fault("tables/" + checksum)
            raise Refusal("table_damaged")

    def keep_copies(self, tables: dict[str, Table]) -> "Job[None]":
        """Of the tables in use, by their checksums, if that makes this board's start quicker."""
        if self._files.is_slow:
            yield from table_copies.keep(self._files, tables)

    def _read_table(self, name: str) -> "Job[Table]":
        count = (self._files.size(name) - len(_MAGIC)) // ROW_BYTES
        with self._files.open(name) as file:
            if file.read(len(_MAGIC)) == _MAGIC and count > 1:
                table = yield from _read_in_litres(file, count)
                if table:
                    return table
        with self._files.open(name) as file:
            if file.read(len(_MAGIC)) != _MAGIC or count < 2:
                raise Refusal("newer_format", value="?")
            levels, volumes = numbers("i", count), numbers("q", count)
            for index in range(count):
                levels[index], volumes[index] = struct.unpack(_ROW, file.read(ROW_BYTES))
                if not index % _CHUNK_ROWS:
                    yield None
        return (yield from compact(levels, volumes, count))

    def put_settings(self, texts: "Texts") -> str:
        """If this raises OSError they are held in memory, for `write_held`."""
        checksum = settings_checksum(texts)
        if self.stored_settings(checksum) is None:
            name, self._unwritten[checksum] = "params/" + checksum, texts
            if name not in self._begun:
                if not salvage.is_absent(self._files, name):
                    self._fault(name)
                self.make_way(name)
                self._begun.add(name)
            self._files.write(name, (lines.pack(texts),))
        self._unwritten.pop(checksum, None)
        self._begun.discard("params/" + checksum)
        return checksum

    def write_held(self) -> None:
        for texts in list(self._unwritten.values()):
            self.put_settings(texts)

    def _unchecked_settings(self, checksum: str) -> "Json":
        try:
            with self._files.open("params/" + checksum) as file:
                return lines.unpack(lines.Reader(file).line())
        except (OSError, Refusal):
            return None

    def stored_settings(self, checksum: str) -> "Texts | None":
        return _if_named(self._unchecked_settings(checksum), checksum)

    def read_settings(self, checksum: str) -> "Job[Texts | None]":
        """A tank's settings by their checksum; None if they are damaged."""
        if checksum in self._unwritten:
            return self._unwritten[checksum]
        yield None
        found = self._unchecked_settings(checksum)
        yield None
        if (texts := _if_named(found, checksum)) is None:
            self._fault("params/" + checksum)
        return texts

    def tank_names(self) -> "Callable[[str], str]":
        """A function from a snapshot's checksum to the tank's name as it was then."""
        names: dict[str, str] = {}

        def name_of(checksum: str) -> str:
            if checksum not in names:
                names[checksum] = (finish(self.read_settings(checksum)) or {}).get("name", "?")
            return names[checksum]

        return name_of

    def get_settings(self, checksum: str) -> "Texts":
        texts = finish(self.read_settings(checksum))
        if texts is None:
            raise Refusal("damaged", file="params/" + checksum)
        return texts
