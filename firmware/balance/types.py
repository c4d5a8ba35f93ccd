"""A balance, and the records that it is made from."""

from collections.abc import Iterator
from typing import Protocol, TypeAlias, TypedDict

from ...calc.calibration import Table
from ...calc.fixed import Fixed
from ...calc.types import BudgetRow, Job, Texts
from ...hal.clock import Clock
from ..configuration.settings import Settings
from ..measuring.scanner import Scanner
from ..records.history import History
from ..records.site_time import SiteTime
from ..records.snapshots import Snapshots
from ..records.types import Snapshot, Ticket
from ..storage.types import Stamp

TankKey: TypeAlias = tuple[int, str]  # a number, and the identity of the tank that had it


class Books(Protocol):
    """A journal. Its snapshots are numbered from `first` to `last`, and some may be lost."""

    first: int
    last: int

    def snapshot(self, number: int) -> Snapshot | None: ...
    def tickets_after(self, stamp: Stamp) -> Iterator[Ticket | None]:
        """In order. None stands for any that are lost, and may be of that time."""

    def settings_of(self, checksum: str) -> Texts: ...
    def table_of(self, checksum: str) -> Job[Table]: ...


class Point(TypedDict):
    """What is unaccounted for from the opening up to a time."""

    n: int  # the snapshot's number
    time: int
    unaccounted_kg: Fixed
    bound_kg: Fixed


class Adjustment(TypedDict):
    name: str  # of its tank
    time: int  # of the first record in which it was seen
    cause: str
    adjustment_kg: Fixed


class Line(TypedDict):
    """Of a tank, of a product with no `number`, or of the depot with no `product` either."""

    number: int
    name: str
    product: str
    group: str
    opening_kg: Fixed
    received_kg: Fixed
    dispatched_kg: Fixed
    moved_in_kg: Fixed  # from another tank
    moved_out_kg: Fixed
    regraded_kg: Fixed  # from another product, or with a minus to another
    adjustment_kg: Fixed
    closing_kg: Fixed
    unaccounted_kg: Fixed
    bound_kg: Fixed
    unopened_kg: Fixed  # the part of what is unaccounted for that has a ticket
    drained_kg: Fixed  # the part of it that went while water was drawn off
    transit_kg: Fixed  # in a total, the part of it that arrived in tanks less what left others
    document_difference_kg: Fixed  # measured less documented; the next four are its parts
    short_receipts_kg: Fixed
    excess_receipts_kg: Fixed
    excess_dispatches_kg: Fixed
    short_dispatches_kg: Fixed
    finding: str  # "balanced", "loss", "surplus" or "unknown"
    remarks: list[str]
    marked: list[str]  # the tanks in it whose figures are marked or lacking
    adjustments: list[Adjustment]
    budget: list[BudgetRow]
    run: list[Point]


class Balance(TypedDict):
    opening: Stamp
    closing: Stamp
    tanks: list[Line]
    products: list[Line]
    depot: Line


class Site(Protocol):
    clock: Clock
    settings: Settings
    site_time: SiteTime
    history: History
    snapshots: Snapshots
    scanner: Scanner
