"""Reads an export as a stream, and holds it to what it says it covers."""

import hashlib
from array import array

from ...calc.calibration import Table
from ...calc.cast import cast
from ...calc.refusal import Refusal
from .. import jobs
from ..records import KINDS
from ..storage import lines
from ..storage.blobs import settings_checksum, table_checksum
from ..storage.findings import span_name
from ..storage.shapes import TEXTS, checksum, fits, is_zone, whole
from .export_file import END, MOST_FAULTS, header_of, numbered_lines

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from ...calc.types import Json, Texts
    from ..storage.types import Entry, Shape


MOST_BLOB_BYTES = 32 << 20  # of settings and tables, which have to be held
# The first format does not say what it covers, but its panel kept so many of each, or all.
_FIRST_KEPT = {"tickets": 5000, "snapshots": 2160, "alarms": 2000, "calculations": 100}
# A key that only the records of one log have, in the order of KINDS.
_TELLING_KEYS = ("closed_by", "shift", "alarm", "method", "changes", "outgoing", "last_ticket")
_RECORD: "Shape" = {"n": whole, "prev": str, "time": whole, "zone_min?": is_zone}


def _is_record(found: "Json") -> bool:
    return fits(found, _RECORD) and whole(found.get("order", 0))


def _is_row(row: "Json") -> bool:
    return fits(row, (int, int)) and 0 <= row[0] < 1 << 31 and 0 <= row[1] < 1 << 63


class ExportReader:
    """`faults`, `gaps` and the rest are whole once `records` has run out.

    Damage leaves the other records usable. A file that was `altered` by hand has none that is.
    """

    def __init__(self, file: "Iterable[bytes]") -> None:
        self._lines = numbered_lines(file)
        self._digest = hashlib.sha256()
        for _, line in self._lines:
            self.about = header_of(line)
            self._digest.update(line)
            break
        else:
            raise Refusal("not_an_export")
        self.covers = dict(self.about.get("covers", {}))
        self.settings: dict[str, Texts] = {}
        self.faults: list[Refusal] = []
        self.gaps: list[tuple[str, int, int]] = []
        self.losses: list[tuple[str, int, int]] = []  # the gaps that the panel itself has named
        self.found_at: dict[tuple[str, int, int], int] = {}  # a gap's records are all older
        self.heads: dict[str, str] = {}  # the checksum of each log's last record so far
        self.unlinked: set[tuple[str, int]] = set()  # the records on both sides of a broken link
        self.altered = False
        self.code = ""
        self.ticket_code = (0, "")  # the last one read, and its ticket's number
        self._rows: dict[str, tuple[array[int], array[int]]] = {}
        self._tables: dict[str, Table] = {}
        self._next = {kind: span[0] for kind, span in self.covers.items()}
        self._kind = self._head = ""
        self._unopened = list(KINDS)
        self._blob_bytes = 0
        self._damaged = self._ended = False

    def _fault(self, fault: Refusal) -> None:
        self.faults.append(fault)
        if len(self.faults) > MOST_FAULTS:
            raise Refusal("too_damaged", high=MOST_FAULTS)

    def _gap(self, code: str, kind: str, first: int, last: int) -> None:
        if first <= last:
            self.gaps.append((kind, first, last))
            self._fault(Refusal(code, file=span_name(kind, first, last)))

    def records(self) -> "Iterator[tuple[str, Entry]]":
        """Each sound record, and the log that it is of. The blobs that it names are at hand."""
        for number, line in self._lines:
            found = lines.unpack(line)
            if self._ended or found is None:
                self._damaged = True
                self._fault(
                    Refusal("after_the_end" if self._ended else "line_damaged", line=number)
                )
            elif _is_record(found) and (kind := self._kind_of(found)):
                if self._follows(kind, found, line, number):
                    yield kind, cast("Entry", found)
            elif not self._take(found, len(line)):
                self.altered = True
                self._fault(Refusal("malformed", line=number))
            if not self._ended:
                self._digest.update(line)
        self._finish()

    def _kind_of(self, record: "Json") -> str:
        """The log that a record belongs to. The line that named it may have been lost."""
        if self._damaged:
            for kind, key in zip(KINDS, _TELLING_KEYS):
                if key in record:
                    self._enter(kind)
        return self._kind

    def _enter(self, kind: str) -> None:
        if kind != self._kind and (kind in self.covers or self.about["export"] == 1):
            self._kind, self._head = kind, ""
            self.covers.setdefault(kind, [1, 0])

    def _follows(self, kind: str, record: "Json", line: bytes, line_number: int) -> bool:
        n, span = record["n"], self.covers[kind]
        if self.about["export"] == 1:
            span[:] = span[0] if kind in self._next else n, max(n, span[1])
        expected = self._next.get(kind, n)
        if not expected <= n <= span[1]:
            self.altered = True
            self._fault(Refusal("chain_broken", value=n, line=line_number))
            return False
        self._gap("records_missing", kind, expected, n - 1)
        if n == expected and self._head not in ("", record["prev"]):
            self.unlinked.update(((kind, n - 1), (kind, n)))
            self._fault(Refusal("chain_broken", value=n, line=line_number))
        self._next[kind], self._head = n + 1, lines.checksum_of(line)
        self.heads[kind] = self._head
        return True

    def _take(self, found: "Json", size: int) -> bool:
        """A line that is no record. Returns whether it is anything that an export has."""
        if fits(found, {"log": str}):
            if found["log"] in self._unopened:
                self._unopened.remove(found["log"])
                self._enter(found["log"])
                return bool(self._kind == found["log"])
            return False
        if fits(found, {"ticket": whole, "code": str}):
            before, self.ticket_code = self.ticket_code[0], (found["ticket"], found["code"])
            return before < self.ticket_code[0]
        if fits(found, {"lost": (whole, whole), "of": str}):
            if fits(found, {"found_at": whole}):
                self.found_at[found["of"], found["lost"][0], found["lost"][1]] = found["found_at"]
            return self._take_loss(found["of"], *found["lost"])
        if fits(found, END if self.about["export"] > 1 else {"end": bool}):
            self._end(found)
            return True
        self._blob_bytes += size
        if self._blob_bytes > MOST_BLOB_BYTES:
            raise Refusal("too_many_blobs", high=MOST_BLOB_BYTES >> 20)
        if fits(found, {"settings": TEXTS}):
            self.settings[settings_checksum(found["settings"])] = found["settings"]
            return True
        if fits(found, {"table": checksum, "rows": [_is_row]}):
            levels, volumes = self._rows.setdefault(found["table"], (array("i"), array("q")))
            for level, volume in found["rows"]:
                levels.append(level)
                volumes.append(volume)
            return True
        return False

    def _take_loss(self, kind: str, first: int, last: int) -> bool:
        if kind not in self._next or not self._next[kind] <= first <= last <= self.covers[kind][1]:
            return False
        self._gap("records_missing", kind, self._next[kind], first - 1)
        self._gap("records_lost", kind, first, last)
        self.losses.append((kind, first, last))
        self._next[kind], self._head = last + 1, ""
        return True

    def _end(self, end: "Json") -> None:
        self._ended = True
        if self.about["export"] > 1:
            self.code = end["code"]
            if end["sha256"] != lines.hex_of(self._digest) and not self._damaged:
                self.altered = True
                self._fault(Refusal("export_altered"))

    def _finish(self) -> None:
        if not self._ended:
            self._damaged = True
            self._fault(Refusal("export_cut_short"))
        for kind, (first, last) in self.covers.items():
            self._gap("records_missing", kind, self._next.get(kind, first), last)
            kept = _FIRST_KEPT.get(kind, last + 1)
            if self.about["export"] == 1 and last - first + 1 < kept:
                self._gap("records_missing", kind, max(1, last - kept + 1), first - 1)
        cut_out = any(fault.code == "records_missing" for fault in self.faults)
        self.altered = self.altered or cut_out and not self._damaged

    def settings_of(self, checksum: str) -> "Texts":
        if checksum not in self.settings:
            raise Refusal("damaged", file="params/" + checksum)
        return self.settings[checksum]

    def table_of(self, checksum: str) -> Table:
        if checksum not in self._tables:
            levels, volumes = self._rows.pop(checksum, ((), ()))
            table = Table(levels, volumes) if len(levels) > 1 else None
            if table is None or jobs.finish(table_checksum(table)) != checksum:
                raise Refusal("table_damaged")
            self._tables[checksum] = table
        return self._tables[checksum]
