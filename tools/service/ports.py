"""A serial port that may be missing, or be pulled out and put back, and that says so."""

import errno
import os
import termios
from collections.abc import Callable

import serial

from ..serial_port import SerialPort

_CAUSES = {
    errno.ENOENT: "there is no such port",
    errno.EACCES: "this user may not open it; add the user to the group that owns it",
    errno.EAGAIN: "another program has it open",
    errno.ENOTTY: "it is not a serial port",
}


def _cause(error: Exception, was_open: bool) -> str:
    if was_open:
        return "the port has gone"
    inner = error.__context__ or error  # pyserial wraps the system's error
    code = inner.args[0] if inner.args else None
    return _CAUSES.get(code, os.strerror(code)) if isinstance(code, int) else str(error)


class WatchedPort(SerialPort):
    """It is opened when it is first used. `tell` hears of each change, and only of changes."""

    def __init__(self, name: str, tell: Callable[[str], None]) -> None:
        self._port = serial.Serial(None, timeout=0, write_timeout=0, exclusive=True)
        self._port.port = self.name = name
        self._tell = tell
        self.fault = ""  # in words, for as long as the port cannot be used

    def configure(self, baud: int, parity: str, stop_bits: int, data_bits: int = 8) -> None:
        if os.path.realpath(self.name).startswith("/dev/pts/"):
            parity, data_bits = "none", 8  # a pseudo-terminal has no wire, and refuses these
        super().configure(baud, parity, stop_bits, data_bits)

    def _transfer(self, data: bytes) -> bytes:
        was_open = self._port.is_open
        try:
            heard = super()._transfer(data)
        except (OSError, termios.error) as error:
            self._port.close()
            if not self.fault:
                self.fault = _cause(error, was_open)
                self._tell(f"{self.name}: {self.fault}. It will be used as soon as it can be.")
            raise OSError(errno.EIO, self.fault)
        if self.fault:
            self.fault = ""
            self._tell(f"{self.name}: the port is back.")
        return heard

    def try_to_open(self) -> None:
        """So that a fault is told, and its end too, even if nothing is being sent."""
        if not self._port.is_open:
            try:
                self.read()
            except OSError:
                pass  # it has been told
