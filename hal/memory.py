"""Keeps MicroPython's heap in one piece."""

import gc

from .hints import Any

_gc: Any = gc


def collect_early() -> None:
    """Collect when a quarter of the free heap has been used, and not only when all of it has.

    The collector never moves an object. Left alone, it scatters the long-lived ones over the
    whole heap, and after a while there is no room in one piece for a large table.
    """
    if hasattr(gc, "threshold"):
        gc.collect()
        _gc.threshold(_gc.mem_free() // 4)
