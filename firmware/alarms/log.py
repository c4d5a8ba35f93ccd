"""Alarm events wait here for the relays to be driven first, and for room if the disk is full."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.clock import Clock
    from ..measuring.scanner import Scanner
    from ..records.history import History
    from .types import AlarmEvent


_MOST_UNWRITTEN = 200


class AlarmLog:
    def __init__(self, clock: "Clock", scanner: "Scanner", history: "History") -> None:
        self._clock = clock
        self._scanner = scanner
        self._history = history
        self._unwritten: list[AlarmEvent] = []

    def add(self, event: "AlarmEvent") -> None:
        tank = self._scanner.tanks.get(event["tank"])
        event["name"] = tank.settings["name"] if tank else ""
        event["time"] = self._clock.now()
        self._unwritten = self._unwritten[-_MOST_UNWRITTEN:] + [event]

    def write(self) -> None:
        """Raises OSError while an event cannot be written, and keeps it."""
        while self._unwritten:
            self._history.log("alarms").append(self._unwritten[0])
            self._unwritten.pop(0)
