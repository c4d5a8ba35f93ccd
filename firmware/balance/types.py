"""A balance, and the records that it is made from."""

from collections.abc import Iterator
from typing import NotRequired, Protocol, TypeAlias, TypedDict

from ...calc.calibration import Table
from ...calc.fixed import Fixed
from ...calc.types import BudgetRow, Job, Texts
from ...hal.board import Board
from ...hal.clock import Clock
from ..configuration.settings import Settings
from ..measuring.scanner import Scanner
from ..records.history import History
from ..records.site_time import SiteTime
from ..records.snapshots import Snapshots
from ..records.types import Snapshot, Ticket
from ..storage.types import Stamp
from .closing import DayClosing

TankKey: TypeAlias = tuple[int, str]  # a number, and the identity of the tank that had it


class Books(Protocol):
    """A journal. Its snapshots are numbered from `first` to `last`, and some may be lost."""

    first: int
    last: int

    def snapshot(self, number: int) -> Snapshot | None: ...
    def tickets_after(self, stamp: Stamp) -> Iterator[Ticket | None]:
        """In order. None stands for any that are lost, and may be later than the stamp."""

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
    unticketed_kg: Fixed  # the part of it that is of days whose tickets may be missing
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


DayErrors: TypeAlias = tuple[list[int], list[int]]  # own and shared: see `day_errors.packed`
# One tank's day with one product. It is a tuple, since two years of keys would fill the flash.
DayPart: TypeAlias = tuple[
    tuple[str, str, str],  # the tank's name, its product and its group
    list[int],  # whole kilograms in the order of `lines.SUMMED`, without the zeros at the end
    str,  # the remarks, with spaces between
    list[tuple[str, int, int]],  # each cause of adjustment, when it was first seen, and its mass
    DayErrors,
    tuple[int, DayErrors, list[int]] | None,  # with transit: its mass, the errors, the transfers
]


class DayEnd(TypedDict):
    n: int  # the snapshot's number
    time: int
    untimed: bool


class Day(TypedDict):
    """The account of a day, or of the hours at one end of a span."""

    opening: DayEnd
    closing: DayEnd
    tanks: dict[str, list[DayPart]]  # by number and identity, with a space between
    carried: NotRequired[dict[str, Snapshot]]  # the last stock of each that had none at the end
    # Of a stored one:
    day: NotRequired[int]  # it counts the stored days
    tickets: NotRequired[int]  # how many there were when it was drawn up
    is_amendment: NotRequired[bool]
    outdated: NotRequired[bool]  # a ticket was corrected after the hourly records had gone


class Site(Protocol):
    board: Board
    clock: Clock
    settings: Settings
    site_time: SiteTime
    history: History
    snapshots: Snapshots
    scanner: Scanner

    @property
    def days(self) -> DayClosing: ...
