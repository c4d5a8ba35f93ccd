"""One request and its reply, and what each device has said of itself."""

from ..modbus.master import BusError, Master
from . import frames

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..clock import Clock
    from ..serial import Port
    from ..types import Exchange


LINE = (1200, "odd", 1)
_HOLD_MS = 18  # in which a master must begin, once it has been given the turn
_GRANT_MS = 73  # that the other master has to take its turn
_QUIET_MS = 303  # after which the loop is anybody's; a reply begins sooner
_TURN_MS = 5000  # several rounds of the longest bursts
_LISTEN_MS = 4
_ATTEMPTS = 4
_BUSY = 32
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
        self._introductions: dict[int, Exchange] = {}  # each device's last command 0
        self._quiet_at_ms = clock.uptime_ms() + _QUIET_MS

    def last_exchanges(self) -> "list[Exchange]":
        recent = super().last_exchanges()
        return [each for each in self._introductions.values() if each not in recent] + recent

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
            self._introductions[address] = self._exchanges[-1]
        return self._identities[address]

    async def command(self, address: int, number: int, data: bytes = b"") -> bytes:
        """The response code, the device's status, and the data."""
        device = await self.identify(address)
        return await self._ask(address, device.address, number, data, device.preambles)

    async def _ask(self, poll: int, address: bytes, number: int, data: bytes, lead: int) -> bytes:
        """It asks again after a collision, and while the device says that it is busy."""
        counters = self.counters[poll] = self.counters.get(poll) or {}
        request, reply = frames.request(address, number, data, lead), b""
        async with self._lock:
            for attempts_left in reversed(range(_ATTEMPTS)):
                is_sent = False
                try:
                    await self._wait_for_turn()
                    is_sent = True
                    reply = await self._talk(request, address, number)
                except (BusError, OSError) as error:
                    fault = error.fault if isinstance(error, BusError) else "port"
                    counters[fault] = counters.get(fault, 0) + 1
                    if not (is_sent and fault == "garbled" and attempts_left):
                        self._identities.pop(poll, None)  # it may have been changed for another
                        raise BusError(fault)
                else:
                    counters["good"] = counters.get("good", 0) + 1
                    if reply[0] != _BUSY:
                        break
        return reply

    async def _wait_for_turn(self) -> None:
        """Until a device has just answered or named the other master, or the loop is quiet."""
        port, clock, heard = self.port, self._clock, b""
        last_ms, looked_ms, speaker = clock.uptime_ms() + _TURN_MS, None, ""
        while (now_ms := clock.uptime_ms()) < last_ms:
            if arrived := port.read():
                heard, self._quiet_at_ms = heard[-_NOISE_BYTES // 2 :] + arrived, now_ms + _QUIET_MS
                is_fresh = looked_ms is not None and now_ms - looked_ms <= _HOLD_MS
                was_given, speaker = speaker, frames.next_speaker(heard)
                if is_fresh and speaker == "primary" and not was_given:  # else it has been missed
                    return
            elif now_ms >= self._quiet_at_ms:
                return
            looked_ms = now_ms
            await clock.sleep_ms(_LISTEN_MS)
        raise BusError("garbled")

    async def _talk(self, request: bytes, address: bytes, number: int) -> bytes:
        """It waits for as long as the line is busy, within the room for noise."""
        port, clock, heard = self.port, self._clock, b""
        try:
            port.write(request)
            await clock.sleep_ms(port.wire_ms(len(request)))
            patience_ms = max(_QUIET_MS, self.timeout_ms)
            quiet_ms = clock.uptime_ms() + patience_ms
            last_ms = quiet_ms + port.wire_ms(_NOISE_BYTES // 4)
            while len(heard) < _NOISE_BYTES:
                now_ms = clock.uptime_ms()
                if arrived := port.read():
                    heard, quiet_ms = heard + arrived, now_ms + patience_ms
                    self._quiet_at_ms = now_ms + _QUIET_MS
                    if reply := frames.find_reply(heard, address, number):
                        if frames.next_speaker(heard) == "secondary":
                            self._quiet_at_ms = now_ms + _GRANT_MS
                        if reply[0] & _LINE_ERROR:
                            raise BusError("garbled")
                        return reply
                if now_ms >= min(quiet_ms, last_ms):
                    break
                await clock.sleep_ms(20)
            raise BusError("garbled" if heard.replace(request, b"") else "timeout")
        finally:
            self._keep(request, heard)
