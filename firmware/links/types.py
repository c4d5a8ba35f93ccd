"""The part of the panel that a link sees."""

from typing import Literal, Protocol, TypeAlias, TypedDict

from ...hal.board import Board
from ...hal.clock import Clock
from ..access import Access
from ..alarms import Alarms
from ..alarms.types import Faults
from ..configuration.settings import Settings
from ..measuring.grader import Grader
from ..measuring.scanner import Scanner
from ..movements.activity import Activity
from ..movements.transfers import Transfers
from ..records.history import History
from ..records.signing import Key
from .switchboard import Switchboard

Message: TypeAlias = tuple[str, bytes, bool]  # its topic under the panel's own; whether retained
Counter: TypeAlias = Literal[
    "answered", "unknown", "wrong_code", "wrong_password", "dropped", "clients",
    "connections", "records_sent", "records_waiting",
]  # fmt: skip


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


class VeederSettings(TypedDict):
    veeder_tcp: str
    veeder_port: int
    veeder_serial: str
    baud: str
    data_bits: str
    parity: str
    stop_bits: str
    veeder_code: str | None


class WebSettings(TypedDict):
    web: str
    web_port: int
    web_password: str | None


class MqttSettings(TypedDict):
    mqtt: str
    mqtt_server: str
    mqtt_user: str | None
    mqtt_password: str | None
    mqtt_tls: str
    mqtt_authority: str | None
    mqtt_id: str | None
    mqtt_group: str
    mqtt_period_s: int


class Delivered(TypedDict):
    """What one broker is known to have."""

    to: str
    sure: dict[str, int]
    blobs: list[str]
    tanks: list[int]
    births: int
