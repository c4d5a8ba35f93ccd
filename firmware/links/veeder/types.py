"""The settings of this link, as its fields parse them."""

from typing import TypedDict


class VeederSettings(TypedDict):
    veeder_tcp: str
    veeder_port: int
    veeder_serial: str
    baud: str
    data_bits: str
    parity: str
    stop_bits: str
    veeder_code: str | None
