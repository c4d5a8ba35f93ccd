"""Keeps MicroPython's heap in one piece."""

import gc


def collect_early() -> None:
    """Collect when a quarter of the free heap has been used, and not only when all of it has.

    The collector never moves an object. Left alone, it scatters the long-lived ones over the
    whole heap, and after a while there is no room in one piece for a large table.
    """
    if hasattr(gc, "threshold"):
        gc.collect()
        gc.threshold(gc.mem_free() // 4)  # type: ignore[attr-defined]
