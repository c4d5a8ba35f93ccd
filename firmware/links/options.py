"""What an installer sets for each link. It belongs to one unit, and is in no backup or export."""

import binascii

from ...calc.fields import OPTIONAL, Choice, Text, Whole
from ...calc.refusal import Refusal
from ..configuration.schema import BAUDS
from ..network.options import Server

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...calc.fields import Field


MOST_CERTIFICATE_BYTES = 16_384


class Word(Text):
    """Printable ASCII."""

    def __init__(
        self,
        name: str,
        longest: int,
        default: str | None,
        when: "Sequence[str]",
        least: int = 1,
        banned: str = "",
    ) -> None:
        super().__init__(name, longest, default, when)
        self._least = least
        self._banned = banned

    def parse(self, text: str) -> str:
        if not self._least <= len(text) <= self.longest or min(text) < " " or max(text) > "~":
            raise Refusal("not_ascii", name=self.name, low=self._least, high=self.longest)
        if any(sign in text for sign in self._banned):
            raise Refusal("not_a_topic", name=self.name)
        return text


class Secret(Word):
    """It is never shown, logged or exported."""

    is_secret = True


class Certificate(Text):
    """An authority's, as the Base64 of its DER. It is read from a file."""

    is_file = True

    def __init__(self, name: str, when: "Sequence[str]") -> None:
        super().__init__(name, 2 * MOST_CERTIFICATE_BYTES)
        self.when = when

    def of_file(self, data: bytes) -> str:
        """DER, or PEM with just one certificate."""
        parts = data.replace(b"\0", b"").split(b"CERTIFICATE-----")  # Notepad may save UTF-16
        text = b"".join(parts[1].split(b"-")[0].split()) if len(parts) == 3 else b""
        is_pem = text and max(text) < 127
        return self.parse((text if is_pem else binascii.b2a_base64(data).strip()).decode("utf-8"))

    def parse(self, text: str) -> str:
        try:
            data = binascii.a2b_base64(text.encode("utf-8"))
        except ValueError:
            data = b""
        is_whole = int.from_bytes(data[2:4], "big") == len(data) - 4
        if not (data[:2] == b"\x30\x82" and is_whole and data[4:5] == b"\x30"):
            raise Refusal("not_a_certificate")
        return text


_SERIAL = ("veeder_serial", "spare", "scada")
_WEB, _MQTT = ("web", "yes"), ("mqtt", "json", "sparkplug")
_NOT_IN_TOPICS = "/+# $"
# A link is on while any of its `SWITCHES` is not "no".
SWITCHES = {"veeder": ("veeder_tcp", "veeder_serial"), "web": ("web",), "mqtt": ("mqtt",)}
FIELDS: "dict[str, Sequence[Field]]" = {
    "veeder": (
        Choice("veeder_tcp", "no yes", "no"),
        Whole("veeder_port", "1", "65535", "10001", ("veeder_tcp", "yes")),
        Choice("veeder_serial", "no spare scada", "no"),
        Choice("baud", "300 600 " + BAUDS, "9600", _SERIAL),
        Choice("data_bits", "7 8", "7", _SERIAL),
        Choice("parity", "none even odd", "odd", _SERIAL),
        Choice("stop_bits", "1 2", "1", _SERIAL),
        Secret("veeder_code", 6, OPTIONAL, (), 6),
    ),
    "web": (
        Choice("web", "no yes", "no"),
        Whole("web_port", "1", "65535", "80", _WEB),
        Secret("web_password", 63, OPTIONAL, _WEB, 8),
    ),
    "mqtt": (
        Choice("mqtt", "no json sparkplug", "no"),
        Server("mqtt_server", 64, None, _MQTT),
        Word("mqtt_user", 64, OPTIONAL, _MQTT),
        Secret("mqtt_password", 128, OPTIONAL, _MQTT),
        Choice("mqtt_tls", "no yes", "no", _MQTT),
        Certificate("mqtt_authority", ("mqtt_tls", "yes")),
        Word("mqtt_id", 21, OPTIONAL, _MQTT, 1, _NOT_IN_TOPICS),
        Word("mqtt_group", 32, "tankpanel", ("mqtt", "sparkplug"), 1, _NOT_IN_TOPICS),
        Whole("mqtt_period_s", "1", "3600", "5", _MQTT),
    ),
}
