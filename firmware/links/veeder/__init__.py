"""The serial interface of a Veeder-Root TLS console, so that inventory software reads the panel."""

from ....calc.forms.fields import OPTIONAL, Choice, Whole
from ...configuration.schema import BAUDS
from ..fields import Secret

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ....calc.types import Values
    from ..link import Link
    from ..types import Host


SWITCHES = ("veeder_tcp", "veeder_serial")
SERIAL_PORT = "veeder_serial"
SOCKETS = {"veeder_tcp": 2}
_SERIAL = (SERIAL_PORT, "spare", "scada")
FIELDS = (
    Choice("veeder_tcp", "no yes", "no"),
    Whole("veeder_port", "1", "65535", "10001", ("veeder_tcp", "yes")),
    Choice("veeder_serial", "no spare scada", "no"),
    Choice("baud", "300 600 " + BAUDS, "9600", _SERIAL),
    Choice("data_bits", "7 8", "7", _SERIAL),
    Choice("parity", "none even odd", "odd", _SERIAL),
    Choice("stop_bits", "1 2", "1", _SERIAL),
    Secret("veeder_code", 6, OPTIONAL, (), 6),
)


def make(panel: "Host", values: "Values") -> "Link":
    from .console import Console

    return Console(panel, values)
