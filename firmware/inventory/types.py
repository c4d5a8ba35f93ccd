"""What an inventory draws on, and what is typed for one."""

from typing import Protocol, TypedDict

from ...calc.fixed import Fixed
from ...hal.clock import Clock
from ..access import Access
from ..configuration.settings import Settings
from ..measuring.grader import Grader
from ..measuring.scanner import Scanner
from ..movements.activity import Activity
from ..movements.transfers import Transfers
from ..records.history import History


class BookStock(TypedDict):
    product: str
    book_kg: Fixed


class WriteOff(TypedDict):
    product: str
    write_off_kg: Fixed
    document_number: str


class Entries(TypedDict):
    inventory_basis: str | None
    book_stocks: list[BookStock] | None
    write_offs: list[WriteOff] | None


class Site(Protocol):
    clock: Clock
    access: Access
    settings: Settings
    scanner: Scanner
    grader: Grader
    history: History
    transfers: Transfers
    activities: dict[int, Activity]
