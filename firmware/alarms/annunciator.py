"""Turns the state of the tanks and of the panel itself into alarms, and alarms into relays."""

from ...calc.jobs import finish

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job
    from ..access import Access
    from ..configuration.settings import Settings
    from ..integrity.watch import StorageWatch
    from ..measuring.scanner import Scanner
    from ..records.timeline import Timeline
    from . import Alarms
    from .alarm import Alarm
    from .types import Faults


_MODULE_MS = 4000  # longer than two spoilt frames
_TANKS_A_STEP = 6


class Annunciator:
    def __init__(
        self,
        timeline: "Timeline",
        alarms: "Alarms",
        settings: "Settings",
        scanner: "Scanner",
        storage: "StorageWatch",
        access: "Access",
    ) -> None:
        self._timeline = timeline
        self._alarms = alarms
        self._settings = settings
        self._scanner = scanner
        self._storage = storage
        self._access = access
        self._is_stopped = False
        self._problems: list[tuple[str, str]] = []
        self.faults: Faults = {"task": False, "scada": False}

    def watch(self) -> None:
        finish(self.watching())

    def watching(self) -> "Job[None]":
        """After each scan. It writes nothing, so no disk can delay a relay."""
        alarms, settings = self._alarms, self._settings
        for count, tank in enumerate(self._scanner.in_order(), 1):
            alarms.watch(tank)
            if not count % _TANKS_A_STEP:
                yield None
        known, self._problems = self._problems, self._storage.problems()
        if any(problem not in known for problem in self._problems):
            alarms.renew(0, "storage")
        alarms.update(0, "storage", bool(self._problems))
        alarms.update(0, "clock", not self._timeline.is_trusted())
        alarms.update(0, "software", self._scanner.veto is not None)
        for kind, present in self.faults.items():
            alarms.update(0, kind, bool(present))
        alarms.update(0, "module", bool(alarms.relays.faults()), _MODULE_MS)
        trusted = not (settings.damage or self.faults["task"] or self._is_stopped)
        alarms.drive_relays(settings.options, trusted, horn=not self._is_stopped)

    def stop(self) -> None:
        """The firmware is about to end, so no later scan may energise a relay."""
        self._is_stopped = True
        self.release_relays()

    def crashed(self) -> None:
        """The relays stay released until `recovered`."""
        self.faults["task"] = True
        self.release_relays()
        self._alarms.update(0, "task", True)

    def recovered(self) -> None:
        self.faults["task"] = False

    def release_relays(self) -> None:
        try:
            self._alarms.drive_relays(self._settings.options, False)
        except OSError:
            pass  # the outputs' own bus is down, and the watchdog is what is left

    def acknowledge(self, alarms: "list[Alarm] | None" = None) -> None:
        """These alarms, or else all."""
        self._alarms.acknowledge(self._access.require("operator"), alarms)
        if alarms is None or any(alarm.kind == "storage" for alarm in alarms):
            self._storage.acknowledge()
