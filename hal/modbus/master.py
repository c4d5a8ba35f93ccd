"""A Modbus RTU master that yields to the event loop while it waits."""

import asyncio
import struct

from .frames import crc, frame

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..clock import Clock
    from ..serial import Port


_NOISE_BYTES = 600  # more than an echo and two whole replies
_POLL_MS = 1
_MOST_DRAINS = 16


class BusError(Exception):
    """`fault` is "timeout", "garbled", "exception" (with the device's `code`) or "port"."""

    def __init__(self, fault: str, code: int = 0) -> None:
        super().__init__(fault, code)
        self.fault = fault
        self.code = code


def _find_reply(data: bytes, head: bytes, count: int) -> tuple[int, ...] | None:
    """The registers of a whole reply, wherever noise and other devices' frames have left it."""
    start = data.find(head[:1])
    while start >= 0:
        reply = data[start : start + 5 + 2 * count]
        if len(reply) == 5 + 2 * count and reply[:3] == head and not crc(reply):
            return struct.unpack(f">{count}H", reply[3:-2])
        if len(reply) >= 5 and reply[1] == head[1] | 0x80 and not crc(reply[:5]):
            raise BusError("exception", reply[2])
        start = data.find(head[:1], start + 1)
    return None


class Master:
    def __init__(self, port: "Port", clock: "Clock") -> None:
        self.port = port
        self.timeout_ms = 300
        self.counters: dict[int, dict[str, int]] = {}
        self._clock = clock
        self._lock = asyncio.Lock()
        self._quiet_at_ms = 0
        self._owing: set[int] = set()  # devices that may yet answer an old request

    async def read(self, address: int, function: int, start: int, count: int) -> tuple[int, ...]:
        """Read holding (3) or input (4) registers, or raise BusError."""
        counters = self.counters.setdefault(address, {})
        request = frame(address, struct.pack(">BHH", function, start, count))
        async with self._lock:
            try:
                if address in self._owing:
                    # An RTU reply does not say which request it answers. So the first reply
                    # after a failure is thrown away, with whatever else follows it.
                    await self._exchange(request, count)
                    await self._clock.sleep_ms(self.timeout_ms)
                self._owing.add(address)
                registers = await self._exchange(request, count)
            except BusError as error:
                if error.fault == "exception":
                    self._owing.discard(address)
                counters[error.fault] = counters.get(error.fault, 0) + 1
                raise
            self._owing.discard(address)
        counters["good"] = counters.get("good", 0) + 1
        return registers

    def forget(self, address: int) -> None:
        """Drop the counters of an address that was only probed."""
        self.counters.pop(address, None)

    async def _exchange(self, request: bytes, count: int) -> tuple[int, ...]:
        port, clock = self.port, self._clock
        await clock.sleep_ms(max(0, self._quiet_at_ms - clock.uptime_ms()))
        head, data = request[:2] + bytes((2 * count,)), b""
        wire_ms = port.wire_ms(len(request) + 5 + 2 * count)
        try:
            for _ in range(_MOST_DRAINS):  # whatever came before the request cannot answer it
                if not port.read():
                    break
            port.write(request)
            deadline_ms = clock.uptime_ms() + wire_ms + self.timeout_ms
            await clock.sleep_ms(wire_ms)
            while True:
                late = clock.uptime_ms() >= deadline_ms
                data += port.read()
                if data.startswith(request):  # the adapter echoes what it sends
                    data = data[len(request) :]
                registers = _find_reply(data, head, count)
                if registers is not None:
                    return registers
                if late or len(data) > _NOISE_BYTES:
                    raise BusError("garbled" if data else "timeout")
                await clock.sleep_ms(_POLL_MS)
        except OSError:
            raise BusError("port")
        finally:
            self._quiet_at_ms = clock.uptime_ms() + port.silence_ms()
