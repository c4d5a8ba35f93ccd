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

JournalKind: TypeAlias = Literal["tickets", "snapshots", "alarms", "calculations"]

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


class Ticket(Entry, total=False):
    """It has either a `result`, or in `void` the reason why it has none."""

    kind: str
    note: str
    who: str
    opened: int
    opened_untimed: bool
    document_number: str
    document_kg: str
    document_error_pct: str  # that the document was allowed
    two_samples: bool  # a sample was entered during the receipt
    target_kg: str
    tank: int
    name: str
    closed_by: str
    states: list[str]
    doubts: list[str]  # of the transfer as a whole; its states carry their own
    settled_min: int
    result: Texts
    void: RecordedRefusal


class Calculation(Entry, total=False):
    method: str
    inputs: Texts
    tables: dict[str, str]  # each name in the inputs, and its table's checksum
    result: Texts
    who: str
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


class BackupHeader(TypedDict, total=False):
    backup: int
    version: str
    time: int
    sections: dict[str, Texts]
    identities: dict[str, str]
    logs: dict[str, Extent]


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

    def open_history(self, audit: Audit) -> None: ...
