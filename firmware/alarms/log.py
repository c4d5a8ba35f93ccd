"""Puts alarm events into the journal's backlog, where they wait for the relays to be driven."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..measuring.scanner import Scanner
    from ..records.history import History
    from .types import AlarmEvent


class AlarmLog:
    def __init__(self, scanner: "Scanner", history: "History | None" = None) -> None:
        self._scanner = scanner
        self._history = history
        self._early: list[AlarmEvent] = []  # the first look comes before the journal is open

    def open(self, history: "History") -> None:
        self._history = history
        while self._early:
            self.add(self._early.pop(0))

    def add(self, event: "AlarmEvent") -> None:
        if not self._history:
            self._early.append(event)
            return
        tank = self._scanner.tanks.get(event["tank"])
        event["name"] = tank.settings["name"] if tank else ""
        kinds = (event["alarm"], event.get("cause"))
        if tank and tank.overfill.proof_mm is not None and "high_high" in kinds:
            event["proof"] = True
        if tank and tank.overfill.is_switch_tested and "high_switch" in kinds:
            event["proof"] = True
        self._history.journal.backlogs["alarms"].add(dict(event, **self._history.timeline.stamp()))
