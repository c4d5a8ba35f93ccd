"""The records of the journal and the audit trail, and the headers of the files that carry them."""

from collections.abc import Callable
from typing import Literal, NotRequired, Protocol, TypeAlias, TypedDict

from ...calc.calibration import Table
from ...calc.types import Json, Texts
from ...hal.board import Board
from ..access import Access
from ..configuration.editor import Editor
from ..configuration.settings import Settings
from ..exports.signing import Key
from ..storage.types import Entry, Extent, Stamp
from .audit import Audit
from .history import History

JournalKind: TypeAlias = Literal[
    "tickets", "snapshots", "alarms", "calculations", "handovers", "inventories"
]

Change: TypeAlias = list[Json]  # a section, a setting, its old text and its new text
RecordedRefusal: TypeAlias = list[Json]  # its code, then its details
Difference: TypeAlias = tuple[str, Json, Json, str]  # a figure: as stored, as found, of which tank
Running: TypeAlias = tuple[str, int, str]  # an open transfer's kind, time and first state
SettingsOf: TypeAlias = Callable[[str], Texts]  # a tank's stored settings, by their checksum
TableOf: TypeAlias = Callable[[str], Table]


class AuditEntry(Entry):
    who: str
    event: str
    changes: list[Change]


class Snapshot(Entry):
    states: list[str]  # each is read by `State`
    shift: bool
    transfers: NotRequired[dict[str, Running]]  # those that were open, by tank


class Papers(TypedDict, total=False):
    """Of an open transfer or a ticket, as `movements.paperwork` stores them."""

    product: str
    counterparty: str
    vehicle: str
    passport: str
    document_number: str
    document_kg: str  # with waybills, their sum
    waybills: list[Texts]
    rail_calculation: str  # the number of the saved calculation that gave the waybills
    rail_error_pct: str
    rail_conditions: list[str]
    target_kg: str


class Correction(TypedDict):
    action: str  # "cancel", "papers", "resample", "claim" or "join"
    who: str
    person: str
    reason: str


class Ticket(Entry, Papers, total=False):
    """It has either a `result`, or in `void` the reason why it has none. See also `versions`."""

    kind: str
    note: str
    who: str
    opened: int
    opened_untimed: bool
    document_error_pct: str  # that the document was allowed
    two_samples: bool  # a sample was entered during the receipt
    tank: int
    name: str
    closed_by: str
    states: list[str]
    doubts: list[str]  # of the transfer as a whole; its states carry their own
    settled_min: int
    settled_by_hand: bool
    from_product: str  # before a change of product
    result: Texts
    void: RecordedRefusal
    # Of an internal transfer:
    arrival: "Ticket"
    agreement: Texts
    # Of a correction. A transfer that is cancelled while it is open has only the first.
    correction: Correction
    corrects: list[int]  # the versions that it was made from
    replaces: list[int]  # those, and all that they replaced
    original: int
    closed: Stamp
    new_result: Texts
    noticed: bool  # the panel found its start, which no hourly record may name
    sample: Texts  # the later one
    sample_until: Stamp  # if the sample was the tank's: when it was put into the ticket
    # Never stored. A row of a table has them in place of `result`, once the ticket is replaced.
    replaced_by: int
    replaced: Texts


class HandoverItem(TypedDict, total=False):
    """An open transfer, an alarm, a typed value, a tank out of service, or something due."""

    name: str  # of its tank; empty for the panel itself
    what: str
    value: str
    time: int
    note: str


class Signature(TypedDict):
    who: str
    person: str
    note: str
    time: int


class Handover(Entry, total=False):
    taken: Stamp  # when the outgoing operator confirmed what follows
    states: list[str]
    names: list[list[str]]  # for each state, its tank's name and product
    open: list[HandoverItem]
    alarms: list[HandoverItem]
    shelved: list[HandoverItem]
    out_of_service: list[HandoverItem]
    typed: list[HandoverItem]
    due: list[HandoverItem]
    outgoing: Signature
    incoming: Signature


class InventoryLine(TypedDict, total=False):
    """Of one product. It has either its `books`, or in `gap` the reason why they are unknown."""

    product: str
    books: dict[str, str]  # the last accepted stock, and the period's movements
    gap: str
    write_offs: list[list[str]]  # each one's document and mass
    typed_kg: str  # a book stock that takes the place of the panel's own
    losses: list[Texts]  # each norm that applied, with its mass; for storage, times the days
    result: Texts


class Inventory(Entry, total=False):
    """A draft has none of an entry's own keys, and no `who`."""

    taken: Stamp
    last_ticket: int  # of its period
    previous: dict[str, int]  # the number and the time of the inventory that began the period
    states: list[str]
    names: list[list[str]]  # for each state, its tank's name and product
    open: dict[str, int]  # the tanks that count as they were when a transfer opened, and when
    pipelines: list[Texts]  # as in the settings, each with its `result`
    lines: list[InventoryLine]
    remarks: dict[str, list[str]]  # each with the tanks or the tickets that it is about
    commission: dict[str, str]
    inventory_basis: str
    who: str


class Calculation(Entry, total=False):
    method: str
    inputs: Texts
    tables: dict[str, str]  # each name in the inputs, and its table's checksum
    result: Texts
    who: str
    calculated_table: bool  # one of the tables is not a verified one
    due: int  # of a live tank's comparison: when the next one is


class Recomputable(Entry, total=False):
    """A record of any log, as far as it names states, tables and a method."""

    states: list[str]
    method: str
    inputs: Texts
    tables: dict[str, str]
    result: Texts


class ExportHeader(Stamp, total=False):
    """The first format has neither `covers`, `panel_id` nor an order."""

    export: int
    version: str
    checksum: str
    panel: Texts
    panel_id: str
    covers: dict[str, list[int]]  # each log's first and last number
    earlier_zone_min: int  # of the records that name no zone
    given_up: dict[str, list[int]]  # what has given way since the last archive, and is in none
    archive: int  # its number, if it is one
    audit_count: int  # of an archive: the entry that names it comes after that many


class BackupHeader(TypedDict, total=False):
    backup: int
    version: str
    time: int
    sections: dict[str, Texts]
    identities: dict[str, str]
    logs: dict[str, Extent]
    notes: dict[str, int]  # those of the ledger that are about the history
    people: dict[str, str]  # each one's role
    panel_id: str


class BlobSource(Protocol):
    """Has what records name, by its checksum."""

    def settings_of(self, checksum: str) -> Texts: ...
    def table_of(self, checksum: str) -> Table: ...


class Shared(Protocol):
    share: float  # of its work that is done


class Source(Protocol):
    """What an export is taken from."""

    settings: Settings
    history: History
    key: Key

    @property
    def checksum(self) -> str: ...


class Unit(Protocol):
    """What a backup is taken from, and restored into."""

    board: Board
    settings: Settings
    access: Access
    history: History
    editor: Editor
    key: Key

    def open_history(self, audit: Audit) -> None: ...
