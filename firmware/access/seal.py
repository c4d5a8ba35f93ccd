"""Puts each opening and closing of the seal into the audit trail, and one found at a start."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.board import Board
    from ..records.history import History
    from ..records.types import Change
    from ..storage.log import Log


_EVENTS = ("seal_opened", "seal_closed")
_WINDOW = 50


def _last_audited(audit: "Log") -> bool:
    """With no entry the seal was open, since a tank cannot be set up under it."""
    for end in range(audit.count + 1, audit.first(), -_WINDOW):
        for entry in audit.before(end, _WINDOW):
            if entry.get("event") in _EVENTS:
                return entry.get("event") == "seal_closed"
    return False


class SealWatch:
    def __init__(self, board: "Board", history: "History") -> None:
        self._board = board
        self._history = history
        self._ledger = history.health.ledger
        noted = self._ledger.noted("sealed") if "sealed" in self._ledger.notes else None
        newest = history.audit.log.newest or {}
        if noted is None or newest.get("event") in _EVENTS:  # the ledger may be behind
            noted = _last_audited(history.audit.log)
            self._ledger.note("sealed", int(noted))
        self._was_sealed = bool(noted)
        self._audit([["seal", "found_at_start", None, None]])

    def _audit(self, changes: "list[Change]") -> None:
        sealed = self._board.sealed()
        if sealed != self._was_sealed:
            self._was_sealed = sealed
            self._history.audit.note(_EVENTS[sealed], changes)

    def watch(self) -> None:
        """Raises OSError while the entry cannot be written, and keeps it."""
        self._audit([])
        self._history.audit.settle()
        self._ledger.note("sealed", int(self._was_sealed))
