"""The records of a transfer that is still open. A closed one is a `Ticket`."""

from typing import NotRequired, TypedDict

from ...calc.fixed import Fixed
from ...calc.types import TransferResult


class Opening(TypedDict):
    """What an operator gives."""

    kind: str
    note: str | None


class OpenTransfer(TypedDict):
    kind: str  # "receipt", "dispatch" or "unopened"
    note: str
    who: str
    opened: int
    state: str
    tickets: int  # how many there were when it opened
    untimed: NotRequired[bool]  # the clock was not trusted when it opened
    basis: NotRequired[str]  # the tank's, when it opened
    doubts: NotRequired[list[str]]  # that have arisen since


class Rest(TypedDict):
    basis: str
    time: int
    state: str
    tickets: int  # how many there were then


class StoredRests(TypedDict):
    history: str
    time: int
    tanks: dict[str, Rest]


class Progress(TransferResult, total=False):
    shortfall_kg: Fixed
    flow_th: Fixed
    to_high_min: Fixed
    to_low_min: Fixed
