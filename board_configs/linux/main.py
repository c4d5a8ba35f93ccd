"""Start-up on Linux. Untried on hardware. `board.json`, beside data/, overrides DEVICES."""

import asyncio
import sys

import lvgl as lv

from ...hal import linux
from ...hal.linux import service
from .board import DEVICES, LinuxPanel, SystemClock, load_devices

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...ui.types import Widget


__all__ = ["DEVICES", "LinuxPanel", "SystemClock", "load_devices", "main", "start_display"]


def start_display(path: str) -> "Widget":
    lv.init()
    display = lv.linux_fbdev_create()
    lv.linux_fbdev_set_file(display, path)
    return display


def main(data: str) -> None:
    try:
        devices = load_devices(data)
        if lock := service.lock_folder(data):  # before any relay of a running panel is touched
            lock.close()  # the guard must not inherit it
        guard = service.guard_relays(data.rpartition("/")[0] or ".", devices["relays"])
        service.note_watchdog(devices["watchdog"])
        service.step_aside(guard)
        lock = service.lock_folder(data)
    except ValueError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    board = LinuxPanel(data, devices)
    board.release_relays()  # as the last run may have left them
    from ..start import Firmware, attach_pointer

    display = start_display(devices["framebuffer"])
    size = (display.get_horizontal_resolution(), display.get_vertical_resolution())
    touch = linux.EventTouch(
        devices["touch"], devices["touch_span"] or (size[0] - 1, size[1] - 1), size
    )
    try:
        asyncio.run(Firmware(board, size, devices=(display, attach_pointer(touch.read))).run())
    except (KeyboardInterrupt, SystemExit):
        board.stop_watching()
        raise
    finally:
        board.release_relays()
        for held in (guard, lock):
            if held:
                held.close()
