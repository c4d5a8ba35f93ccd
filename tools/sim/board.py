"""A board made of a folder and a simulated bus, and a clock that can run faster than time."""

import asyncio

from ...hal.board import Board
from ...hal.clock import Clock
from ...hal.esp32.wifi import Wifi
from ...hal.memory import Collector, skip_holes
from .farm import SimulatedBus
from .wlan import SimulatedWlan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.files import Files
    from .farm import SimulatedTank


_LAST_TICK = 0x3FFFFFFF  # as on a 32-bit port: after 12.4 days


class VirtualClock(Clock):
    """Time passes only by `advance` and by sleeping. Its ticks wrap, the first time very soon."""

    def __init__(self, unix: int = 1_797_742_800) -> None:
        self._elapsed_ms = 0
        self._start_s = unix
        super().__init__()

    def _tick(self) -> int:
        return (self._elapsed_ms - 5000) & _LAST_TICK

    def _ticks_between(self, later: int, earlier: int) -> int:
        ticks = (later - earlier) & _LAST_TICK
        return ticks if ticks <= _LAST_TICK >> 1 else ticks - _LAST_TICK - 1

    def mark(self) -> int:
        return self._elapsed_ms * 1000 & _LAST_TICK

    def _system_s(self) -> int:
        return self._start_s + self._elapsed_ms // 1000

    def advance(self, duration_ms: int) -> None:
        self._elapsed_ms += duration_ms

    async def sleep_ms(self, duration_ms: int) -> None:
        self.advance(duration_ms)
        await asyncio.sleep(0)


class SimulatedBoard(Board):
    """The seal is a file named `sealed` in the data folder, so the command line honours it too."""

    input_count = 4

    def __init__(self, files: "Files", clock: Clock, media: "Files | None" = None) -> None:
        super().__init__(files, clock)
        self.devices: dict[int, SimulatedTank] = {}
        self.gauge_port = self.bus = SimulatedBus(clock, self.devices)
        self.scada_host = "127.0.0.1"
        self.wlan = SimulatedWlan()
        self.network = Wifi(self.wlan)
        self.stick = media
        self.relays = [False] * self.relay_count
        self.inputs: list[bool | None] = [True] * self.input_count
        self.feeds = 0
        self._collector = Collector(clock)
        self._sealed = files.exists("sealed")

    def media(self) -> "Files | None":
        return self.stick

    def sealed(self) -> bool:
        return self._sealed

    def set_seal(self, closed: bool) -> None:
        self._sealed = closed
        if closed:
            self.files.write("sealed", ())
        else:
            self.files.remove("sealed")

    def set_relay(self, index: int, energised: bool) -> None:
        self.relays[index] = energised

    def read_input(self, index: int) -> bool | None:
        return self.inputs[index] if index < self.input_count else None

    def collect_garbage(self) -> None:
        self._collector.collect()

    def tidy_heap(self) -> None:
        skip_holes()  # as the ESP32-S3 boards do, for which this one stands in the benchmarks

    def feed_watchdog(self) -> None:
        self.feeds += 1
