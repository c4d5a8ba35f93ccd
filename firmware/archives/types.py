"""What an archive needs of the panel."""

from typing import Protocol

from ...hal.board import Board
from ...hal.clock import Clock
from ..access import Access
from ..balance.closing import DayClosing
from ..measuring.scanner import Scanner
from ..movements.transfers import Transfers
from ..records.types import Source


class Archived(Source, Protocol):
    board: Board
    clock: Clock
    scanner: Scanner
    transfers: Transfers
    access: Access

    @property
    def days(self) -> DayClosing: ...
