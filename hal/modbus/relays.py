"""A Modbus relay module. It is polled like a gauge: its coils are read back, and set if wrong.

Such a module holds its coils when the panel dies, unless it has a time-out of its own.
"""

from ..gauges import Gauge
from .master import BusError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..clock import Clock
    from .master import Master


_READ_COILS = 1


class RelayModule(Gauge):
    """`wanted` and `seen` say which relays are energised, by their numbers from 1.

    Only the relays in `wanted` are ever written. `seen` is empty while the module is not heard.
    """

    def __init__(self, address: int, first_coil: int) -> None:
        super().__init__(address, _READ_COILS, 0)
        self.wanted: dict[int, bool] = {}
        self.seen: dict[int, bool] = {}
        self.fault = ""
        self.silent_until_ms = 0  # it is left alone until then, to prove its time-out
        self.after_silence: dict[int, bool] | None = None  # what it showed first after that
        self._first_coil = first_coil

    def is_due(self) -> bool:
        """Whether a relay is waiting to be set, on a module that answers."""
        return not self.failures and self.seen != self.wanted

    def fall_silent(self, until_ms: int) -> None:
        self.silent_until_ms, self.after_silence = until_ms, None

    async def _read(self, master: "Master") -> dict[int, bool]:
        coils = await master.read(self.address, _READ_COILS, self._first_coil, max(self.wanted))
        return {number: bool(coils[number - 1]) for number in self.wanted if number <= len(coils)}

    async def poll(self, master: "Master", clock: "Clock") -> None:
        if not self.wanted or clock.uptime_ms() < self.silent_until_ms:
            return
        try:
            self.seen = await self._read(master)
            if self.silent_until_ms:
                self.silent_until_ms, self.after_silence = 0, self.seen
            wanted = dict(self.wanted)
            wrong = sorted([(on, n) for n, on in wanted.items() if self.seen.get(n) != on])
            for is_energised, number in wrong:  # releases come first
                await master.write_coil(self.address, self._first_coil + number - 1, is_energised)
            if wrong:
                self.seen = await self._read(master)
            self.fault = "" if self.seen == wanted else "device_fault"
        except BusError as error:
            self.seen, self.fault = {}, error.fault
        self._conclude(self.fault in ("", "device_fault", "exception"), clock.uptime_ms(), clock)
