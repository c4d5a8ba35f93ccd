"""A Linux machine as a board. It needs no display. Untried on hardware."""

import os

from ...calc.cast import cast
from ...firmware.storage.shapes import fits
from ...hal import linux
from ...hal.board import Board
from ...hal.clock import Clock
from ...hal.files import Files
from ...hal.linux import service
from ...hal.linux.network import SystemNetwork
from ...hal.serial import TtyPort
from ..installation import attach_slots, read_board_file

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...firmware.storage.types import Shape
    from ..types import Devices


# What is None is not fitted.
DEVICES: "Devices" = {
    "framebuffer": "/dev/fb0",
    "touch": "/dev/input/event0",
    "touch_span": None,  # the largest x and y that the touch screen reports; None: the display's
    "gauge_port": "/dev/ttyS0",
    "scada_port": None,
    "spare_port": None,
    "scada_host": "0.0.0.0",
    "media": "/media/usb",
    "relays": [],  # the `value` files of output lines, such as /sys/class/gpio/gpio17/value
    "inputs": [],  # the `value` files of input lines that read 1 while their contact is closed
    "seal": None,  # the `value` file of an input line that reads 1 while the seal is open
    "watchdog": None,  # /dev/watchdog
}


def _is_span(value: object) -> bool:
    return isinstance(value, list) and fits(value, (int, int)) and min(value) > 0


_SHAPES: "dict[str, tuple[Shape, str]]" = {
    "touch_span": (_is_span, "two whole numbers above zero"),
    "relays": ([str], "a list of paths"),
    "inputs": ([str], "a list of paths"),
}


class SystemClock(Clock):
    def set(self, unix: int) -> None:
        if os.system(f"date -u -s @{unix:d} >/dev/null"):
            raise OSError(1)  # EPERM
        os.system("hwclock -w 2>/dev/null")  # not every panel has a clock chip


class LinuxPanel(Board):
    def __init__(self, data: str, devices: "Devices") -> None:
        super().__init__(Files(data), SystemClock())
        attach_slots(self, data)
        self.network = SystemNetwork()
        self._systemd = service.Notifier()
        self._devices = devices
        self.gauge_port = TtyPort(devices["gauge_port"])
        self.scada_port = TtyPort(devices["scada_port"]) if devices["scada_port"] else None
        self.spare_port = TtyPort(devices["spare_port"]) if devices["spare_port"] else None
        self.scada_host = devices["scada_host"]
        self.relay_count = len(devices["relays"])
        self._inputs = devices.get("inputs", [])
        self.input_count = len(self._inputs)
        self._watchdog = open(devices["watchdog"], "wb", 0) if devices["watchdog"] else None  # noqa: SIM115

    def media(self) -> Files | None:
        """Only while something is mounted there: an empty mount point is the panel's own disk."""
        path = self._devices["media"]
        with open("/proc/mounts") as mounts:
            return Files(path) if any(line.split()[1] == path for line in mounts) else None

    def sealed(self) -> bool:
        line = self._devices["seal"]
        try:
            return not linux.read_line(line) if line else False
        except OSError:
            return True

    def set_relay(self, index: int, energised: bool) -> None:
        linux.write_line(self._devices["relays"][index], energised)

    def read_input(self, index: int) -> bool | None:
        try:
            return linux.read_line(self._inputs[index]) if index < self.input_count else None
        except OSError:
            return None

    def feed_watchdog(self) -> None:
        self._systemd.alive()
        if self._watchdog:
            self._watchdog.write(b"\0")

    def release_relays(self) -> None:
        """Each that can be; then raises OSError if one could not."""
        errors = []
        for index in range(self.relay_count):
            try:
                self.set_relay(index, False)
            except OSError as error:
                errors.append(error)
        if errors:
            raise errors[0]

    def stop_watching(self) -> None:
        """Only for a deliberate stop. A watchdog that is closed without a V reboots the machine."""
        self._systemd.stopping()
        if self._watchdog:
            self._watchdog.write(b"V")
            self._watchdog.close()
            self._watchdog = None


def load_devices(data: str) -> "Devices":
    """From the board.json beside the data folder. Raises ValueError, in words."""
    return cast("Devices", read_board_file(data, DEVICES, _SHAPES))
