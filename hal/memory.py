"""Keeps MicroPython's heap in one piece, and quick to allocate from."""

import gc
import sys
from array import array

# An ESP32's heap grows in pieces, and its mem_free counts memory that it has not yet claimed.
_MOST_BYTES = 1 << 20
_IS_MICROPYTHON = sys.implementation.name == "micropython"
_FILLER = array("f", range(128))
_PROBE = tuple(range(128))  # a copy of it is as large as LVGL's drawing tasks and most buffers
_NEAR_BYTES = 128 * 1024  # a search this long costs less than filling the holes in it
_MOST_ROUNDS = 64


def collect_early() -> None:
    """Collect when a quarter of the free heap has been used, and not only when all of it has.

    The collector never moves an object. Left alone, it scatters the long-lived ones over the
    whole heap, and after a while there is no room in one piece for a large table.
    """
    if hasattr(gc, "threshold") and gc.threshold() < 0:  # nobody has set it yet
        gc.threshold(min(gc.mem_free() // 4, _MOST_BYTES))  # type: ignore[attr-defined]


def skip_holes() -> None:
    """Call it now and then during a burst of allocations. Mostly it finds nothing to do.

    MicroPython seeks room for each object of over one block from the heap's lowest hole. After a
    collection that is past all the code and the settings, which can take half of all the time.
    This fills the holes on the way with floats, which take a block each and are garbage at once.
    """
    if _IS_MICROPYTHON:
        room_at = id(_PROBE[1:]) - _NEAR_BYTES  # an id is an address
        if id(_FILLER[0]) < room_at:
            for _ in range(_MOST_ROUNDS):
                if id(max(_FILLER)) >= room_at:
                    break
