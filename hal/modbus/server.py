"""A read-only Modbus server, over RTU and over TCP."""

import asyncio
import struct

from ..clock import Clock
from ..network.listener import Listener
from .frames import crc, frame

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..network.sockets import SocketBudget
    from ..serial import Port
    from ..types import ReadRegisters


ILLEGAL_FUNCTION, ILLEGAL_ADDRESS, ILLEGAL_VALUE = 1, 2, 3
MAX_CLIENTS = 4
_IDLE_S = 60  # between a client's requests
_STALL_S = 2  # within one request or reply


def respond(pdu: bytes, read: "ReadRegisters") -> bytes:
    function, refusal = pdu[0], ILLEGAL_FUNCTION
    if function in (3, 4):
        start, count = struct.unpack(">HH", pdu[1:]) if len(pdu) == 5 else (0, 0)
        refusal = ILLEGAL_VALUE
        if 1 <= count <= 125:
            data, refusal = read(start, count), ILLEGAL_ADDRESS
            if data is not None:
                return bytes((function, len(data))) + data
    return bytes((function | 0x80, refusal))


class RtuServer:
    """Call `poll` every few milliseconds. A frame ends when the line falls silent."""

    def __init__(self, port: "Port", clock: Clock, address: int, read: "ReadRegisters") -> None:
        self._port = port
        self._clock = clock
        self._address = address
        self._read = read
        self._data = self._sent = b""
        self._heard_ms = 0

    def poll(self) -> None:
        chunk, now_ms = self._port.read(), self._clock.uptime_ms()
        if chunk:
            self._data, self._heard_ms = (self._data + chunk)[-512:], now_ms
            return
        if not self._data or now_ms - self._heard_ms < self._port.silence_ms():
            return
        # A slow poll can join another device's frame to ours; a read request is the last 8 bytes.
        for request in (self._data, self._data[-8:]):
            if len(request) >= 4 and not crc(request):
                self._data = b""
                if request[0] == self._address and request != self._sent:
                    self._sent = frame(self._address, respond(request[1:-2], self._read))
                    self._port.write(self._sent)
                return
        if now_ms - self._heard_ms > 50:  # USB adapters deliver a frame in pieces
            self._data = b""


class TcpServer:
    """A client keeps its place until it has been silent for a minute. One too many is dropped."""

    def __init__(self, read: "ReadRegisters") -> None:
        self._read = read
        self._listener = Listener(self._serve, MAX_CLIENTS + 1, Clock())

    async def start(self, host: str, port: int, budget: "SocketBudget | None" = None) -> None:
        await self._listener.start(host, port, budget)

    async def stop(self) -> None:
        await self._listener.stop()

    async def _serve(self, reader: "asyncio.StreamReader", writer: "asyncio.StreamWriter") -> None:
        if len(self._listener.clients) > MAX_CLIENTS:
            return
        self._listener.mark(True)
        while True:
            first = await asyncio.wait_for(reader.readexactly(1), _IDLE_S)
            await asyncio.wait_for(self._answer(first, reader, writer), _STALL_S)
            await asyncio.sleep(0)

    async def _answer(
        self, first: bytes, reader: "asyncio.StreamReader", writer: "asyncio.StreamWriter"
    ) -> None:
        transaction, protocol, length, unit = struct.unpack(
            ">HHHB", first + await reader.readexactly(6)
        )
        if protocol or not 2 <= length <= 254:
            raise ValueError("not Modbus")
        reply = respond(await reader.readexactly(length - 1), self._read)
        writer.write(struct.pack(">HHHB", transaction, 0, len(reply) + 1, unit) + reply)
        await writer.drain()
