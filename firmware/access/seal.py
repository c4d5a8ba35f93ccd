"""Puts each opening and closing of the seal into the audit trail."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.board import Board
    from ..records.history import History


class SealWatch:
    def __init__(self, board: "Board", history: "History") -> None:
        self._board = board
        self._history = history
        self._was_sealed = board.sealed()

    def watch(self) -> None:
        """Raises OSError if the entry cannot be written."""
        sealed = self._board.sealed()
        if sealed != self._was_sealed:
            self._was_sealed = sealed
            self._history.audit.record("system", "seal_closed" if sealed else "seal_opened", [])
