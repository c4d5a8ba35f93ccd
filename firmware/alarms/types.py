"""The records of the alarms."""

from typing import TypedDict

from ..storage.types import Entry


class AlarmEvent(Entry, total=False):
    tank: int  # 0 for the panel itself
    alarm: str
    event: str  # "raised", "cleared" or "acknowledged"
    who: str  # only of an acknowledgement
    name: str


class Faults(TypedDict):
    """Panel alarms that the tasks set, by the alarm's kind."""

    task: bool
    scada: bool
