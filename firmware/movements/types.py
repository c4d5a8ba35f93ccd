"""The records of a transfer that is still open. A closed one is a `Ticket`."""

from typing import NotRequired, TypedDict

from ...calc.fixed import Fixed
from ...calc.types import TransferResult


class Papers(TypedDict):
    note: str | None
    document_number: str | None
    document_kg: Fixed | None
    target_kg: Fixed | None


class Opening(Papers):
    """What an operator gives."""

    kind: str


class OpenTransfer(TypedDict):
    kind: str  # "receipt", "dispatch" or "unopened"
    note: str
    who: str
    opened: int
    state: str
    tickets: int  # how many there were when it opened
    document_number: NotRequired[str]
    document_kg: NotRequired[str]
    target_kg: NotRequired[str]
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
    left_kg: Fixed
    flow_th: Fixed
    to_high_min: Fixed
    to_low_min: Fixed
