"""What the storage ought to hold. A file cannot tell of its own loss, so this is kept apart."""

from ...calc.refusal import Refusal
from .document import Document
from .findings import Findings
from .shapes import whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.files import Files
    from .log import Log
    from .types import Extent, Finding, Shape, StoredLedger


EXTENT: "Shape" = {"first": whole, "count": whole, "head": str}
_FINDING: "dict[str, Shape]" = {"code": str, "name": str, "first": whole, "last": whole}
_FINDING.update({"lasting": bool, "audited": bool, "seen": bool, "order?": whole})
_SHAPE: "Shape" = {
    "logs": {"*": EXTENT},
    "documents": [str],
    "findings": [_FINDING],
    "notes": {"*": whole},
}


class Ledger:
    """It is written after what it notes, so a power cut can leave it behind, and never ahead.

    Without `files` it lives in memory alone.
    """

    def __init__(self, files: "Files | None" = None) -> None:
        self.open_logs: dict[str, Log] = {}
        self.open_documents: dict[str, Document] = {}
        self._document = Document(files, "ledger", None, _SHAPE) if files else None
        stored: StoredLedger | None = None
        damage = None
        if self._document:
            self.open_documents["ledger"] = self._document
            try:
                stored = self._document.load()
            except Refusal as refusal:
                damage = refusal
        self.is_new = not (stored or damage)
        self._changed = False
        self.extents: dict[str, Extent] = stored["logs"] if stored else {}
        self._documents: list[str] = stored["documents"] if stored else []
        self.notes: dict[str, int] = stored["notes"] if stored else {}
        found: list[Finding] = stored["findings"] if stored else []
        self.findings = Findings(found, self.touch)
        if damage:
            self.findings.add(damage.code, "ledger")

    @property
    def is_stored(self) -> bool:
        return self._document is not None

    def touch(self) -> None:
        self._changed = True

    def noted(self, name: str) -> int:
        return self.notes.get(name, 0)

    def note(self, name: str, value: int) -> None:
        if self.notes.get(name) != value:
            self.notes[name], self._changed = value, True

    def note_extent(self, folder: str, extent: "Extent") -> None:
        if self.extents.get(folder) != extent:
            self.extents[folder], self._changed = extent, True

    def expects(self, document: str) -> bool:
        return document in self._documents

    def expect(self, document: str) -> None:
        if document not in self._documents:
            self._documents.append(document)
            self._changed = True

    def forget(self, prefix: str) -> None:
        """Of logs and documents that are given up on purpose."""
        for known in (self.extents, self.open_logs, self.open_documents):
            for name in [name for name in known if name.startswith(prefix)]:
                del known[name]
        self._documents = [name for name in self._documents if not name.startswith(prefix)]
        self._changed = True

    def keep(self) -> None:
        """Write it if it has changed. Raises OSError, and the next call tries again."""
        if self._changed and self._document:
            stored: StoredLedger = {
                "logs": self.extents,
                "documents": self._documents,
                "findings": self.findings.all,
                "notes": self.notes,
            }
            self._document.save(stored)
        self._changed = False

    def try_to_keep(self) -> None:
        """For a write that has succeeded, and must not be taken for a failure."""
        try:
            self.keep()
        except OSError:
            pass
