"""Asks the time server at a polite pace, and steps the clock when it is out, which is audited."""

from ...hal.clock import EARLIEST
from ...hal.network import sntp
from .options import host_and_port

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.clock import Clock
    from ..records.history import History


_SOONEST_MS = 64_000
_USUAL_MS = 3_600_000
_LONGEST_MS = 24 * _USUAL_MS
_OUT_S = 2  # the clock counts whole seconds, so less cannot be told
_LATEST = 4_102_444_800  # 2100, which the clock chip cannot hold


class Timekeeper:
    """`state` is "waiting", "agreed", "clock_failed", or one of the faults of `sntp.TimeError`."""

    def __init__(self, server: str, clock: "Clock", history: "History") -> None:
        self._host, self._port = host_and_port(server, sntp.PORT)
        self._clock = clock
        self._history = history
        self._due_ms = 0
        self._wait_ms = _SOONEST_MS
        self.state = "waiting"
        self.agreed_at: int | None = None

    async def step(self) -> None:
        clock = self._clock
        if clock.uptime_ms() < self._due_ms:
            return
        try:
            await self._follow(*await sntp.ask(self._host, self._port, clock))
            self.state, self.agreed_at, self._wait_ms = "agreed", clock.now(), _SOONEST_MS
            self._due_ms = clock.uptime_ms() + _USUAL_MS
        except (sntp.TimeError, OSError) as error:
            self.state = error.fault if isinstance(error, sntp.TimeError) else "clock_failed"
            told_off = self.state in ("denied", "rate")
            wait_ms = max(self._wait_ms, _USUAL_MS * told_off)
            self._due_ms = clock.uptime_ms() + wait_ms
            self._wait_ms = min(2 * wait_ms, _LONGEST_MS if told_off else _USUAL_MS // 4)

    async def _follow(self, unix_ms: int, at_ms: int) -> None:
        clock = self._clock
        if not EARLIEST <= unix_ms // 1000 < _LATEST:
            raise sntp.TimeError("unsynchronised")
        await clock.sleep_ms(-(unix_ms + clock.uptime_ms() - at_ms) % 1000)  # to a whole second
        right, shown = (unix_ms + clock.uptime_ms() - at_ms + 500) // 1000, clock.now()
        out = abs(right - shown) >= _OUT_S
        if out:
            clock.set(right)
        self._history.timeline.confirm()
        if out:
            self._history.audit.note("clock_synchronised", [["clock", "time", shown, right]])
