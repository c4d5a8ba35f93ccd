"""`Supervisor(panel)`."""

from .. import supervision
from ..supervision import describe

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..panel import Panel


__all__ = ["Supervisor", "describe"]


class Supervisor(supervision.Supervisor):
    def __init__(self, panel: "Panel", tcp_port: int | None = None) -> None:
        tasks = panel.tasks(tcp_port)
        super().__init__(
            panel.board, panel.settings, panel.health, panel.annunciator, panel.cycle, tasks
        )
