"""`Transfers(panel)`."""

from ..movements import transfers
from ..movements.transfers import FIELDS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..panel import Panel


__all__ = ["FIELDS", "Transfers"]


class Transfers(transfers.Transfers):
    def __init__(self, panel: "Panel") -> None:
        super().__init__(
            panel.board, panel.access, panel.history, panel.scanner, panel.grader, panel.activities
        )
