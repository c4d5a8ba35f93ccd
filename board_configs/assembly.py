"""Joins the panel, its web view and its supervisor. It needs no display."""

from ..firmware.panel import Panel
from ..firmware.supervision import Supervisor

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..calc.types import Values
    from ..firmware.links.link import Link


def _web_view(panel: Panel, values: "Values") -> "Link":
    """It is the one link that needs the screens' words."""
    from ..ui.web.site import Site

    return Site(panel, values)


def supervise(panel: Panel, tcp_port: int | None = None) -> Supervisor:
    """`tcp_port` forces Modbus TCP on."""
    panel.links.makers["web"] = lambda _, values: _web_view(panel, values)
    tasks = panel.tasks(tcp_port)
    return Supervisor(
        panel.board, panel.settings, panel.health, panel.annunciator, panel.cycle, tasks
    )
