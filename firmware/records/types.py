"""The records of the journal and the audit trail, and the headers of the files that carry them."""

from collections.abc import Callable
from typing import TypeAlias, TypedDict

from ...calc.table import Table
from ...calc.types import Json, Texts
from ..storage.types import Entry

Change: TypeAlias = list[Json]  # a section, a setting, its old text and its new text
RecordedRefusal: TypeAlias = list[Json]  # its code, then its details
SettingsOf: TypeAlias = Callable[[str], Texts]  # a tank's stored settings, by their checksum
TableOf: TypeAlias = Callable[[str], Table]


class AuditEntry(Entry):
    who: str
    event: str
    changes: list[Change]


class Snapshot(Entry):
    states: list[str]  # each is read by `State`
    shift: bool


class Ticket(Entry, total=False):
    """It has either a `result`, or in `void` the reason why it has none."""

    kind: str
    note: str
    who: str
    opened: int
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


class Recomputable(Entry, total=False):
    """A record of any log, as far as it names states, tables and a method."""

    states: list[str]
    method: str
    inputs: Texts
    tables: dict[str, str]
    result: Texts


class ExportHeader(TypedDict, total=False):
    export: int
    version: str
    checksum: str
    time: int
    panel: Texts


class BackupHeader(TypedDict, total=False):
    backup: int
    version: str
    time: int
    sections: dict[str, Texts]
