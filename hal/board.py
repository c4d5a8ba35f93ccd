"""Everything the firmware needs from a board. A board overrides what it has."""

from .network import Network
from .network.sockets import SocketBudget
from .serial import Port

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .clock import Clock
    from .files import Files
    from .slots import Slots


class Board:
    relay_count = 2
    input_count = 0  # contacts that a level switch or a pump's signal can be wired to
    update_bytes = 0  # to be kept free on the data's file system, for the next update
    slots: "Slots | None" = None  # unless the firmware was installed in some other way
    pin_hint = ""  # the demo shows its PINs; a real panel has no factory PIN

    def __init__(self, files: "Files", clock: "Clock") -> None:
        self.files = files
        self.clock = clock
        self.network = Network()
        self.sockets = SocketBudget()
        self.image_lacks: list[str] = []  # what it can run without
        self.gauge_port = Port()
        self.scada_port: Port | None = None
        self.spare_port: Port | None = None
        self.scada_host: str | None = None  # the address that servers listen on, if networked

    def serial_port(self, name: str) -> Port | None:
        """The one that the settings call "gauge", "scada" or "spare", if it is fitted."""
        return {"gauge": self.gauge_port, "scada": self.scada_port, "spare": self.spare_port}[name]

    def media(self) -> "Files | None":
        """The USB stick or SD card, if one is in."""
        return None

    def sealed(self) -> bool:
        return False

    def set_relay(self, index: int, energised: bool) -> None:
        """A relay is energised while all is well, so losing power raises its alarm."""

    def read_input(self, index: int) -> bool | None:
        """Whether a contact is closed; None if there is no such input, or it cannot be read."""
        return None

    def feed_watchdog(self) -> None:
        """Called only while scanning and drawing both advance."""

    def restart(self) -> None:
        """Whatever started the firmware starts it again: a board's main.py, or systemd."""
        raise SystemExit

    def collect_garbage(self) -> None:
        """Called before a scan or other long work, for a heap whose collections are long."""

    def tidy_heap(self) -> None:
        """Called before each frame and each scan, for a heap that is slow to allocate from."""
