"""What the daily backup needs of the panel."""

from typing import Protocol

from ...hal.clock import Clock
from ..exports.signing import Key
from ..records.types import Unit


class BackedUp(Unit, Protocol):
    clock: Clock
    key: Key

    def local_time(self, unix: int) -> int: ...
