"""The records of a transfer that is still open. A closed one is a `Ticket`."""

from typing import NotRequired, Protocol, TypedDict

from ...calc.fixed import Fixed
from ...calc.types import OperationResult
from ...hal.clock import Clock
from ..access import Access
from ..configuration.editor import Editor
from ..configuration.settings import Settings
from ..configuration.setup import Setup
from ..measuring.scanner import Scanner
from ..records.history import History
from ..records.types import Papers
from .transfers import Transfers


class Opening(Papers):
    """What an operator gives."""

    kind: str  # "receipt", "dispatch", "water", "through", "product_change" or "unopened"


class OpenTransfer(Opening):
    note: str
    who: str
    opened: int
    state: str
    tickets: int  # how many there were when it opened
    other: NotRequired[int]  # the other tank of an internal transfer
    restored: NotRequired[bool]  # it came with a backup, and waits for a decision
    untimed: NotRequired[bool]  # the clock was not trusted when it opened
    basis: NotRequired[str]  # the tank's, when it opened
    doubts: NotRequired[list[str]]  # that have arisen since


class Filter(TypedDict, total=False):
    tank: int
    product: str
    kind: str
    day: int  # the time at which it begins


class Depot(Protocol):
    clock: Clock
    access: Access
    settings: Settings
    editor: Editor
    scanner: Scanner
    history: History
    transfers: Transfers

    @property
    def setup(self) -> Setup: ...


class Rest(TypedDict):
    basis: str
    time: int
    state: str
    tickets: int  # how many there were then


class StoredRests(TypedDict):
    history: str
    time: int
    tanks: dict[str, Rest]


class Progress(OperationResult, total=False):
    shortfall_kg: Fixed
    left_kg: Fixed
    flow_th: Fixed
    to_high_min: Fixed
    to_low_min: Fixed
