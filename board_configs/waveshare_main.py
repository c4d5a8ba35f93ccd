"""The main.py of the Waveshare boards. It makes the board safe before it loads any release.

The port expander keeps its outputs through a reset, and an exception would end at the REPL.
So the watchdog and the relays come first, and every failure but Ctrl-C ends in a reset.
"""

import sys
import time

import machine
import vfs

_START_MS, _MAINTENANCE_MS = 300_000, 3_600_000
_PAUSE_S = 5  # before a reset: time to read the console, and for mpremote to break in
_OPEN_DRAIN, _RELEASED = 0x23, b"\x0f"  # the expander's command, and all its outputs off


def _release_relays() -> None:
    for _ in range(3):  # a reset in the middle of a transfer can spoil the next one
        try:
            machine.I2C(0, sda=machine.Pin(8), scl=machine.Pin(9)).writeto(_OPEN_DRAIN, _RELEASED)
            return
        except OSError:
            pass


def _mount_with_larger_cache() -> None:
    """The stock mount reads 32 bytes at a time. What is stored does not depend on this."""
    try:
        from flashbdev import bdev  # type: ignore[import-not-found]

        flash = vfs.VfsLfs2(bdev, readsize=256, lookahead=512)
    except (ImportError, OSError):
        return  # the flash is not littlefs
    vfs.umount("/")
    vfs.mount(flash, "/")


def _run() -> None:
    try:
        machine.WDT(timeout=_START_MS).feed()
        _release_relays()
        _mount_with_larger_cache()
        __import__("slots").start()
    except (Exception, SystemExit) as error:
        sys.print_exception(error)  # type: ignore[attr-defined]
    finally:
        _release_relays()
    time.sleep(_PAUSE_S)
    machine.reset()


try:
    _run()
except KeyboardInterrupt:  # an ESP32's watchdog cannot be stopped, only put off
    machine.WDT(timeout=_MAINTENANCE_MS).feed()
    raise
