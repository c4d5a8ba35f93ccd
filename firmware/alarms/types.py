"""The records of the alarms."""

from typing import NotRequired, Protocol, TypeAlias, TypedDict

from ...hal.clock import Clock
from ..access import Access
from ..configuration.editor import Editor
from ..measuring.scanner import Scanner
from ..movements.transfers import Transfers
from ..records.history import History
from ..storage.types import Entry

Figures: TypeAlias = list[str]  # a quantity's name, its value and its limit; either may be empty


class AlarmEvent(Entry, total=False):
    tank: int  # 0 for the panel itself
    alarm: str
    event: str  # "raised", "cleared", "acknowledged"; of a relay, "energised" or "released"
    who: str  # only of an acknowledgement
    name: str
    figures: Figures
    relay: int
    module: str  # of a relay that is not the board's
    proof: bool  # it came of a proof test
    cause: str  # of a relay's release: an alarm, "unwatched", "out_of_service" or "untrusted"


class StoredAlarm(TypedDict):
    tank: int
    kind: str
    since: int
    active: bool
    acknowledged: bool
    figures: NotRequired[Figures | None]


class Shelf(TypedDict):
    tank: int
    kind: str
    person: str
    reason: str
    since: int
    until: int


class Depot(Protocol):
    """What taking a tank out of service uses of the panel."""

    clock: Clock
    access: Access
    editor: Editor
    scanner: Scanner
    history: History
    transfers: Transfers


class Faults(TypedDict):
    """Panel alarms that the tasks set, by the alarm's kind."""

    task: bool
    scada: bool
