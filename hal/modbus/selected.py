"""A device that serves many tanks from the same registers, and is first told which one."""

from ..gauges import Gauge
from .master import BusError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..clock import Clock
    from ..gauges import Channel
    from .master import Master


class SelectedGauge(Gauge):
    """Another master may choose another channel at any moment. So if the device has a `proof`
    register, whose low byte names the channel, it is read in one request with all the points."""

    def __init__(
        self, address: int, function: int, gap: int, register: int, channel: int, proof: int | None
    ) -> None:
        super().__init__(address, function, gap)
        self._register = register
        self._channel = channel
        self._proof = proof

    def add(self, channel: "Channel") -> None:
        super().add(channel)
        if self._proof is not None:
            first = min(self._proof, self.requests[0][0])
            self.requests = [(first, max(self._proof + 1, sum(self.requests[-1])) - first)]

    def _judge_as_a_whole(self, registers: dict[int, int]) -> None:
        if self._proof in registers and registers[self._proof] & 0xFF != self._channel:
            self._fail("other_channel")
        else:
            super()._judge_as_a_whole(registers)

    async def poll(self, master: "Master", clock: "Clock") -> None:
        async with master.selecting:
            try:
                await master.select(self.address, self._register, self._channel)
            except BusError as error:
                self._fail(error.fault)
                self._conclude(error.fault == "exception", clock.uptime_ms(), clock)
            else:
                await super().poll(master, clock)
