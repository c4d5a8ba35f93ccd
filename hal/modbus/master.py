"""A Modbus RTU master that yields to the event loop while it waits."""

import asyncio
import struct

from .frames import crc, frame
from .ledger import Ledger

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..clock import Clock
    from ..serial import Port
    from ..types import Exchange


_NOISE_BYTES = 600  # more than an echo and two whole replies
_POLL_MS = 1
_MOST_DRAINS = 16
_KEPT_EXCHANGES = 64  # at least; more than one scan of sixteen tanks
_GATEWAY_CODES = (0x0A, 0x0B)  # it has no path, or the gauge behind it is silent
_WORDS = b">" + b"H" * 127  # as bytes, since MicroPython is slow to make a string


class BusError(Exception):
    """`fault` is "timeout", "garbled", "exception" (with a `code`), "port" or "no_link"."""

    def __init__(self, fault: str, code: int = 0) -> None:
        super().__init__(fault, code)
        self.fault = fault
        self.code = code


def _head(address: int, function: int, count: int) -> bytes:
    """How a reply begins. Functions 1 and 2 read bits, eight to the byte."""
    return bytes((address, function, 2 * count if function > 2 else (count + 7) // 8))


def _unpack(reply: bytes, count: int) -> tuple[int, ...]:
    if reply[1] > 2:
        return struct.unpack_from(_WORDS[: count + 1], reply, 3)
    return tuple([reply[3 + index // 8] >> index % 8 & 1 for index in range(count)])


def _find_reply(data: bytes, head: bytes, count: int) -> tuple[int, ...] | None:
    """The values of a whole reply, wherever noise and other devices' frames have left it."""
    length = 5 + head[2]
    if len(data) == length and data.startswith(head) and not crc(data):  # nearly always
        return _unpack(data, count)
    start = data.find(head[:1])
    while start >= 0:
        reply = data[start : start + length]
        if len(reply) == length and reply[:3] == head and not crc(reply):
            return _unpack(reply, count)
        if len(reply) >= 5 and reply[1] == head[1] | 0x80 and not crc(reply[:5]):
            raise BusError("exception", reply[2])
        start = data.find(head[:1], start + 1)
    return None


def _count(counters: dict[str, int], error: BusError) -> None:
    """A gateway's complaint becomes the gauge's silence."""
    if error.code in _GATEWAY_CODES:
        error.fault = "timeout"
    counters[error.fault] = counters.get(error.fault, 0) + 1


class Master:
    def __init__(self, port: "Port", clock: "Clock") -> None:
        self.port = port
        self.timeout_ms = 300
        self.counters: dict[int, dict[str, int]] = {}
        self._clock = clock
        self._lock = asyncio.Lock()
        self._quiet_at_ms = 0
        self._ledgers: dict[int, Ledger] = {}
        self._exchanges: list[Exchange] = []
        self._echoes = False  # the adapter has been heard to echo
        self.selecting = asyncio.Lock()  # held from the choice of a channel to its last read

    async def read(
        self, address: int, function: int, start: int, count: int, width: int = 1
    ) -> tuple[int, ...]:
        """Read `count` words of holding (3) or input (4) registers, or raise BusError.

        Functions 1 and 2 give a 0 or a 1 for each coil or discrete input.
        In some devices each register has a `width` of two words.
        """
        counters = self.counters[address] = self.counters.get(address) or {}
        async with self._lock:
            ledger = self._ledgers.get(address) or Ledger()
            self._ledgers[address] = ledger
            try:
                if not ledger.is_clear():
                    await self._settle(ledger, address, function, start, count, width)
                registers = await self._exchange(ledger, address, function, start, count, width)
            except BusError as error:
                _count(counters, error)
                raise
        counters["good"] = counters.get("good", 0) + 1
        return registers

    async def select(self, address: int, register: int, channel: int) -> None:
        """Function 6, to tell a device which tank the next read is of."""
        await self._write(address, 6, register, channel)

    async def write_coil(self, address: int, coil: int, is_on: bool) -> None:
        """Function 5, for a relay module."""
        await self._write(address, 5, coil, 0xFF00 * is_on)

    async def _write(self, address: int, function: int, place: int, value: int) -> None:
        port, clock = self.port, self._clock
        request, data = frame(address, struct.pack(">BHH", function, place, value)), b""
        counters = self.counters[address] = self.counters.get(address) or {}
        async with self._lock:
            await clock.sleep_ms(max(0, self._quiet_at_ms - clock.uptime_ms()))
            try:
                port = await self._ready()
                port.read()
                port.write(request)
                deadline_ms = clock.uptime_ms() + port.wire_ms(16) + self.timeout_ms
                await clock.sleep_ms(port.wire_ms(16))
                while (data := data + port.read()).count(request) <= self._echoes:
                    if clock.uptime_ms() >= deadline_ms or len(data) > _NOISE_BYTES:
                        _find_reply(data, bytes((address, function, 0)), 0)  # or an exception
                        raise BusError("garbled" if data.replace(request, b"") else "timeout")
                    await clock.sleep_ms(_POLL_MS)
            except (BusError, OSError) as error:
                failure = error if isinstance(error, BusError) else BusError("port")
                _count(counters, failure)
                raise failure
            finally:
                self._keep(request, data)
                self._quiet_at_ms = clock.uptime_ms() + port.silence_ms()

    def _keep(self, request: bytes, heard: bytes) -> None:
        if len(self._exchanges) >= 2 * _KEPT_EXCHANGES:
            del self._exchanges[:_KEPT_EXCHANGES]
        self._exchanges.append((self._clock.uptime_ms(), request, heard))

    def last_exchanges(self) -> "list[Exchange]":
        """Oldest first. Whatever its framing on the wire, Modbus is given as RTU."""
        return list(self._exchanges)

    async def _ready(self) -> "Port":
        return self.port

    def close(self) -> None:
        """It is no longer needed."""

    def forget(self, address: int) -> None:
        """Drop the counters of an address that was only probed."""
        self.counters.pop(address, None)
        self._ledgers.pop(address, None)

    async def _settle(
        self, ledger: Ledger, address: int, function: int, start: int, count: int, width: int
    ) -> None:
        """While a late reply could pass for this one's, ask for another length instead."""
        while (function, count) in ledger.shapes(self._clock.uptime_ms()):
            other = ledger.other_count(function, count, width)
            if not other:
                raise BusError("timeout")
            try:
                await self._exchange(ledger, address, function, start, other, width)
            except BusError as error:
                if error.fault != "exception":
                    raise

    def _hear_late(self, ledger: Ledger, address: int, data: bytes) -> None:
        for function, count in ledger.shapes(self._clock.uptime_ms())[:-1]:
            try:
                if _find_reply(data, _head(address, function, count), count):
                    ledger.answered((function, count))
                    return
            except BusError:
                return

    async def _exchange(
        self, ledger: Ledger, address: int, function: int, start: int, count: int, width: int
    ) -> tuple[int, ...]:
        port, clock = self.port, self._clock
        if ledger.asked != (function, start, count, width):
            ledger.asked = (function, start, count, width)
            ledger.request = frame(address, struct.pack(">BHH", function, start, count // width))
            ledger.head = _head(address, function, count)
        request = ledger.request
        await clock.sleep_ms(max(0, self._quiet_at_ms - clock.uptime_ms()))
        head, data = ledger.head, b""
        wire_ms = port.wire_ms(len(request) + 5 + head[2])
        try:
            for _ in range(_MOST_DRAINS):  # whatever came before the request cannot answer it
                if not port.read():
                    break
            port.write(request)
            ledger.add((function, count), clock.uptime_ms())
            deadline_ms = clock.uptime_ms() + wire_ms + self.timeout_ms
            await clock.sleep_ms(wire_ms)
            while True:
                late = clock.uptime_ms() >= deadline_ms
                data = data + port.read() if data else port.read()
                if data.startswith(request):  # the adapter echoes what it sends
                    data, self._echoes = data[len(request) :], True
                registers = _find_reply(data, head, count)
                if registers is not None:
                    ledger.answered((function, count))
                    return registers
                if late or len(data) > _NOISE_BYTES:
                    self._hear_late(ledger, address, data)
                    raise BusError("garbled" if data else "timeout")
                await clock.sleep_ms(_POLL_MS)
        except BusError as error:
            if error.fault == "exception":
                ledger.answered(None)
            raise
        except OSError:
            raise BusError("port")
        finally:
            self._keep(request, data)
            self._quiet_at_ms = clock.uptime_ms() + port.silence_ms()
