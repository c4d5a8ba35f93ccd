"""Gauges on the bus, and the channels they give: a value, a time and a quality."""

from .modbus.master import BusError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from .clock import Clock
    from .modbus.master import Master
    from .points import Point


_MOST_REGISTERS = 125
_RETRIES_AT_ONCE = 3  # failures in a row before a gauge is left alone for a while
# A gauge is asked often for the two minutes in which a relay may wait for it, and then seldom.
_FIRST_BACKOFF_MS, _FIRST_FAILURES, _LONGEST_BACKOFF_MS = 4000, 32, 30_000


class Channel:
    """`quality` is "good" or names the fault. Only a good channel has a value."""

    def __init__(self, point: "Point") -> None:
        self.point = point
        self.value: int | None = None
        self.at_ms = 0
        self.quality = "not_read"


def plan(spans: "Iterable[tuple[int, int]]", gap: int) -> list[tuple[int, int]]:
    """Join spans into requests, reading across at most `gap` registers that nobody wants."""
    requests: list[tuple[int, int]] = []
    for start, count in sorted(spans):
        if requests:
            first, length = requests[-1]
            joined = max(length, start + count - first)
            if start <= first + length + gap and joined <= _MOST_REGISTERS:
                requests[-1] = (first, joined)
                continue
        requests.append((start, count))
    return requests


class Gauge:
    """With a `gap` of −1 no two reads are joined."""

    width = 1  # words to a register. If it is 2, the points count in words.

    def __init__(self, address: int, function: int, gap: int) -> None:
        self.address = address
        self.function = function
        self.requests: list[tuple[int, int]] = []
        self.failures = 0
        self.retry_at_ms = 0
        self._gap = gap
        self._channels: list[Channel] = []
        self._spans: list[tuple[int, int]] = []  # of all its channels
        self._registers: dict[int, int] = {}
        self._replies: list[tuple[int, ...]] = []  # that the channels were decoded from

    def add(self, channel: Channel) -> None:
        if channel not in self._channels:
            self._channels.append(channel)
            self._replies = []
            self._spans += channel.point.spans()
            self.requests = plan(self._spans, self._gap)

    def channel_of(self, point: "Point") -> Channel | None:
        found = [channel for channel in self._channels if channel.point is point]
        return found[0] if found else None

    def gives_any(self, channels: "list[Channel]") -> bool:
        return any(channel in channels for channel in self._channels)

    def backing_off(self) -> bool:
        return self.failures >= _RETRIES_AT_ONCE

    def _judge_as_a_whole(self, registers: dict[int, int]) -> None:
        """Some readings pass for sound by chance, and only the others show that they are not."""
        malformed = 0
        for channel in self._channels:
            malformed += channel.quality == "wrong_format"
        if malformed and (malformed > 1 or len(self._channels) <= 2):
            fault = "wrong_format"
        elif len(registers) > 1 and min(registers.values()) == 0xFFFF:
            fault = "device_fault"  # it has just started, and has measured nothing yet
        else:
            return
        for channel in self._channels:
            channel.value, channel.quality = None, fault

    def _decode(self, replies: list[tuple[int, ...]], fault: str) -> None:
        if not (replies and all(replies) and self._replies):
            self._registers = {}  # otherwise each is about to be written over
        self._replies, registers = replies, self._registers
        for (register, _), words in zip(self.requests, replies):
            for word in words:
                registers[register] = word
                register += 1
        for channel in self._channels:
            try:
                channel.value, channel.quality = channel.point.evaluate(registers)
            except KeyError:
                channel.value, channel.quality = None, fault
        self._judge_as_a_whole(registers)

    async def poll(self, master: "Master", clock: "Clock") -> None:
        """Refresh every channel. A device that refuses one request still gives the others."""
        replies, fault, at_ms = [], "exception", clock.uptime_ms()
        for start, count in self.requests:
            try:
                if self.width == 1:
                    reading = master.read(self.address, self.function, start, count)
                else:
                    reading = master.read(self.address, self.function, start // 2, count, 2)
                replies.append(await reading)
            except BusError as error:
                if error.fault != "exception":
                    fault, replies = error.fault, []
                    break
                replies.append(())
        if replies != self._replies or not replies:
            self._decode(replies, fault)
        self._conclude(fault == "exception", at_ms, clock)

    def _fail(self, fault: str) -> None:
        self._replies = []
        for channel in self._channels:
            channel.value, channel.quality = None, fault

    def expire(self, before_ms: int) -> None:
        """Readings that have not been renewed since then are no readings."""
        if any(c.value is not None and c.at_ms < before_ms for c in self._channels):
            self._fail("timeout")

    def _conclude(self, answered: bool, at_ms: int, clock: "Clock") -> None:
        for channel in self._channels:
            channel.at_ms = at_ms
        self.failures = 0 if answered else self.failures + 1
        backoff_ms = _FIRST_BACKOFF_MS if self.failures < _FIRST_FAILURES else _LONGEST_BACKOFF_MS
        self.retry_at_ms = clock.uptime_ms() + backoff_ms


async def scan(gauges: "Iterable[Gauge]", master: "Master", clock: "Clock") -> None:
    """Poll every live gauge, and at most one dead one: the one that is most overdue."""
    overdue: Gauge | None = None
    live = []
    for gauge in gauges:
        if not gauge.backing_off():
            live.append(gauge)
        elif gauge.retry_at_ms <= (overdue.retry_at_ms if overdue else clock.uptime_ms()):
            overdue = gauge
    for gauge in [overdue] + live if overdue else live:
        await gauge.poll(master, clock)
