"""The audit trail: who changed what, when, and from which value to which."""

from ..storage.log import Log

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.clock import Clock
    from ...hal.files import Files
    from .types import AuditEntry, Change


class Audit:
    """A change of settings carries its own entry, stored with it in one write.

    That entry is `owed` until it reaches the log, which after a power cut is at the next start.
    So there is an entry if, and only if, there was a change.
    """

    def __init__(self, files: "Files", history: str, clock: "Clock") -> None:
        self.log = Log(files, history + "/audit", 50, None)
        self._clock = clock
        self._owed: AuditEntry | None = None

    def entry(self, who: str, event: str, changes: "list[Change]") -> "AuditEntry":
        self.settle()
        return {
            "time": self._clock.now(),
            "who": who,
            "event": event,
            "changes": changes,
            "n": self.log.count + 1,
            "prev": self.log.head,
        }

    def owe(self, entry: "AuditEntry | None") -> None:
        """Take the last change's entry, and see that the log has not lost what came before it."""
        if entry and entry["n"] > self.log.count:
            self._owed = entry
            if (entry["n"], entry["prev"]) != (self.log.count + 1, self.log.head):
                self.log.damaged = True

    def settle(self) -> None:
        """Raises OSError while the owed entry cannot be written."""
        if self._owed:
            self.log.append(self._owed)
            self._owed = None

    def record(self, who: str, event: str, changes: "list[Change]") -> None:
        self.log.append(self.entry(who, event, changes))
