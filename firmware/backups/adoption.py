"""A new unit takes over the history of the one that it replaces."""

from ...calc.fixed import ONE, fx
from ...calc.refusal import Refusal
from ..records import KINDS
from ..records.audit import Audit
from ..records.history import RESTORED
from ..records.timeline import EARLIER_ZONE, WESTMOST_MIN
from ..storage import lines
from ..storage.document import Document

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.files import Files
    from ..records.types import BackupHeader, Change, Unit


_MADE = "backup_made"
# The ledger's notes that are about the history, and not about the unit.
_NOTES = ("exported_tickets", "accounted_tickets", "earlier_zone", "archive", "alpha_chosen")


def notes_of_history(notes: dict[str, int]) -> dict[str, int]:
    return {name: notes[name] for name in notes if any(name.startswith(n) for n in _NOTES)}


def clear(panel: "Unit", folder: str) -> None:
    """Remove what an unfinished restore has left in a folder."""
    panel.history.health.ledger.forget(folder + "/")
    for leftover in panel.board.files.walk(folder):
        panel.board.files.remove(leftover)


def _hold_transfers(files: "Files", folder: str) -> None:
    """The old unit may have closed them since, so each waits for a person's decision."""
    document = Document(files, folder + "/transfers", None, {"*": dict})
    try:
        transfers = document.load()
    except Refusal:
        return  # it is reported when it is opened for use
    if transfers:
        document.save({number: dict(each, restored=True) for number, each in transfers.items()})


def _stayed(time: int, counts: dict[str, int]) -> "list[Change]":
    changes: list[Change] = [["replaced", "backup_made", None, str(time)]]
    return changes + [["replaced", k, None, str(counts[k])] for k in KINDS if k in counts]


def what_stayed(panel: "Unit") -> "list[Change]":
    """When the backup was made, and each log's last number in it. Later records stayed behind.

    Empty if this unit has replaced none.
    """
    notes = panel.history.health.ledger.notes
    counts = {kind: notes[RESTORED + kind] for kind in KINDS if RESTORED + kind in notes}
    return _stayed(notes[_MADE], counts) if _MADE in notes else []


def _counts_in(header: "BackupHeader") -> dict[str, int]:
    """The first release's backups do not say."""
    return {kind: extent["count"] for kind, extent in (header.get("logs") or {}).items()}


def _notes_for(header: "BackupHeader") -> dict[str, int]:
    """The ledger takes them up when this history is first opened."""
    notes = notes_of_history(header.get("notes") or {})
    notes.update({RESTORED + kind: count for kind, count in _counts_in(header).items()})
    if "notes" not in header:  # its records name no time zone
        zone_h = header["sections"].get("panel", {}).get("utc_offset_h", "3")
        notes[EARLIER_ZONE] = fx(zone_h) * 60 // ONE - WESTMOST_MIN
    return dict(notes, **{_MADE: header["time"]})


def adopt(panel: "Unit", header: "BackupHeader", folder: str, who: str) -> Audit:
    """Make the unpacked folder ready. Returns the backup's audit trail, followed by this unit's."""
    files, history, ledger = panel.board.files, panel.history, panel.history.health.ledger
    for kind, extent in (header.get("logs") or {}).items():
        if kind in KINDS:
            ledger.note_extent(folder + "/" + kind, extent)
    _hold_transfers(files, folder)
    audit = Audit(files, folder, panel.board.clock, history.timeline)
    for entry in history.audit.log.records():
        audit.log.append(entry, more=True)
    changes = _stayed(header["time"], _counts_in(header))
    changes += [["replaced", "panel_id", None, header["panel_id"]]] if "panel_id" in header else []
    audit.record(who, "unit_replaced", changes)
    ledger.keep()
    files.write(folder + "/restored", (lines.pack(_notes_for(header)),))
    return audit
