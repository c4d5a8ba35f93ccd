"""The records of the storage."""

from typing import Protocol, TypedDict

from ...calc.types import Json


class Entry(TypedDict, total=False):
    """What a record gains as it is logged."""

    n: int
    prev: str  # the checksum of the record before
    time: int
    calc: str  # the version that computed its figures; the first release did not say


class Copy(TypedDict):
    """One of a document's two files."""

    serial: int
    data: Json


class Digest(Protocol):
    def digest(self) -> bytes: ...
