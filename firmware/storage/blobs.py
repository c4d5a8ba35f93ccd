"""Calibration tables and snapshots of a tank's settings, named by their own checksums.

They are never changed or removed, so any record can be recomputed from what it names.
"""

import hashlib
import struct
from array import array

from ...calc.refusal import Refusal
from ...calc.table import Table
from . import lines

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator, Sequence

    from ...calc.types import Job, Texts
    from ...hal.files import Files


_MAGIC = b"TPTABLE1"  # the digit is the format version
_ROW = "<iq"  # level in µm, volume in µL
_ROW_BYTES = 12
_CHUNK_ROWS = 128


def numbers(code: str, count: int) -> "array[int]":
    """An array of a given length, allocated once: growing one would fragment the heap."""
    try:
        return array(code, range(count))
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
            yield
    if even:
        levels_um = range(levels_um[0], levels_um[0] + count * step, step)
    elif count < len(levels_um):
        levels_um = levels_um[:count]
    if volumes_ul[count - 1] // unit >= 1 << 31:
        return Table(levels_um, volumes_ul if count == len(volumes_ul) else volumes_ul[:count])
    volumes = numbers("i", count)
    for index in range(count):
        volumes[index] = volumes_ul[index] // unit
        if not index % _CHUNK_ROWS:
            yield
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
        yield
    return lines.hex_of(digest)[:16]


def file_checksum(files: "Files", name: str) -> "Job[str]":
    digest = hashlib.sha256()
    with files.open(name) as file:
        while chunk := file.read(4096):
            digest.update(chunk)
            yield
    return lines.hex_of(digest)


def settings_checksum(texts: "Texts") -> str:
    return lines.sha256(lines.canonical(texts).encode("utf-8"))[:16]


class Blobs:
    def __init__(self, files: "Files") -> None:
        self._files = files
        self.at_hand: dict[str, Table] = {}  # tables just stored, which need not be read again

    def has_table(self, checksum: str) -> "Job[bool]":
        name = "tables/" + checksum
        if not self._files.exists(name):
            return False
        return (yield from file_checksum(self._files, name))[:16] == checksum

    def put_table(self, table: Table) -> "Job[str]":
        """Store a table and return its checksum. It takes effect when a tank names it."""
        checksum = yield from table_checksum(table)
        if not (yield from self.has_table(checksum)):
            name, batch, begun = "tables/" + checksum, [], False
            try:
                for chunk in _chunks(table):
                    batch.append(chunk)
                    if len(batch) == 8:  # about 12 KB to a write
                        self._files.write(name, batch, append=begun)
                        batch, begun = [], True
                    yield
                self._files.write(name, batch, append=begun)
            except OSError:
                self._files.remove(name)
                raise Refusal("storage_failed")
        return checksum

    def get_table(self, checksum: str) -> "Job[Table]":
        if not (yield from self.has_table(checksum)):
            raise Refusal("table_damaged")
        if checksum in self.at_hand:
            return self.at_hand[checksum]
        count = (self._files.size("tables/" + checksum) - len(_MAGIC)) // _ROW_BYTES
        levels, volumes = numbers("i", count), numbers("q", count)
        with self._files.open("tables/" + checksum) as file:
            if file.read(len(_MAGIC)) != _MAGIC:
                raise Refusal("newer_format", value="?")
            for index in range(count):
                levels[index], volumes[index] = struct.unpack(_ROW, file.read(_ROW_BYTES))
                if not index % _CHUNK_ROWS:
                    yield
        return (yield from compact(levels, volumes, count))

    def put_settings(self, texts: "Texts") -> str:
        checksum = settings_checksum(texts)
        if self._settings(checksum) is None:
            self._files.write("params/" + checksum, (lines.pack(texts),))
        return checksum

    def _settings(self, checksum: str) -> "Texts | None":
        name = "params/" + checksum
        texts = lines.unpack(self._files.read(name)) if self._files.exists(name) else None
        return texts if texts is not None and settings_checksum(texts) == checksum else None

    def tank_names(self) -> "Callable[[str], str]":
        """A function from a snapshot's checksum to the tank's name as it was then."""
        names: dict[str, str] = {}

        def name_of(checksum: str) -> str:
            if checksum not in names:
                names[checksum] = (self._settings(checksum) or {}).get("name", "?")
            return names[checksum]

        return name_of

    def get_settings(self, checksum: str) -> "Texts":
        texts = self._settings(checksum)
        if texts is None:
            raise Refusal("damaged", file="params/" + checksum)
        return texts
