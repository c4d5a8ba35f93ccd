"""Start-up on Linux. Untried on hardware. `board.json`, beside data/, overrides DEVICES."""

import asyncio
import os
import sys

import lvgl as lv

from ...calc.cast import cast
from ...firmware.storage import lines
from ...firmware.storage.shapes import fits
from ...hal import linux
from ...hal.board import Board
from ...hal.clock import Clock
from ...hal.files import Files
from ...hal.linux import service
from ...hal.linux.network import SystemNetwork
from ...hal.serial import TtyPort
from ..start import Firmware, attach_pointer, update_bytes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...firmware.storage.types import Shape
    from ...ui.types import Widget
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
_MOST_BYTES = 16 * 1024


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
        self.update_bytes = update_bytes(data)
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


def load_devices(data: str) -> "Devices":
    """Raises ValueError, in words."""
    folder = Files(data.rpartition("/")[0] or ".")
    try:
        text = b"{}"
        if folder.exists("board.json"):
            with folder.open("board.json") as file:
                text = file.read(_MOST_BYTES + 1)
        if len(text) > _MOST_BYTES:
            raise ValueError(f"it is over {_MOST_BYTES // 1024} KB")
        chosen = lines.parse(text[3:] if text.startswith(b"\xef\xbb\xbf") else text)
    except OSError as error:
        raise ValueError(f"board.json cannot be read: {error}")
    except ValueError as error:
        raise ValueError(f"board.json is not a small JSON object in UTF-8: {error}")
    if not isinstance(chosen, dict):
        raise ValueError("board.json must be one JSON object, in braces")
    for name, value in chosen.items():
        if name not in DEVICES:
            raise ValueError(f"board.json: no such device as {name}")
        shape, words = _SHAPES.get(name, (str, "text in quotes"))
        if not (fits(value, shape) or value is None and DEVICES.get(name) is None):
            raise ValueError(f"board.json: {name} must be {words}")
    return cast("Devices", dict(DEVICES, **chosen))


def start_display(path: str) -> "Widget":
    lv.init()
    display = lv.linux_fbdev_create()
    lv.linux_fbdev_set_file(display, path)
    return display


def main(data: str) -> None:
    try:
        devices = load_devices(data)
    except ValueError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    guard = service.guard_relays(data.rpartition("/")[0] or ".", devices["relays"])
    service.step_aside(guard)
    board = LinuxPanel(data, devices)
    for index in range(board.relay_count):  # as the last run may have left them
        board.set_relay(index, False)
    display = start_display(devices["framebuffer"])
    size = (display.get_horizontal_resolution(), display.get_vertical_resolution())
    touch = linux.EventTouch(
        devices["touch"], devices["touch_span"] or (size[0] - 1, size[1] - 1), size
    )
    try:
        asyncio.run(Firmware(board, size, devices=(display, attach_pointer(touch.read))).run())
    finally:
        for index in range(board.relay_count):
            board.set_relay(index, False)
        if guard:
            guard.close()
