"""Writes an export: records, with all that is needed to recompute them, and what it lacks."""

import hashlib

from ...calc.cast import cast
from .. import VERSION
from ..records import archived
from ..storage import lines
from ..storage.findings import span_name
from ..storage.log import Gap
from .attachments import Attachments
from .export_file import FORMAT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from ..records.types import ExportHeader, Source, Ticket
    from ..storage.types import Entry


class Export:
    """An export. After `chunks`, `missing` names what it lacks, and `code` signs the rest."""

    def __init__(self, panel: "Source", kinds: "Iterable[str]", archive: int = 0) -> None:
        """It has all that those logs hold. For an `archive`, by its number, `kinds` has spans."""
        self._archive = archive
        self._spans = kinds if archive and isinstance(kinds, dict) else {}
        self._last_ticket = 0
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

    def note_delivered(self) -> None:
        """Once the file is whole on its medium: its tickets are no longer on the panel alone."""
        self._panel.history.retention.note_exported(self._last_ticket)
        self._panel.history.health.ledger.try_to_keep()

    def _lines(self) -> "Iterator[bytes]":
        """Stored lines, unchanged, each after the blobs that it is the first to name."""
        panel, history = self._panel, self._panel.history
        logs = {kind: history.log(kind) for kind in self._kinds}
        about = cast("ExportHeader", history.timeline.stamp())
        about["export"], about["version"], about["checksum"] = FORMAT, VERSION, panel.checksum
        about["panel"], about["panel_id"] = panel.settings.texts("panel"), panel.key.panel_id
        if (zone_min := history.timeline.earlier_zone_min()) is not None:
            about["earlier_zone_min"] = zone_min
        about["covers"] = covers = {kind: [log.first(), log.count] for kind, log in logs.items()}
        if self._archive:
            covers.update(self._spans)
            about["archive"], about["audit_count"] = self._archive, history.audit.log.count
        if spans := archived.given_up(history, self._kinds):
            about["given_up"] = spans
        self._last_ticket = covers.get("tickets", [0])[-1]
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
                    loss: dict[str, object] = {"lost": [found.first, found.last], "of": kind}
                    findings = history.health.ledger.findings
                    if order := findings.found_at(logs[kind].folder, found.first, found.last):
                        loss["found_at"] = order
                    yield lines.pack(loss)
                    continue
                self.share = logs[kind].share_at(found["n"])
                yield b""  # a pause
                for _, blob in self._attachments.of(found):
                    yield blob
                yield line.rstrip(b"\r\n") + b"\n"
                if kind == "tickets" and (code := panel.key.code_of(cast("Ticket", found))):
                    yield lines.pack({"ticket": found["n"], "code": code})


def export(panel: "Source", kinds: "Iterable[str]") -> "Iterator[bytes]":
    return Export(panel, kinds).chunks()
