"""Checks the base image at the start, and names what it lacks."""

import sys
import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


CORE = (
    "lvgl",
    "asyncio",
    "array",
    "binascii",
    "hashlib.sha256",
    "json",
    "os.urandom",
    "select",
    "socket",
    "struct",
)
WAVESHARE = ("lcd_bus.RGBBus", "rgb_display", "machine.SDCard", "machine.SPI.Bus", "vfs.VfsFat")
LINUX = ("termios", "os.system")
DRAWING = ("lvgl.init", "lvgl.version_major", "lvgl.version_minor", "lvgl.chart")
WANTED = ("ulab", "hmac", "_thread")  # without these it runs, and does less
_LEAST_LVGL = (9, 3)


def lacking(*names: str) -> list[str]:
    """Each is a module, or a path to something in one. A PC has its own ways for all of them."""
    found = []
    for name in names if sys.implementation.name == "micropython" else ():
        module, *path = name.split(".")
        try:
            thing = __import__(module)
            for step in path:
                thing = getattr(thing, step)
        except (ImportError, AttributeError):
            found.append(name)
    return found


def _words(found: list[str]) -> str:
    return "tankpanel cannot start. The base image lacks: " + ", ".join(found)


def require(*names: str) -> None:
    """For what is needed before there can be a screen: the console is told."""
    if found := lacking(*names):
        raise ImportError(_words(found))


def require_drawing(keep_alive: "Callable[[], None]") -> None:
    """With the display started. If LVGL cannot load the fonts, say so in its own, and stay so."""
    import lvgl as lv

    from ..firmware.logs import logger

    found = ["LV_USE_CHART"] * (not hasattr(lv, "chart"))
    found += ["LV_USE_FS_MEMFS"] * (not hasattr(lv, "binfont_create_from_buffer"))
    if unknown := lacking(*DRAWING[:3]):
        found += unknown
    elif (lv.version_major(), lv.version_minor()) < _LEAST_LVGL:
        found.append("LVGL 9.3 or later")
    if not found:
        return
    logger(__name__).error("%s", _words(found))
    label = lv.label(lv.screen_active())
    label.set_text(_words(found).replace(". ", ".\n"))
    label.center()
    while True:
        lv.refr_now(None)
        keep_alive()
        time.sleep(1)
