"""Dates as people type and read them, and what a record's time is worth."""

from ..calc.refusal import Refusal
from ..hal.clock import EARLIEST, to_calendar, to_unix

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .storage.types import Stamp


__all__ = ["from_typed", "in_zone_of", "is_before", "is_untimed", "to_calendar", "zone_s"]


def from_typed(year: int, month: int, day: int, hour: int, minute: int) -> int:
    seconds = to_unix(year, month, day, hour, minute)
    if to_calendar(seconds)[:3] != (year, month, day):
        raise Refusal("no_such_date")
    return seconds


def is_untimed(stamp: "Stamp") -> bool:
    """The first release made no mark, but a dead clock shows."""
    return stamp.get("untimed", False) or stamp["time"] < EARLIEST


def zone_s(stamp: "Stamp", local: "Callable[[int], int]") -> int:
    """A record's own zone. `local` gives the time of one that names none."""
    zone_min = stamp.get("zone_min")
    return local(0) if zone_min is None else 60 * zone_min


def in_zone_of(stamp: "Stamp", local: "Callable[[int], int]") -> "Callable[[int], int]":
    """For the times within a record."""
    offset_s = zone_s(stamp, local)
    return lambda unix: unix + offset_s


def is_before(first: "Stamp", second: "Stamp") -> bool:
    """Records with no order are older than any that has one, and go by their times."""
    if "order" in first or "order" in second:
        return first.get("order", 0) < second.get("order", 0)
    return first["time"] < second["time"]
