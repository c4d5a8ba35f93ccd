"""Keeps MicroPython's heap in one piece."""

import gc
import sys
from array import array

# An ESP32's heap grows in pieces, and its mem_free counts memory that it has not yet claimed.
_MOST_BYTES = 1 << 20
_MICROPYTHON = sys.implementation.name == "micropython"
_FILLER = array("f", range(256))
_OPEN_BYTES = 8 * 1024  # twice what its floats take on a 32-bit port
_MOST_ROUNDS = 32


def collect_early() -> None:
    """Collect when a quarter of the free heap has been used, and not only when all of it has.

    The collector never moves an object. Left alone, it scatters the long-lived ones over the
    whole heap, and after a while there is no room in one piece for a large table.
    """
    if hasattr(gc, "threshold"):
        gc.collect()
        gc.threshold(min(gc.mem_free() // 4, _MOST_BYTES))  # type: ignore[attr-defined]


def skip_holes() -> None:
    """Call it before a burst of allocations. It is quick, unless there has been a collection.

    MicroPython seeks room for every object of over one block from the heap's lowest hole, so past
    all the code and the settings: that was half of the time of a tap. This fills the holes with
    floats, which take a block each and are garbage at once, until it comes to open space.
    """
    at = 0
    for _ in range(_MOST_ROUNDS if _MICROPYTHON else 0):
        before, at = at, id(max(_FILLER))  # the address of the last of them
        if 0 <= at - before <= _OPEN_BYTES:
            break
