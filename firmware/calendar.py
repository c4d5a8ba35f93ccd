"""Dates as people type and read them."""

from ..calc.refusal import Refusal
from ..hal.clock import to_calendar, to_unix

__all__ = ["from_typed", "to_calendar"]


def from_typed(year: int, month: int, day: int, hour: int, minute: int) -> int:
    seconds = to_unix(year, month, day, hour, minute)
    if to_calendar(seconds)[:3] != (year, month, day):
        raise Refusal("no_such_date")
    return seconds
