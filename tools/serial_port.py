"""A PC's serial port as a panel's, so that a laptop can stand in for the panel."""

import serial

from ..hal.serial import Port

_PARITY = {"none": "N", "even": "E", "odd": "O"}


class SerialPort(Port):
    """It is opened again after a failure, so an adapter can be replugged."""

    def __init__(self, name: str) -> None:
        self._port = serial.Serial(name, timeout=0, write_timeout=0)

    def configure(self, baud: int, parity: str, stop_bits: int, data_bits: int = 8) -> None:
        self.baud = baud
        self._port.close()
        self._port.apply_settings(
            {
                "baudrate": baud,
                "parity": _PARITY[parity],
                "stopbits": stop_bits,
                "bytesize": data_bits,
            }
        )

    def _transfer(self, data: bytes) -> bytes:
        try:
            if not self._port.is_open:
                self._port.open()
            if not data:
                return bytes(self._port.read(4096))
            self._port.write(data)
        except OSError:
            self._port.close()
            raise
        return b""

    def write(self, data: bytes) -> None:
        self._transfer(data)

    def read(self) -> bytes:
        return self._transfer(b"")
