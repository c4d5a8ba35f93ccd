"""Start-up on Linux. Untried on hardware. `board.json`, beside data/, overrides DEVICES."""

import asyncio
import json
import os

import lvgl as lv

from ...calc.cast import cast
from ...hal import linux
from ...hal.board import Board
from ...hal.clock import Clock
from ...hal.files import Files
from ...hal.serial import TtyPort
from ..start import Firmware, attach_pointer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...ui.types import Widget
    from ..types import Devices


# What is None is not fitted.
DEVICES: "Devices" = {
    "framebuffer": "/dev/fb0",
    "touch": "/dev/input/event0",
    "touch_span": None,  # the largest x and y that the touch screen reports; None: the display's
    "gauge_port": "/dev/ttyS0",
    "scada_port": None,
    "scada_host": "0.0.0.0",
    "media": "/media/usb",
    "relays": [],  # the `value` files of output lines, such as /sys/class/gpio/gpio17/value
    "seal": None,  # the `value` file of an input line that reads 1 while the seal is open
    "watchdog": None,  # /dev/watchdog
}


class SystemClock(Clock):
    def set(self, unix: int) -> None:
        if os.system(f"date -u -s @{unix:d} >/dev/null"):
            raise OSError(1)  # EPERM
        os.system("hwclock -w 2>/dev/null")  # not every panel has a clock chip


class LinuxPanel(Board):
    def __init__(self, data: str, devices: "Devices") -> None:
        super().__init__(Files(data), SystemClock())
        self._devices = devices
        self.gauge_port = TtyPort(devices["gauge_port"])
        self.scada_port = TtyPort(devices["scada_port"]) if devices["scada_port"] else None
        self.scada_host = devices["scada_host"]
        self.relay_count = len(devices["relays"])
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

    def feed_watchdog(self) -> None:
        if self._watchdog:
            self._watchdog.write(b"\0")


def load_devices(data: str) -> "Devices":
    folder = Files(data.rpartition("/")[0] or ".")
    chosen = json.loads(folder.read("board.json")) if folder.exists("board.json") else {}
    for name in chosen:
        if name not in DEVICES:
            raise ValueError(f"board.json: no such device as {name}")
    return cast("Devices", dict(DEVICES, **chosen))


def start_display(path: str) -> "Widget":
    lv.init()
    display = lv.linux_fbdev_create()
    lv.linux_fbdev_set_file(display, path)
    return display


def main(data: str) -> None:
    devices = load_devices(data)
    board, display = LinuxPanel(data, devices), start_display(devices["framebuffer"])
    size = (display.get_horizontal_resolution(), display.get_vertical_resolution())
    touch = linux.EventTouch(
        devices["touch"], devices["touch_span"] or (size[0] - 1, size[1] - 1), size
    )
    try:
        asyncio.run(Firmware(board, size, devices=(display, attach_pointer(touch.read))).run())
    finally:
        for index in range(board.relay_count):
            board.set_relay(index, False)
