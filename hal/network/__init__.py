"""A board's network. This one has none; a board overrides what it has."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import Addresses


class Network:
    """`state` is "none", "off", "joining", "not_found", "refused", "lost" or "online"."""

    is_managed = False  # the panel joins it and keeps the time; otherwise the system does
    state = "none"
    name = ""  # of the Wi-Fi network, or of the interface
    address = ""
    signal_dbm: int | None = None
    drops = 0

    def configure(self, name: str, password: str, fixed: "Addresses | None") -> None:
        """Join a network. With no `fixed` addresses, DHCP gives them."""

    def poll(self, now_ms: int) -> None:
        """Bring the state up to date, and join again if need be. It never waits."""

    async def scan(self) -> list[tuple[str, int, bool]]:
        """Each network's name, its signal, and whether it has a password; the strongest first."""
        return []

    async def is_time_kept(self) -> bool | None:
        """Whether the system has its clock from a time server; None if that cannot be told."""
        return None
