"""The tables in use, as they lie in memory, so that a slow board need not decode them at start.

A copy is used only if its own checksum holds, which also binds it to its table. Otherwise the table
is decoded, and the copy is made again. The stored table is checked by the scrub after each start.
"""

import hashlib
import struct
from array import array

from ...calc.calibration import Table
from . import salvage

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ...calc.types import Job
    from ...hal.files import Files


_FOLDER = "decoded"
_MAGIC = b"TPDECOD1"  # the digit is the format version
_LAYOUT = "<8siii"  # that; the first level and the step, in µm; and the volumes' unit, in µL
_LAYOUT_BYTES, _DIGEST_BYTES = 20, 32
_FROM_THE_END = 2


def _digest(checksum: str, layout: bytes, volumes: "array[int]") -> bytes:
    digest = hashlib.sha256(checksum.encode("utf-8") + layout)
    digest.update(volumes)
    return digest.digest()


def load(files: "Files", checksum: str, reserve: "Callable[[int], array[int]]") -> Table | None:
    """`reserve` gives an array of so many numbers."""
    try:
        with files.open(f"{_FOLDER}/{checksum}") as file:
            size = file.seek(0, _FROM_THE_END)  # asking the folder would find the file again
            volumes = reserve(max(0, size - _LAYOUT_BYTES - _DIGEST_BYTES) // 4)
            file.seek(0)
            layout, digest = file.read(_LAYOUT_BYTES), file.read(_DIGEST_BYTES)
            file.readinto(volumes)  # type: ignore[attr-defined]
    except OSError:
        return None
    if not layout.startswith(_MAGIC) or digest != _digest(checksum, layout, volumes):
        return None
    _, first, step, unit_ul = struct.unpack(_LAYOUT, layout)
    return Table(range(first, first + step * len(volumes), step), volumes, unit_ul)


def _store(files: "Files", checksum: str, table: Table) -> None:
    """Only the usual kind of table, with even steps and volumes of 32 bits, has a copy."""
    levels, name = table.levels_um, f"{_FOLDER}/{checksum}"
    if isinstance(levels, range) and table.volumes[-1] < 1 << 31:
        volumes = array("i", table.volumes)
        layout = struct.pack(_LAYOUT, _MAGIC, levels[0], levels[1] - levels[0], table.unit_ul)
        data = layout + _digest(checksum, layout, volumes) + bytes(volumes)
        if not files.exists(name) or files.read(name) != data:
            files.write(name, (data,))


def keep(files: "Files", tables: dict[str, Table]) -> "Job[None]":
    """Have copies of these tables, by their checksums, and of no others."""
    try:
        for checksum in salvage.names_in(files, _FOLDER):
            if checksum not in tables:
                files.remove(f"{_FOLDER}/{checksum}")
        for checksum, table in tables.items():
            yield None
            _store(files, checksum, table)
    except (OSError, MemoryError):
        pass  # the next start is only slower
