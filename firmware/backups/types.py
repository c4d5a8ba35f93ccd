"""What the daily backup and a replacement need of the panel."""

from typing import Protocol

from ...hal.clock import Clock
from ..movements.transfers import Transfers
from ..records.types import Unit


class BackedUp(Unit, Protocol):
    clock: Clock

    def local_time(self, unix: int) -> int: ...


class Replaced(Unit, Protocol):
    transfers: Transfers
