"""Puts alarm events into the journal's backlog, where they wait for the relays to be driven."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..measuring.scanner import Scanner
    from ..records.history import History
    from .types import AlarmEvent


class AlarmLog:
    def __init__(self, scanner: "Scanner", history: "History") -> None:
        self._scanner = scanner
        self._history = history

    def add(self, event: "AlarmEvent") -> None:
        tank = self._scanner.tanks.get(event["tank"])
        event["name"] = tank.settings["name"] if tank else ""
        kinds = (event["alarm"], event.get("cause"))
        if tank and tank.overfill.proof_mm is not None and "high_high" in kinds:
            event["proof"] = True
        if tank and tank.overfill.is_switch_tested and "high_switch" in kinds:
            event["proof"] = True
        self._history.journal.backlogs["alarms"].add(dict(event, **self._history.timeline.stamp()))
