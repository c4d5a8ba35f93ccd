"""One request and its reply, and what each device has said of itself."""

from ..modbus.master import BusError, Master
from . import frames

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..clock import Clock
    from ..serial import Port


LINE = (1200, "odd", 1)
_REPLY_STARTS_MS = 303
_AFTER_REPLY_MS = 73
_MOST_PREAMBLES = 20
_NOISE_BYTES = 700
_LINE_ERROR = 0x80


class Identity:
    """From the reply to command 0."""

    def __init__(self, data: bytes) -> None:
        self.address = bytes((data[1] & 0x3F | frames.PRIMARY_MASTER, data[2])) + data[9:12]
        self.preambles = min(max(5, data[3]), _MOST_PREAMBLES)
        self.most_variables = 0 if data[4] < 6 else 4 if data[4] == 6 else 8  # in command 9
        self.knows_dynamic_codes = True  # that 246–249 in command 9 mean PV–QV


class HartMaster(Master):
    """It has a Modbus master's counters and lock, and none of its requests."""

    def __init__(self, port: "Port", clock: "Clock") -> None:
        super().__init__(port, clock)
        self._identities: dict[int, Identity] = {}

    def forget(self, address: int) -> None:
        super().forget(address)
        self._identities.pop(address, None)

    async def identify(self, address: int) -> Identity:
        """Of the device at a poll address. It is asked again after any silence."""
        if address not in self._identities:
            short = bytes((frames.PRIMARY_MASTER | address,))
            reply = await self._ask(address, short, 0, b"", _MOST_PREAMBLES)
            if reply[0] or len(reply) < 14 or reply[2] != 0xFE:
                raise BusError("exception", reply[0])
            self._identities[address] = Identity(reply[2:])
        return self._identities[address]

    async def command(self, address: int, number: int, data: bytes = b"") -> bytes:
        """The response code, the device's status, and the data."""
        device = await self.identify(address)
        return await self._ask(address, device.address, number, data, device.preambles)

    async def _ask(self, poll: int, address: bytes, number: int, data: bytes, lead: int) -> bytes:
        counters = self.counters[poll] = self.counters.get(poll) or {}
        async with self._lock:
            try:
                reply = await self._talk(
                    frames.request(address, number, data, lead), address, number
                )
            except BusError as error:
                counters[error.fault] = counters.get(error.fault, 0) + 1
                self._identities.pop(poll, None)  # it may have been changed for another
                raise
        counters["good"] = counters.get("good", 0) + 1
        return reply

    async def _talk(self, request: bytes, address: bytes, number: int) -> bytes:
        """It waits for as long as the line is busy, within the room for noise."""
        port, clock, heard = self.port, self._clock, b""
        await clock.sleep_ms(max(0, self._quiet_at_ms - clock.uptime_ms()))
        try:
            port.read()
            port.write(request)
            await clock.sleep_ms(port.wire_ms(len(request)))
            patience_ms = max(_REPLY_STARTS_MS, self.timeout_ms)
            quiet_ms = clock.uptime_ms() + patience_ms
            last_ms = quiet_ms + port.wire_ms(_NOISE_BYTES // 4)
            while len(heard) < _NOISE_BYTES:
                now_ms = clock.uptime_ms()
                if arrived := port.read():
                    heard, quiet_ms = heard + arrived, now_ms + patience_ms
                    if reply := frames.find_reply(heard, address, number):
                        if reply[0] & _LINE_ERROR:
                            raise BusError("garbled")
                        return reply
                if now_ms >= min(quiet_ms, last_ms):
                    break
                await clock.sleep_ms(20)
            raise BusError("garbled" if heard.replace(request, b"") else "timeout")
        except OSError:
            raise BusError("port")
        finally:
            self._quiet_at_ms = clock.uptime_ms() + _AFTER_REPLY_MS
