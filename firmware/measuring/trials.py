"""The test mode: typed channel values go through the measuring chain, beside the real ones."""

from ...calc.fixed import Fixed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.clock import Clock
    from ..access import Access
    from ..records.history import History
    from .scanner import Scanner


TEST_MS = 15 * 60_000


class Trials:
    def __init__(
        self, clock: "Clock", scanner: "Scanner", access: "Access", history: "History"
    ) -> None:
        self._clock = clock
        self._scanner = scanner
        self._access = access
        self._history = history
        self._ends_ms = 0

    async def start(self, number: int, typed: dict[str, Fixed]) -> None:
        scanner = self._scanner
        who, name = self._access.require("metrologist"), scanner.tank(number).settings["name"]
        if number not in scanner.trials:
            self._history.record(who, "test_started", [[f"tank/{number}", "name", name, name]])
        scanner.trials[number] = typed
        self._ends_ms = self._clock.uptime_ms() + TEST_MS
        await scanner.measure()

    def end(self) -> None:
        """Anyone may: it only brings back the real figures."""
        self._scanner.trials.clear()
        for tank in self._scanner.tanks.values():
            tank.trial = None

    def expire(self) -> None:
        if self._scanner.trials and self._clock.uptime_ms() >= self._ends_ms:
            self.end()
