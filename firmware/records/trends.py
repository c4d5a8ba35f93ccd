"""Each tank's last month, as a small series of fixed size, so that no trend parses the journal.

It is only a copy. The newest hours are in memory, each tank's file takes them in once a day, and
whatever is lacking or damaged is made again from the journal.
"""

import hashlib
import struct
from array import array

from ...calc.fixed import fx_of_bytes, scaled
from ...calc.jobs import finish
from ...calc.refusal import Refusal
from ..storage import salvage
from ..storage.shapes import fits, whole
from .states import brief, is_state

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ...calc.types import Job
    from ...hal.files import Files
    from ..storage.ledger import Ledger
    from ..storage.log import Log
    from ..storage.types import Entry, Stamp


HOURS = 720
PLACES = {"level_mm": 1, "gross_kg": 0, "temp_c": 2}  # the decimals kept of each
GAP = -0x3FFFFFFF
# A cell is a snapshot's number, its hour, the tank's identity, and then the three figures.
_NAMES = ("level_mm", "gross_kg", "temp_c")
_CELL = 3 + len(_NAMES)
_ABSENT = -1  # as an identity: the snapshot has no tank of that number
_RECENT = 25
_MAGIC = b"TPTREND1"  # the digit is the format version
_HEADER = "<8sI32s"  # that, the last snapshot taken in, and a SHA-256


def _code(identity: bytes) -> int:
    return int.from_bytes(hashlib.sha256(identity).digest()[:4], "big") >> 4 if identity else 0


def _cells(snapshot: "Entry", only: int = 0) -> "dict[int, array[int]]":
    """By tank, and under 0 the cell of any that it lacks. An untrusted hour is negative."""
    if not fits(snapshot, {"time": whole, "states": [is_state]}):
        return {}
    hour = snapshot["time"] // 3600
    start = [snapshot["n"], -1 - hour if snapshot.get("untimed") else hour]
    found = {0: array("i", start + [_ABSENT] + [GAP] * len(_NAMES))}
    for line in snapshot["states"]:  # type: ignore[typeddict-item]
        if not only or line.startswith(f"{only};"):
            tank, identity, texts = brief(line, _NAMES)
            counts = []
            for name, text in zip(_NAMES, texts):
                try:
                    count = scaled(fx_of_bytes(text, name), PLACES[name]) if text else GAP
                except Refusal:
                    count = GAP
                counts.append(count if abs(count) < -GAP else GAP)
            found[tank] = array("i", start + [_code(identity)] + counts)
    return found


class Trends:
    def __init__(self, files: "Files", log: "Log", ledger: "Ledger") -> None:
        self._files = files
        self._log = log
        self._findings = ledger.findings
        self.has_room: Callable[[], bool] = lambda: True
        self._recent: dict[int, dict[int, array[int]]] = {}  # by the snapshots' numbers

    def _checksum(self, last: int, ring: "array[int]") -> bytes:
        digest = hashlib.sha256(str(last).encode("utf-8"))
        digest.update(ring)
        return digest.digest()

    def _name(self, tank: int) -> str:
        return self._log.folder.rpartition("/")[0] + f"/trends/{tank}"

    def _load(self, tank: int) -> "tuple[array[int], int]":
        """The ring of cells, and the last snapshot that it has taken in: 0 if there is none."""
        ring, name = array("i", bytearray(4 * _CELL * HOURS)), self._name(tank)
        try:
            with self._files.open(name) as file:
                header = file.read(struct.calcsize(_HEADER))
                file.readinto(ring)  # type: ignore[attr-defined]
            if len(header) == struct.calcsize(_HEADER):
                magic, last, checksum = struct.unpack(_HEADER, header)
                if (magic, checksum) == (_MAGIC, self._checksum(last, ring)):
                    return ring, min(last, self._log.count)
        except OSError:
            pass
        if not salvage.is_absent(self._files, name):
            self._findings.add("repaired", name)
            try:
                salvage.set_aside(self._files, name)
            except OSError:
                pass
        return array("i", bytearray(4 * _CELL * HOURS)), 0

    def _store(self, tank: int, ring: "array[int]", last: int) -> None:
        name = self._name(tank)
        header = struct.pack(_HEADER, _MAGIC, last, self._checksum(last, ring))
        try:
            if self.has_room():
                self._files.write(name, (header, bytes(ring)))
        except OSError:  # the journal has it all
            try:
                self._files.remove(name)
            except OSError:
                pass

    def _lacking(self, last: int) -> list[int]:
        """The snapshots after that one that are not in memory either."""
        log = self._log
        since = max(last + 1, log.first(), log.count - HOURS + 1)
        return [n for n in range(since, log.count + 1) if n not in self._recent]

    def _fill(self, tank: int, ring: "array[int]", last: int) -> "Job[int]":
        """Bring a ring up to date. Returns the last snapshot that it then has."""
        lacking = self._lacking(last)
        for record in self._log.records(lacking[0], lacking[-1]) if lacking else ():
            _put(ring, tank, _cells(record, tank))
            yield (record["n"] - lacking[0]) / len(lacking)
        for number in self._recent:
            if number > last:
                _put(ring, tank, self._recent[number])
        return self._log.count

    def _remember(self, snapshot: "Entry") -> None:
        self._recent[snapshot["n"]] = _cells(snapshot)
        for number in [n for n in self._recent if n <= self._log.count - _RECENT]:
            del self._recent[number]

    def add(self, snapshot: "Entry") -> None:
        """One that has just been logged. The tanks take turns, so that each hour writes little."""
        self._remember(snapshot)
        for tank in self._recent[snapshot["n"]]:
            if tank and (snapshot["n"] + tank) % 24 == 0:
                ring, last = self._load(tank)
                if not self._lacking(last):  # or else it waits for `catch_up`
                    self._store(tank, ring, finish(self._fill(tank, ring, last)))

    def catch_up(self, tanks: list[int]) -> "Job[None]":
        """After a start, or an update: what would otherwise be done when a trend is asked for."""
        for record in self._log.records(self._log.count - _RECENT + 1):
            if record["n"] not in self._recent:
                self._remember(record)
                yield None
        for tank in tanks:
            yield from self._ring(tank)
            yield None

    def _ring(self, tank: int) -> "Job[array[int]]":
        ring, last = self._load(tank)
        parsed = len(self._lacking(last))
        last = yield from self._fill(tank, ring, last)
        if parsed > _RECENT:
            self._store(tank, ring, last)
        return ring

    def counts(
        self, tank: int, identity: str, name: str, hours: int, now: "Stamp"
    ) -> "Job[list[int]]":
        """For each of the last hours, oldest first: so many of its last decimal place, or GAP."""
        ring, count = (yield from self._ring(tank)), self._log.count
        own = _code(identity.encode("utf-8"))
        column, untimed, first_hour = (
            3 + _NAMES.index(name),
            now.get("untimed"),
            now["time"] // 3600 - hours + 1,
        )
        values = [GAP] * hours
        for number in range(max(1, count - min(hours, HOURS - 1)), count + 1):
            at = number % HOURS * _CELL
            if ring[at] == number:
                hour = -1 - ring[at + 1] if untimed else ring[at + 1]
                if ring[at + 2] == own and hour >= 0 and 0 <= hour - first_hour < hours:
                    values[hour - first_hour] = ring[at + column]
                elif ring[at + 2] == _ABSENT and not own:  # what came before is an earlier tank's
                    values = [GAP] * hours
        return values


def _put(ring: "array[int]", tank: int, cells: "dict[int, array[int]]") -> None:
    if cells:
        cell = cells.get(tank) or cells[0]
        at = cell[0] % HOURS * _CELL
        ring[at : at + _CELL] = cell
