"""The settings of the web view. Its server is `ui.web`, since it needs the screens' words."""

from ....calc.forms.fields import OPTIONAL, Choice, Whole
from ..fields import Secret

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ....calc.types import Values
    from ..link import Link
    from ..types import Host


SWITCHES = ("web",)
SERIAL_PORT = ""
SOCKETS = {"web": 2}
_WEB = ("web", "yes")
FIELDS = (
    Choice("web", "no yes", "no"),
    Whole("web_port", "1", "65535", "80", _WEB),
    Secret("web_password", 63, OPTIONAL, _WEB, 8),
)


def make(panel: "Host", values: "Values") -> "Link":
    """A panel with screens puts the real maker into `Switchboard.makers`."""
    raise OSError(19)  # ENODEV
