"""Writes an export: records, with all that is needed to recompute them, and what it lacks."""

import hashlib

from ...calc.cast import cast
from ...calc.refusal import Refusal
from .. import VERSION
from ..storage import lines
from ..storage.findings import span_name
from ..storage.log import Gap
from .export_file import FORMAT
from .states import blobs_named

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from ...calc.table import Table
    from ..storage.blobs import Blobs
    from ..storage.types import Entry
    from .types import ExportHeader, Source, Ticket


_ROWS_PER_LINE = 200


class Attachments:
    """The settings and the tables that records name, as lines; each goes once."""

    def __init__(self, blobs: "Blobs", sent: "Iterable[str]" = ()) -> None:
        self._blobs = blobs
        self.sent = list(sent)
        self._known = set(self.sent)
        self.missing: list[str] = []

    def _is_new(self, checksum: str) -> bool:
        if checksum in self._known:
            return False
        self._known.add(checksum)
        self.sent.append(checksum)
        return True

    def of(self, record: "Entry") -> "Iterator[tuple[str, bytes]]":
        """Each line, after its blob's checksum and its place in that. An empty one is a pause."""
        params, tables = blobs_named(record)
        for checksum in filter(self._is_new, params):
            try:
                texts = self._blobs.get_settings(checksum)
            except Refusal:
                self.missing.append("params/" + checksum)
                continue
            tables += [texts["table"]] if "table" in texts else []
            yield checksum + "/0", lines.pack({"settings": texts})
        for checksum in filter(self._is_new, tables):
            yield from self._of_table(checksum)

    def _of_table(self, checksum: str) -> "Iterator[tuple[str, bytes]]":
        job = self._blobs.get_table(checksum)
        try:
            while True:
                next(job)
                yield "", b""
        except StopIteration as stop:
            table: Table = stop.value
        except Refusal:
            self.missing.append("tables/" + checksum)
            return
        for start in range(0, len(table), _ROWS_PER_LINE):
            span = range(start, min(start + _ROWS_PER_LINE, len(table)))
            rows = [[table.levels_um[n], table.volumes[n] * table.unit_ul] for n in span]
            yield f"{checksum}/{start}", lines.pack({"table": checksum, "rows": rows})


class Export:
    """Once `chunks` has run, `missing` names what it lacks, and `code` signs the rest."""

    def __init__(self, panel: "Source", kinds: "Iterable[str]") -> None:
        self._panel = panel
        self._attachments = Attachments(panel.history.blobs)
        self._kinds = list(kinds)
        self.unsigned = panel.key.hindrance()
        self.missing = self._attachments.missing
        self.code = ""
        self.share = 0.0  # of the log in hand

    def chunks(self) -> "Iterator[bytes]":
        digest = hashlib.sha256()
        for line in self._lines():
            digest.update(line)
            yield line
        sha256 = lines.hex_of(digest)
        self.code = "" if self.unsigned else self._panel.key.export_code(sha256)
        yield lines.pack({"end": True, "sha256": sha256, "code": self.code})

    def _lines(self) -> "Iterator[bytes]":
        """Stored lines, unchanged, each after the blobs that it is the first to name."""
        panel, history = self._panel, self._panel.history
        logs = {kind: history.log(kind) for kind in self._kinds}
        about = cast("ExportHeader", history.timeline.stamp())
        about["export"], about["version"], about["checksum"] = FORMAT, VERSION, panel.checksum
        about["panel"], about["panel_id"] = panel.settings.texts("panel"), panel.key.panel_id
        about["covers"] = covers = {kind: [log.first(), log.count] for kind, log in logs.items()}
        if panel.settings.damage:
            self.missing.append("settings")  # and so the site's name and time zone
        for backlog in history.backlogs():  # it is complete only up to the first that waits
            if backlog.waiting and backlog.log in logs.values():
                about["order"] = min(about["order"], cast("Entry", backlog.waiting[0])["order"])
        yield lines.pack(about)
        for kind in self._kinds:
            yield lines.pack({"log": kind})
            for line, found in logs[kind].walk(*covers[kind]):
                if isinstance(found, Gap):
                    self.missing.append(span_name(kind, found.first, found.last))
                    yield lines.pack({"lost": [found.first, found.last], "of": kind})
                    continue
                self.share = logs[kind].share_at(found["n"])
                for _, blob in self._attachments.of(found):
                    yield blob
                yield line.rstrip(b"\r\n") + b"\n"
                if kind == "tickets" and (code := panel.key.code_of(cast("Ticket", found))):
                    yield lines.pack({"ticket": found["n"], "code": code})


def export(panel: "Source", kinds: "Iterable[str]") -> "Iterator[bytes]":
    return Export(panel, kinds).chunks()
