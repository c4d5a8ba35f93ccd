"""What a hand-over draws on."""

from typing import Protocol

from ...hal.clock import Clock
from ..access import Access
from ..alarms import Alarms
from ..alarms.shelves import Shelves
from ..measuring.grader import Grader
from ..measuring.scanner import Scanner
from ..movements.transfers import Transfers
from ..records.history import History
from ..records.typed_values import TypedValues


class Site(Protocol):
    clock: Clock
    access: Access
    alarms: Alarms
    shelves: Shelves
    scanner: Scanner
    grader: Grader
    history: History
    transfers: Transfers

    @property
    def typed_values(self) -> TypedValues: ...
