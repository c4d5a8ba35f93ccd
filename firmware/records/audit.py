"""The audit trail: who changed what, when, and from which value to which."""

from ...calc.cast import cast
from ..storage.log import Log
from .backlog import Backlog
from .timeline import Timeline

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.clock import Clock
    from ...hal.files import Files
    from .types import AuditEntry, Change


class Audit:
    """A change of settings carries its own entry, stored with it in one write.

    That entry is owed until it reaches the log, which after a power cut is at the next start.
    So there is an entry if, and only if, there was a change.
    """

    def __init__(
        self, files: "Files", history: str, clock: "Clock", timeline: Timeline | None = None
    ) -> None:
        self._timeline = timeline = timeline or Timeline(clock)
        self.log = Log(files, history + "/audit", 50, None, timeline.ledger, 110)
        self.backlog = Backlog(self.log, timeline.ledger.findings, 100)
        timeline.resume(self.log.newest)

    def _stamped(self, who: str, event: str, changes: "list[Change]") -> "AuditEntry":
        return cast(
            "AuditEntry", dict(self._timeline.stamp(), who=who, event=event, changes=changes)
        )

    def entry(self, who: str, event: str, changes: "list[Change]") -> "AuditEntry":
        self.settle()
        entry = self._stamped(who, event, changes)
        entry["n"], entry["prev"] = self.log.count + 1, self.log.head
        return entry

    def owe(self, entry: "AuditEntry | None") -> None:
        """Take the last change's entry, and see that the log has not lost what came before it."""
        if entry and entry["n"] > self.log.count:
            self.log.skip_to(entry["n"] - 1, entry["prev"])
            if entry["prev"] != self.log.head:
                self.log.report_altered(self.log.count)
            self._timeline.resume(entry)
            self.backlog.add(entry)
        elif entry and entry["n"] == self.log.count and not self.log.newest:
            self.backlog.add(entry)  # its copy in the log is damaged

    def settle(self) -> None:
        """Raises OSError while an owed entry cannot be written."""
        self.backlog.write()

    def record(self, who: str, event: str, changes: "list[Change]") -> None:
        self.log.append(self.entry(who, event, changes))

    def note(self, event: str, changes: "list[Change]") -> None:
        """Of something that has happened and cannot be refused. It waits for `settle`."""
        self.backlog.add(self._stamped("system", event, changes))
