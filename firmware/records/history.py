"""The journal and the audit trail in use. A restore may put others in their place."""

from ...calc.cast import cast
from ...calc.jobs import finish
from ...calc.refusal import Refusal
from ..storage import lines
from ..storage.findings import describe
from ..storage.shapes import fits, whole
from .audit import Audit
from .journal import Journal
from .retention import Retention
from .states import pack_state
from .timeline import Timeline

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job
    from ...hal.board import Board
    from ..configuration.settings import Settings
    from ..measuring.measurement import Measurement
    from ..measuring.tank import Tank
    from ..storage.blobs import Blobs
    from ..storage.health import Health
    from ..storage.log import Log
    from ..storage.types import Finding
    from .backlog import Backlog
    from .types import Change, JournalKind


RESTORED = "restored_"  # the ledger's note, with a log's kind: the last record that a backup gave


class History:
    """`blobs` hold what its records name, and `health` is told of every write that fails."""

    def __init__(
        self, board: "Board", settings: "Settings", blobs: "Blobs", health: "Health"
    ) -> None:
        self.blobs = blobs
        self.health = health
        self.timeline = Timeline(board.clock, health.ledger, settings.zone_min)
        self.retention = Retention(board, health, self.log)
        self.folder = ""
        self._board = board
        self._settings = settings
        self._stored_settings: set[str] = set()
        self.open()

    def open(self, audit: Audit | None = None) -> None:
        """Open those that the settings name."""
        files, clock, settings = self._board.files, self._board.clock, self._settings
        if self.folder not in ("", settings.history):
            self.health.ledger.forget(self.folder + "/")
        self.folder = settings.history
        self.audit = audit or Audit(files, self.folder, clock, self.timeline)
        self.audit.owe(settings.last_entry)
        settings.last_entry = None
        self.journal = Journal(files, self.folder, clock, self.timeline)
        self.journal.identities = settings.identities
        self.journal.trends.has_room = lambda: not self.health.is_low()
        self._take_restored_notes()
        self.log("tickets").on_retire = self.retention.note_retired_tickets
        if self.audit.log.newest and "zone_min" not in self.audit.log.newest:
            self.timeline.note_earlier_zone(settings.zone_min())
        if "archives" in self.health.ledger.notes or self._has_just_archived():
            from . import archived

            if self._has_just_archived():
                archived.note_newest(self)
            finish(archived.dropping(self))
        self.health.attempt(self.audit.settle)

    def _take_restored_notes(self) -> None:
        """Once for each restored history: what the old unit's ledger knew about it."""
        ledger, number = self.health.ledger, int(self.folder.partition("-")[2])
        if number > max(1, ledger.noted("notes_of_history")):
            try:
                notes = lines.unpack(self._board.files.read(self.folder + "/restored"))
            except (OSError, Refusal):
                notes = None
            ledger.notes.update(notes if fits(notes, {"*": whole}) else {})
            ledger.note("notes_of_history", number)

    def _has_just_archived(self) -> bool:
        return (self.audit.log.newest or {}).get("event") == "archived"

    def log(self, kind: str) -> "Log":
        return self.audit.log if kind == "audit" else self.journal.logs[cast("JournalKind", kind)]

    def backlogs(self) -> "list[Backlog]":
        """The most precious first."""
        journal = self.journal.backlogs
        return [journal["tickets"], self.audit.backlog, journal["alarms"], journal["snapshots"]]

    def record(self, who: str, event: str, changes: "list[Change]") -> None:
        """Write an audit entry, or refuse."""
        with self.health:
            self.audit.record(who, event, changes)

    def _audit_finding(self, finding: "Finding") -> None:
        change = ["storage", finding["code"], None, describe(finding)]
        self.audit.record("system", "loss_found", [change])
        finding["order"] = self.timeline.order

    def settle(self) -> None:
        finish(self.settling())

    def settling(self) -> "Job[None]":
        """Make room, and write all that waits. One log's failure does not hold up the others.

        It pauses between writes, since on littlefs any one of them may take a quarter of a second.
        """
        health, steps = self.health, self.timeline.steps
        while steps:
            self.audit.note("clock_stepped", [["clock", "time"] + list(steps.pop(0))])
        self.retention.fit()
        health.attempt(self.blobs.write_held)
        for backlog in self.backlogs():
            if backlog.waiting and not (backlog.log is self.log("snapshots") and health.is_low()):
                health.ledger.try_to_keep()
                yield None
                health.attempt(lambda: backlog.write(more=True))  # noqa: B023
                yield None
        self.retention.look_ahead()
        health.attempt(lambda: health.ledger.findings.audit(self._audit_finding))
        yield None
        health.attempt(health.ledger.keep)

    def remove_settings(self, checksum: str) -> None:
        """Those of a tank, which no record on the panel names any more. Raises OSError."""
        self._stored_settings.discard(checksum)
        self._board.files.remove("params/" + checksum)

    def state_of(self, tank: "Tank", quality: str, measurement: "Measurement | None" = None) -> str:
        """A state for the journal, by default the live one. The settings it names get stored."""
        if tank.checksum not in self._stored_settings:
            self._stored_settings.add(tank.checksum)
            self.health.attempt(lambda: self.blobs.put_settings(tank.texts))
        return pack_state(tank, quality, measurement)
