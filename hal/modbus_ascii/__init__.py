"""Modbus ASCII, as a port that looks like an RTU one to the master."""

import binascii

from ..modbus.frames import frame
from ..serial import Port

_LONGEST = 513
_NOISE = b"\0"  # what a bad frame is to the master


class AsciiPort(Port):
    def __init__(self, port: Port) -> None:
        self._port = port
        self._text = b""

    def configure(self, baud: int, parity: str, stop_bits: int, data_bits: int = 8) -> None:
        self._port.configure(baud, parity, stop_bits, data_bits)

    def wire_ms(self, byte_count: int) -> int:
        return self._port.wire_ms(2 * byte_count + 2)

    def silence_ms(self) -> int:
        return self._port.silence_ms()

    def write(self, data: bytes) -> None:
        body = data[:-2] + bytes((-sum(data[:-2]) & 0xFF,))
        self._port.write(b":" + binascii.hexlify(body).upper() + b"\r\n")

    def read(self) -> bytes:
        if not (arrived := self._port.read()):
            return b""
        lines = (self._text + arrived).split(b"\n")
        self._text = lines.pop()[-_LONGEST:]
        return b"".join([_as_rtu(line) for line in lines])


def _as_rtu(line: bytes) -> bytes:
    """A colon starts the frame afresh."""
    try:
        body = binascii.unhexlify(line[line.rindex(b":") + 1 :].rstrip(b"\r"))
    except ValueError:
        return _NOISE
    return frame(body[0], body[1:-1]) if len(body) > 2 and not sum(body) & 0xFF else _NOISE
