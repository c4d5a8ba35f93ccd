"""The records of measuring."""

from typing import Protocol, TypeAlias, TypedDict

from ...calc.fixed import Fixed
from ...hal.modbus.master import BusError
from ..access import Access
from .scanner import Scanner

Reading: TypeAlias = tuple[Fixed | None, str]  # a value and its quality, or None and the fault


Reply: TypeAlias = tuple[int, ...] | BusError  # raw registers, or why there are none


class Probe(TypedDict):
    address: int
    function: str
    register: int


class Bus(Protocol):
    """What the diagnostics use of the panel."""

    scanner: Scanner
    access: Access
