"""The records of the alarms."""

from typing import TypedDict

from ..storage.types import Entry


class AlarmEvent(Entry, total=False):
    tank: int  # 0 for the panel itself
    alarm: str
    event: str  # "raised", "cleared", "acknowledged"; of a relay, "energised" or "released"
    who: str  # only of an acknowledgement
    name: str
    relay: int
    proof: bool  # it came of a proof test
    cause: str  # of a relay's release: an alarm, "unwatched" or "untrusted"


class StoredAlarm(TypedDict):
    tank: int
    kind: str
    since: int
    active: bool
    acknowledged: bool


class Faults(TypedDict):
    """Panel alarms that the tasks set, by the alarm's kind."""

    task: bool
    scada: bool
