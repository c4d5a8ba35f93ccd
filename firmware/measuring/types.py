"""The records of measuring."""

from typing import Protocol, TypeAlias, TypedDict

from ...calc.fixed import Fixed
from ...hal.clock import Clock
from ...hal.gauges import Gauge as Gauge
from ...hal.modbus.master import BusError
from ...hal.modbus.master import Master as Master
from ..access import Access
from ..configuration.editor import Editor
from ..configuration.settings import Settings
from .scanner import Scanner

Reading: TypeAlias = tuple[Fixed | None, str]  # a value and its quality, or None and the fault


Reply: TypeAlias = tuple[int, ...] | BusError  # raw registers, or why there are none


Line: TypeAlias = tuple[int, str, int, int]  # baud rate, parity, stop bits, data bits


class Probe(TypedDict):
    address: int
    function: str
    register: int


class Bus(Protocol):
    """What the diagnostics use of the panel."""

    scanner: Scanner
    access: Access
    clock: Clock
    settings: Settings
    editor: Editor
