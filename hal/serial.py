"""Serial ports that never block."""

import select

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import BinaryIO

    from .types import Uart


class Port:
    """A port with nothing on it. Subclasses raise OSError when the hardware fails."""

    baud = 9600

    def configure(self, baud: int, parity: str, stop_bits: int, data_bits: int = 8) -> None:
        """`parity` is "none", "even" or "odd"."""
        self.baud = baud

    def write(self, data: bytes) -> None:
        pass

    def read(self) -> bytes:
        """Whatever has arrived."""
        return b""

    def wire_ms(self, byte_count: int) -> int:
        """Time on the wire at eleven bits to the byte, rounded down."""
        return byte_count * 11_000 // self.baud

    def silence_ms(self) -> int:
        """The three and a half characters between frames, and never under 1.75 ms."""
        return max(2, (38_500 + self.baud // 2) // self.baud)


class UartPort(Port):
    """A `machine.UART` behind a transceiver that switches direction by itself."""

    def __init__(self, uart: "Uart") -> None:
        self._uart = uart

    def configure(self, baud: int, parity: str, stop_bits: int, data_bits: int = 8) -> None:
        self.baud = baud
        code = {"none": None, "even": 0, "odd": 1}[parity]
        self._uart.init(baudrate=baud, bits=data_bits, parity=code, stop=stop_bits, timeout=0)

    def write(self, data: bytes) -> None:
        self._uart.write(data)

    def read(self) -> bytes:
        return self._uart.read() or b""


_LINUX_SPEEDS = {1200: 9, 2400: 11, 4800: 12, 9600: 13, 19200: 14, 38400: 15, 57600: 0x1001}
_LINUX_SPEEDS.update({300: 7, 600: 8, 115200: 0x1002})
_CS8_CREAD_CLOCAL = 0x30 | 0x80 | 0x800
_CS8_TO_CS7 = 0x10
_CSTOPB = 0x40
_PARITY_FLAGS = {"none": 0, "even": 0x100, "odd": 0x300}


class TtyPort(Port):
    """A Linux serial device. It is opened again after a failure, so an adapter can be replugged."""

    def __init__(self, path: str) -> None:
        self._path = path
        self._file: BinaryIO | None = None
        self._flags = _CS8_CREAD_CLOCAL

    def configure(self, baud: int, parity: str, stop_bits: int, data_bits: int = 8) -> None:
        self.baud = baud
        self._flags = _CS8_CREAD_CLOCAL | _PARITY_FLAGS[parity] | _CSTOPB * (stop_bits == 2)
        self._flags ^= _CS8_TO_CS7 * (data_bits == 7)
        self._close()

    def _close(self) -> None:
        file, self._file = self._file, None
        if file:
            file.close()

    def _open(self) -> "BinaryIO":
        if self._file is None:
            import termios

            file = open(self._path, "r+b", 0)  # noqa: SIM115
            self._file, plain = file, termios.B9600 == 9600  # as they are from glibc 2.42 on
            speed = self.baud if plain else _LINUX_SPEEDS[self.baud]
            control = termios.tcgetattr(file.fileno())[6]
            raw = [0, 0, self._flags, 0, speed, speed, control]
            termios.tcsetattr(file.fileno(), termios.TCSANOW, raw)
            self._poll = select.poll()
            self._poll.register(file, select.POLLIN)
        return self._file

    def write(self, data: bytes) -> None:
        try:
            self._open().write(data)
        except OSError:
            self._close()
            raise

    def read(self) -> bytes:
        data = b""
        try:
            file = self._open()
            while len(data) < 512 and self._poll.poll(0):
                byte = file.read(1)  # MicroPython would wait for all of a longer read
                if not byte:
                    raise OSError(5)  # EIO: the device has gone
                data += byte
        except OSError:
            self._close()
            raise
        return data
