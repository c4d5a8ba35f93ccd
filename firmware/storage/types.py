"""The records of the storage."""

from collections.abc import Callable, Mapping
from typing import NotRequired, Protocol, TypeAlias, TypedDict

from ...calc.types import Json

_Plain: TypeAlias = type | Callable[[Json], bool] | None
Shape: TypeAlias = _Plain | list["Shape"] | tuple["Shape", ...] | Mapping[str, "Shape"]


class Stamp(TypedDict, total=False):
    """When something happened. The first release gave the time alone."""

    time: int
    order: int  # rises across all logs, whatever the clock does
    untimed: bool  # the clock was not to be trusted
    zone_min: int  # the site's time zone, in minutes east of UTC; since 1.7.0


class Entry(Stamp, total=False):
    """What a record gains as it is logged."""

    n: int
    prev: str  # the checksum of the record before; "" if that is not known
    calc: str  # the version that computed its figures; the first release did not say


class Copy(TypedDict):
    """One of a document's two files."""

    serial: int
    data: Json


class Extent(TypedDict):
    """The numbers that a log ought to hold, and the last one's checksum."""

    first: int
    count: int
    head: str


class Finding(TypedDict):
    code: str
    name: str  # of a file, a document or a log
    first: int  # of a log's records; otherwise 0
    last: int
    lasting: bool
    audited: bool
    seen: bool
    order: NotRequired[int]  # of its audit entry


class StoredLedger(TypedDict):
    logs: dict[str, Extent]
    documents: list[str]
    findings: list[Finding]
    notes: dict[str, int]  # single numbers that other services keep here, such as "order"


class Readable(Protocol):
    def read(self, count: int, /) -> bytes: ...


class Digest(Protocol):
    def digest(self) -> bytes: ...
