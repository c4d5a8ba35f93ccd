"""Records exported with all that is needed to recompute them, and that recomputation."""

from ...calc import methods
from ...calc.cast import cast
from ...calc.fixed import fx
from ...calc.refusal import Refusal
from ...calc.table import Table
from .. import VERSION, jobs
from ..storage import lines
from ..storage.blobs import settings_checksum, table_checksum
from .results import is_float_figure, to_texts
from .states import State, figures_of
from .tickets import ticket_result

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator
    from typing import Protocol

    from ...calc.types import Job, Json, Result, Texts
    from ...hal.clock import Clock
    from ...hal.files import Files
    from ..configuration.settings import Settings
    from ..storage.blobs import Blobs
    from ..storage.types import Entry
    from .history import History
    from .types import ExportHeader, Recomputable, Ticket

    class Source(Protocol):
        """What an export is taken from."""

        clock: Clock
        settings: Settings
        history: History

        @property
        def checksum(self) -> str: ...


_ROWS_PER_LINE = 200
_LATER_MARKS = ("dead_volume", "dead_volume_crossed")


def _named(record: "Recomputable") -> list[str]:
    return [State(line).settings for line in record.get("states", ())]


def export(panel: "Source", kinds: "Iterable[str]") -> "Iterator[bytes]":
    """Stored lines, unchanged, each after the settings and tables that it is the first to name."""
    about: ExportHeader = {
        "export": 1,
        "version": VERSION,
        "checksum": panel.checksum,
        "time": panel.clock.now(),
        "panel": panel.settings.texts("panel"),
    }
    yield lines.pack(about)
    blobs = panel.history.blobs
    sent: set[str] = set()
    for kind in kinds:
        yield lines.pack({"log": kind})
        for line, entry in panel.history.log(kind).scan():
            record = cast("Recomputable", entry or {})
            tables = list(record.get("tables", {}).values())
            for checksum in _named(record):
                if checksum not in sent:
                    sent.add(checksum)
                    texts = blobs.get_settings(checksum)
                    tables += [texts["table"]] if "table" in texts else []
                    yield lines.pack({"settings": texts})
            for checksum in tables:
                if checksum not in sent:
                    sent.add(checksum)
                    yield from _table_lines(blobs, checksum)
            yield line.rstrip(b"\n") + b"\n"
    yield lines.pack({"end": True})


def _table_lines(blobs: "Blobs", checksum: str) -> "Iterator[bytes]":
    job = blobs.get_table(checksum)
    try:
        while True:
            next(job)
            yield b""
    except StopIteration as stop:
        table: Table = stop.value
    for start in range(0, len(table), _ROWS_PER_LINE):
        span = range(start, min(start + _ROWS_PER_LINE, len(table)))
        rows = [[table.levels_um[n], table.volumes[n] * table.unit_ul] for n in span]
        yield lines.pack({"table": checksum, "rows": rows})


def _differences(stored: "Json", again: "Json", path: str = "") -> list[str]:
    """Figures must be identical. A bound is a float, so its shown digit may differ by one."""
    if isinstance(stored, dict):
        names = [name for name in stored if name != "check"]
        return [d for n in names for d in _differences(stored[n], again.get(n), path + "." + n)]
    if isinstance(stored, list) and isinstance(again, list) and len(stored) == len(again):
        return [d for a, b in zip(stored, again) for d in _differences(a, b, path)]
    name = path.rsplit(".", 1)[-1]
    if again is not None and is_float_figure(name):
        allowed = fx("1") if name.endswith("_kg") else fx("0.001")
        return (
            [] if abs(fx(stored) - fx(again)) <= allowed + abs(fx(stored)) // 10**5 else [path[1:]]
        )
    return [] if stored == again else [path[1:]]


def _as_first_release(result: "Result") -> None:
    """Take off the marks that it did not know."""
    for part in [result] + list(result.get("rows", ())):
        if "conditions" in part:
            part["conditions"] = [code for code in part["conditions"] if code not in _LATER_MARKS]


class Evidence:
    """An exported file, read on a PC."""

    def __init__(self, file: "Iterable[bytes]") -> None:
        self.about: ExportHeader = {}
        self.settings: dict[str, Texts] = {}
        self.logs: dict[str, list[Entry]] = {}
        self.faults: list[Refusal] = []  # damaged lines, and breaks in a chain
        self._rows: dict[str, list[list[int]]] = {}
        self._tables: dict[str, Table] = {}
        kind, head, ended = "", None, False
        for number, line in enumerate(file, 1):
            record = lines.unpack(line)
            if number == 1:
                if not isinstance(record, dict) or "export" not in record:
                    raise Refusal("not_an_export")
                self.about = cast("ExportHeader", record)
            elif record is None:
                self.faults.append(Refusal("line_damaged", line=number))
                head = None
            elif "n" in record:
                if head not in (None, record["prev"]):
                    self.faults.append(Refusal("chain_broken", value=record["n"], line=number))
                self.logs[kind].append(record)
                head = lines.checksum_of(line)
            elif "log" in record:
                kind, head = record["log"], None
                self.logs[kind] = []
            elif "settings" in record:
                self.settings[settings_checksum(record["settings"])] = record["settings"]
            elif "table" in record:
                self._rows.setdefault(record["table"], []).extend(record["rows"])
            ended = bool(record) and "end" in record
        if not self.about:
            raise Refusal("not_an_export")
        if not ended:
            self.faults.append(Refusal("export_cut_short"))

    def settings_of(self, checksum: str) -> "Texts":
        if checksum not in self.settings:
            raise Refusal("damaged", file="params/" + checksum)
        return self.settings[checksum]

    def table_of(self, checksum: str) -> Table:
        if checksum not in self._tables:
            rows = self._rows.get(checksum, [])
            table = Table([r[0] for r in rows], [r[1] for r in rows]) if len(rows) > 1 else None
            if table is None or jobs.finish(table_checksum(table)) != checksum:
                raise Refusal("table_damaged")
            self._tables[checksum] = table
        return self._tables[checksum]

    def differences(self, record: "Entry") -> list[str]:
        """The figures of a record that its own inputs do not give."""
        found, stored = [], cast("Recomputable", record)
        result: Result
        for state in [State(line) for line in stored.get("states", ())]:
            if "gross_kg" in state.figures:
                settings = self.settings_of(state.settings)
                result = state.recompute(settings, self.table_of(settings["table"]))
                again = figures_of(result)
                found += _differences({k: v for k, v in state.figures.items() if k in again}, again)
        if "method" in stored:
            method, names = methods.find(stored["method"]), stored["tables"]
            result = method.run(stored["inputs"], lambda name: self.table_of(names[name]))
        elif "result" in stored:
            result = ticket_result(cast("Ticket", record), self.settings_of, self.table_of)
        else:
            return found
        if "calc" not in stored:
            _as_first_release(result)
        return found + _differences(stored["result"], to_texts(result))


def write(media: "Files | None", name: str, chunks: "Iterable[bytes]") -> "Job[str]":
    """Write an export to removable media, under a name that is not taken. Returns that name."""
    if media is None:
        raise Refusal("no_media")
    stem, _, ending = name.rpartition(".")
    try:
        copy = 1
        while media.exists(name):
            copy += 1
            name = f"{stem}-{copy}.{ending}"
        batch, size = [], 0
        for chunk in chunks:
            batch.append(chunk)
            size += len(chunk)
            if size >= 8192:
                media.write(name, batch, append=True)
                batch, size = [], 0
            yield
        media.write(name, batch, append=True)
    except (OSError, Refusal) as error:
        try:
            media.remove(name)  # half an export must not pass for a whole one
        except OSError:
            pass
        raise error if isinstance(error, Refusal) else Refusal("media_failed")
    return name
