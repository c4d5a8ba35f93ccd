"""What an installer sets. It belongs to one unit, and so is in no backup and no export."""

from ...calc.forms.fields import OPTIONAL, Choice, Text
from ...calc.refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .types import NetworkTexts


_FIXED = ("ip_mode", "fixed")


def as_number(address: str) -> int | None:
    parts = address.split(".")
    if len(parts) != 4 or not all(0 < len(p) < 4 and not p.strip("0123456789") for p in parts):
        return None
    octets = [int(part) for part in parts]
    return int.from_bytes(bytes(octets), "big") if max(octets) < 256 else None


class Address(Text):
    def __init__(self, name: str, default: str | None = None) -> None:
        super().__init__(name, 15, default, _FIXED)

    def parse(self, text: str) -> str:
        text = text.replace(",", ".")
        if as_number(text) is None:
            raise Refusal("bad_address", name=self.name, text=text)
        return ".".join([str(int(part)) for part in text.split(".")])


class Server(Text):
    """A name or an address, and perhaps a colon and a port."""

    is_ascii = True

    def parse(self, text: str) -> str:
        text = super().parse(text).lower()
        host, colon, port = text.partition(":")
        named = bool(host.strip("0123456789."))
        sound = (
            not host.strip("abcdefghijklmnopqrstuvwxyz0123456789.-") if named else as_number(host)
        )
        if (
            not sound
            or colon
            and not (port and not port.strip("0123456789") and 0 < int(port) < 65536)
        ):
            raise Refusal("bad_address", name=self.name, text=text)
        return text


def host_and_port(server: str, usual_port: int) -> tuple[str, int]:
    host, _, port = server.partition(":")
    return host, int(port or usual_port)


class Password(Text):
    """It is never shown, logged or exported."""

    is_secret = True

    def parse(self, text: str) -> str:
        if not 8 <= len(text) <= self.longest or min(text) < " " or max(text) > "~":
            raise Refusal("bad_password")
        return text


PASSWORD = Password("wifi_password", 63, OPTIONAL)
FIELDS = (
    Text("wifi_name", 32, OPTIONAL),
    Choice("ip_mode", "dhcp fixed", "dhcp"),
    Address("ip_address"),
    Address("ip_mask", "255.255.255.0"),
    Address("ip_gateway", OPTIONAL),
    Address("ip_dns", OPTIONAL),
    Server("time_server", 64, OPTIONAL),
)


def check_addresses(texts: "NetworkTexts") -> None:
    if texts["ip_mode"] != "fixed":
        return
    own, mask = as_number(texts["ip_address"]) or 0, as_number(texts["ip_mask"]) or 0
    hosts = mask ^ 0xFFFFFFFF
    if not mask or hosts & hosts + 1 or hosts < 3:
        raise Refusal("bad_address", name="ip_mask", text=texts["ip_mask"])
    if own & hosts in (0, hosts):
        raise Refusal("bad_address", name="ip_address", text=texts["ip_address"])
    if "ip_gateway" in texts and (as_number(texts["ip_gateway"]) or 0) & mask != own & mask:
        raise Refusal("gateway_outside")
