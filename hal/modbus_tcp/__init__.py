"""Modbus over a network. Each framing is a port that looks like an RTU one to the master."""

import struct

from ..modbus.frames import frame
from ..modbus.master import BusError, Master
from ..network.tcp import Connection
from ..serial import Port

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..clock import Clock
    from ..modbus.ledger import Ledger


PORT = 502
_RETRY_MS = 2000
_CONNECT_MS = 3000
_MOST_SILENCES = 3  # in a row, before the connection itself is taken for dead


class SocketPort(Port):
    """Serial frames as they are: RTU over TCP."""

    def __init__(self, connection: Connection) -> None:
        self.write, self.read = connection.write, connection.read  # type: ignore[method-assign]

    def wire_ms(self, byte_count: int) -> int:
        return 0

    def silence_ms(self) -> int:
        return 0


class HeaderPort(Port):
    """Modbus TCP. Each request has a new id, and a reply with another is dropped."""

    def __init__(self, port: Port) -> None:
        self._port = port
        self.wire_ms, self.silence_ms = port.wire_ms, port.silence_ms  # type: ignore[method-assign]
        self._id = 0
        self._data = b""

    def write(self, data: bytes) -> None:
        self._id = self._id + 1 & 0xFFFF
        self._port.write(struct.pack(">HHH", self._id, 0, len(data) - 2) + data[:-2])

    def read(self) -> bytes:
        data, found = self._data + self._port.read(), b""
        while len(data) >= 6:
            number, protocol, count = struct.unpack_from(">HHH", data)
            if protocol or not 3 <= count <= 254:
                raise OSError(5)  # EIO: there is no finding the next frame
            if len(data) < 6 + count:
                break
            if number == self._id:
                found = frame(data[6], data[7 : 6 + count])
            data = data[6 + count :]
        self._data = data
        return found


class NetworkMaster(Master):
    """It connects when it is first asked, and again after any failure."""

    def __init__(
        self, host: str, port: int, framing: "Callable[[Port], Port]", clock: "Clock"
    ) -> None:
        super().__init__(Port(), clock)
        self._peer = (host, port)
        self._framing = framing
        self._connection: Connection | None = None
        self._retry_ms = self._silences = 0

    def close(self) -> None:
        if self._connection:
            self._connection.close()
        self._connection, self._silences = None, 0

    async def _ready(self) -> Port:
        try:
            self.port.read()
        except OSError:  # many gateways close a connection that has been idle
            self.close()
        if not self._connection:
            if self._clock.uptime_ms() < self._retry_ms:
                raise BusError("no_link")
            try:
                self._connection = await Connection.open(*self._peer, self._clock, _CONNECT_MS)
            except OSError:
                self._retry_ms = self._clock.uptime_ms() + _RETRY_MS
                raise BusError("no_link")
            self.port = self._framing(SocketPort(self._connection))
        return self.port

    async def _exchange(
        self, ledger: "Ledger", address: int, function: int, start: int, count: int, width: int
    ) -> tuple[int, ...]:
        has_ids = isinstance(await self._ready(), HeaderPort)
        try:
            words = await super()._exchange(ledger, address, function, start, count, width)
            self._silences = 0
            return words
        except BusError as error:
            self._silences = 0 if error.fault == "exception" else self._silences + 1
            if error.fault == "port" or self._silences >= (_MOST_SILENCES if has_ids else 1):
                self.close()
            raise BusError("no_link") if error.fault == "port" else error
        finally:
            if has_ids and not ledger.is_clear():
                ledger.answered(None)  # its reply can no longer pass for another's
