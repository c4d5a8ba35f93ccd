"""The panel as an MQTT 3.1.1 publisher.

The client is our own: umqtt blocks until each acknowledgement, and mqtt_as owns the Wi-Fi.
"""

from ....calc.forms.fields import OPTIONAL, Choice, Whole
from ...network.options import Server
from ..fields import Certificate, Secret, Word

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ....calc.types import Values
    from ..link import Link
    from ..types import Host


SWITCHES = ("mqtt",)
SERIAL_PORT = ""
SOCKETS = {"mqtt": 1}
_MQTT = ("mqtt", "json", "sparkplug")
_NOT_IN_TOPICS = "/+# $"
FIELDS = (
    Choice("mqtt", "no json sparkplug", "no"),
    Server("mqtt_server", 64, None, _MQTT),
    Word("mqtt_user", 64, OPTIONAL, _MQTT),
    Secret("mqtt_password", 128, OPTIONAL, _MQTT),
    Choice("mqtt_tls", "no yes", "no", _MQTT),
    Certificate("mqtt_authority", ("mqtt_tls", "yes")),
    Word("mqtt_id", 21, OPTIONAL, _MQTT, 1, _NOT_IN_TOPICS),
    Word("mqtt_group", 32, "tankpanel", ("mqtt", "sparkplug"), 1, _NOT_IN_TOPICS),
    Whole("mqtt_period_s", "1", "3600", "5", _MQTT),
)


def make(panel: "Host", values: "Values") -> "Link":
    from .publisher import Publisher

    return Publisher(panel, values)
