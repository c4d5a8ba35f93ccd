"""The part of the panel that a link sees."""

from collections.abc import Sequence
from importlib import import_module
from typing import Protocol, TypeAlias

from ...calc.forms.fields import Field
from ...calc.types import Values
from ...hal.board import Board
from ...hal.clock import Clock
from ..access import Access
from ..alarms import Alarms
from ..alarms.types import Faults
from ..configuration.settings import Settings
from ..exports.signing import Key
from ..measuring.grader import Grader
from ..measuring.scanner import Scanner
from ..movements.activity import Activity
from ..movements.transfers import Transfers
from ..records.history import History
from . import NAMES
from .link import Link
from .switchboard import Switchboard

Message: TypeAlias = tuple[str, bytes, bool]  # its topic under the panel's own; whether retained
Counter: TypeAlias = str  # it names a `counter.` phrase


class Published(Protocol):
    """All that a link may tell."""

    board: Board
    clock: Clock
    cycles: int
    settings: Settings
    history: History
    scanner: Scanner
    grader: Grader
    alarms: Alarms
    transfers: Transfers
    activities: dict[int, Activity]

    @property
    def checksum(self) -> str: ...


class Host(Published, Protocol):
    """With it, a link's settings, and where it reports its own failure."""

    settings: Settings
    faults: Faults
    access: Access
    key: Key
    links: Switchboard

    def local_time(self, unix: int) -> int: ...
    def record_time(self, unix: int) -> int: ...


class LinkKind(Protocol):
    """What the `__init__.py` of a link's package offers."""

    FIELDS: Sequence[Field]
    SWITCHES: Sequence[str]  # the link is on while any of these fields is not "no"
    SERIAL_PORT: str  # the field that names the serial port that it takes, or ""
    SOCKETS: dict[str, int]  # that a switch takes: 1 to call out, 2 to listen and have one client

    def make(self, panel: Host, values: Values) -> Link: ...


def __getattr__(name: str) -> object:
    """Released names: the records that each link now declares in its own `types`."""
    for link in NAMES:
        if hasattr(module := import_module(f"{__package__}.{link}.types"), name):
            return getattr(module, name)
    raise AttributeError(name)
