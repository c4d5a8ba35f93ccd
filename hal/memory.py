"""Keeps MicroPython's heap in one piece, and quick to allocate from."""

import gc
import sys
from array import array

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .clock import Clock

# An ESP32's heap grows in pieces, and its mem_free counts memory that it has not yet claimed.
_MOST_BYTES = 2 << 20  # between collections
_CLAIMED_BYTES, _SPARED_BYTES = 3 << 20, 384 * 1024  # what is spared is for Wi-Fi and TLS
_LEAST_BYTES = 5 << 19  # of heap, in all
_LOADING_BYTES = 1 << 20  # few enough to keep the code packed
_IS_MICROPYTHON = sys.implementation.name == "micropython"
_FILLER = array("f", range(128))
_PROBE = tuple(range(128))  # a copy of it is as large as LVGL's drawing tasks and most buffers
_NEAR_BYTES = 128 * 1024  # a search this long costs less than filling the holes in it
_MOST_ROUNDS = 64
_FRESH_MS = 60  # after a collection; too short a time to allocate much
_stubs: list[list[None]] = []


def prepare_to_load() -> None:
    """Before the firmware is imported."""
    if _IS_MICROPYTHON:
        gc.threshold(_LOADING_BYTES)  # type: ignore[attr-defined]


def _claim(size: int) -> None:
    """An ESP32 adds to its heap only what a collection cannot free, so it would run nearly full
    and collect all the time. One large list makes it take more. A stub of the list stays, or the
    piece would be given back; MicroPython does that even if its first block alone is in use."""
    try:
        _stubs.append([None] * (size // 4))
    except MemoryError:
        return
    del _stubs[-1][64:]
    for _ in range(32):  # each halves its room, until that fits what is left
        _stubs[-1].pop()


def prepare_to_run() -> None:
    """Once the display has its memory. Collect when half of the free heap has been used, or
    in a large heap, while 2 MB is still untouched.

    The collector never moves an object. Left alone, it scatters the long-lived ones over the
    whole heap, and after a while there is no room in one piece for a large table.
    """
    if _IS_MICROPYTHON:
        free: int = gc.mem_free()  # type: ignore[attr-defined]
        gc.threshold(min(max(free // 2, free - _MOST_BYTES), _MOST_BYTES))  # type: ignore[attr-defined]
        if sys.platform == "esp32" and not _stubs and free > 2 * _SPARED_BYTES:
            _claim(min(free - _SPARED_BYTES, _CLAIMED_BYTES))


def is_too_small() -> bool:
    """Once the display has its memory: whether the heap can never reach 2.5 MB."""
    if not _IS_MICROPYTHON:
        return False
    total: int = gc.mem_free() + gc.mem_alloc()  # type: ignore[attr-defined]
    return total - _SPARED_BYTES * (sys.platform == "esp32") < _LEAST_BYTES


def collect_early() -> None:
    """For code that may be running with no panel round it, in a heap that is far smaller."""
    if _IS_MICROPYTHON and gc.threshold() < 0:  # type: ignore[attr-defined]
        gc.collect()
        gc.threshold(min(gc.mem_free() // 8, _MOST_BYTES))  # type: ignore[attr-defined]


def collect_between_steps() -> None:
    """A collection that comes by itself lengthens whichever step it falls in. A panel that runs
    needs one in most scans, so it makes one first."""
    if _IS_MICROPYTHON and gc.threshold() > 0:  # type: ignore[attr-defined]
        gc.collect()


class Collector:
    """Collects when asked, unless it has only just done so.

    The scan and the screens each ask, and two collections in a row would double the scan's wait.
    """

    def __init__(
        self, clock: "Clock", collect: "Callable[[], None]" = collect_between_steps
    ) -> None:
        self._clock = clock
        self._collect = collect
        self._next_ms = 0

    def collect(self) -> None:
        if self._clock.uptime_ms() >= self._next_ms:
            self._collect()
            self._next_ms = self._clock.uptime_ms() + _FRESH_MS


def collect_if_nearly_due() -> None:
    """Call it in a step of its own, so that the next step has a quarter of the threshold to use.

    MicroPython does not tell how much has been allocated since the last collection. It compares
    that with the threshold at each allocation, so one allocation is made under a lower threshold.
    """
    threshold = gc.threshold() if _IS_MICROPYTHON else 0  # type: ignore[attr-defined]
    if threshold > 0:
        gc.threshold(threshold * 3 // 4)  # type: ignore[attr-defined]
        bytearray(1)
        gc.threshold(threshold)  # type: ignore[attr-defined]


def can_waste(size: int) -> bool:
    """Whether so much garbage in one piece is little for this heap."""
    return not _IS_MICROPYTHON or 8 * size < gc.threshold()  # type: ignore[attr-defined]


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
