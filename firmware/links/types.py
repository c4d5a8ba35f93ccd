"""The part of the panel that a link sees."""

from typing import Protocol

from ...hal.board import Board
from ...hal.clock import Clock
from ..alarms import Alarms
from ..alarms.types import Faults
from ..configuration.settings import Settings
from ..measuring.grader import Grader
from ..measuring.scanner import Scanner
from ..movements.activity import Activity
from ..movements.transfers import Transfers
from ..records.history import History


class Published(Protocol):
    """All that a link may tell."""

    board: Board
    clock: Clock
    cycles: int
    history: History
    scanner: Scanner
    grader: Grader
    alarms: Alarms
    transfers: Transfers
    activities: dict[int, Activity]

    @property
    def checksum(self) -> str: ...


class Host(Published, Protocol):
    """With it, a link's settings, and where it reports its own failure."""

    settings: Settings
    faults: Faults
