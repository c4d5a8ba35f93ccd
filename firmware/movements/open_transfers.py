"""The transfers that are open, and their stored copy."""

from ...calc.refusal import Refusal
from ..configuration.schema import MAX_TANKS
from ..records.states import is_state
from ..storage.document import Document
from ..storage.shapes import whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.files import Files
    from ..records.history import History
    from ..storage.types import Entry, Shape
    from .types import OpenTransfer


def _is_mass(text: object) -> bool:
    return isinstance(text, str) and len(text) < 24 and text.replace(".", "", 1).isdigit()


_OPEN: "dict[str, Shape]" = {"kind": str, "note": str, "who": str, "opened": whole}
_OPEN.update({"state": is_state, "tickets": whole, "basis?": str, "doubts?": [str]})
_OPEN.update({"document_number?": str, "document_kg?": _is_mass, "target_kg?": _is_mass})
_OPEN.update({"other?": whole, "waybills?": [{"document_kg": _is_mass, "*": str}]})


_KEYS = [str(number) for number in range(MAX_TANKS + 1)]  # asked for in every scan


def kind_of(opened: "OpenTransfer") -> str:
    return "internal" if "other" in opened else opened["kind"]


def _closes(record: "Entry", number: str) -> bool:
    """Whether a ticket ends a transfer on that tank. A correction of an earlier one does not."""
    sides = [side for side in (record, record.get("arrival")) if isinstance(side, dict)]
    return "replaces" not in record and number in [str(side.get("tank")) for side in sides]


class OpenTransfers:
    """A ticket is stored before its transfer is forgotten, so a power cut cannot lose both."""

    def __init__(self, files: "Files", history: "History") -> None:
        name, ledger = history.folder + "/transfers", history.health.ledger
        self.document = Document(files, name, ledger, {"*": _OPEN})
        self._tickets = history.journal.backlogs["tickets"]
        self._blobs = history.blobs
        self._attempt = history.health.attempt
        self.damaged = False
        try:
            self._open: dict[str, OpenTransfer] = dict(self.document.load() or {})
        except Refusal:
            self._open, self.damaged = {}, True
        self._changed = self.damaged
        for number, opened in list(self._open.items()):  # a cut between the two writes
            for ticket in self._tickets.log.records(opened["tickets"] + 1):
                if _closes(ticket, number):
                    self._open.pop(number, None)
                    self._changed = True

    def get(self, number: int) -> "OpenTransfer | None":
        return self._open.get(_KEYS[number] if 0 <= number < len(_KEYS) else "")

    def __getitem__(self, number: int) -> "OpenTransfer":
        return self._open[str(number)]

    def tickets_made(self) -> int:
        return self._tickets.log.count + len(self._tickets.waiting)

    def put(self, number: int, opened: "OpenTransfer | None", at_once: bool = False) -> None:
        """None closes it. The change waits for `keep`, unless it is to be stored `at_once`."""
        updated = {key: each for key, each in self._open.items() if key != str(number)}
        if opened:
            updated[str(number)] = opened
        if at_once:
            self._store(updated)
        self._open, self._changed = updated, not at_once

    def store(self, opened: "dict[int, OpenTransfer]") -> None:
        """All are stored in one write, or OSError is raised and nothing changes."""
        updated = dict(self._open, **{str(number): each for number, each in opened.items()})
        self._store(updated)
        self._open, self._changed = updated, False

    def restored(self) -> list[int]:
        return sorted([int(key) for key, each in self._open.items() if "restored" in each])

    def settle_restored(self, numbers: list[int], is_still_open: bool) -> None:
        updated = dict(self._open)
        for key in map(str, numbers):
            opened = updated.pop(key).copy()
            if is_still_open:
                del opened["restored"]
                updated[key] = opened
        self._store(updated)
        self._open, self._changed = updated, False

    def _store(self, transfers: "dict[str, OpenTransfer]") -> None:
        self._attempt(self._blobs.write_held)
        self._tickets.write()
        self.document.save(transfers)
        self.damaged = False

    def keep(self) -> None:
        """Raises OSError while the stored copy cannot be brought up to date."""
        if self._changed:
            self._store(self._open)
            self._changed = False
