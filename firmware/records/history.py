"""The journal and the audit trail in use. A restore may put others in their place."""

from .audit import Audit
from .journal import Journal
from .states import pack_state

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.board import Board
    from ..configuration.settings import Settings
    from ..measuring.measurement import Measurement
    from ..measuring.tank import Tank
    from ..storage.blobs import Blobs
    from ..storage.health import Health
    from ..storage.log import Log
    from .types import Change


class History:
    """`blobs` hold what its records name, and `health` is told of every write that fails."""

    def __init__(
        self, board: "Board", settings: "Settings", blobs: "Blobs", health: "Health"
    ) -> None:
        self.blobs = blobs
        self.health = health
        self._board = board
        self._settings = settings
        self._stored_settings: set[str] = set()
        self.open()

    def open(self, audit: Audit | None = None) -> None:
        """Open those that the settings name."""
        files, clock, settings = self._board.files, self._board.clock, self._settings
        self.folder = settings.history
        self.audit = audit or Audit(files, self.folder, clock)
        self.audit.owe(settings.last_entry)
        settings.last_entry = None
        self.journal = Journal(files, self.folder, clock)
        self.health.attempt(self.audit.settle)

    def log(self, kind: str) -> "Log":
        return self.audit.log if kind == "audit" else self.journal.logs[kind]

    def record(self, who: str, event: str, changes: "list[Change]") -> None:
        """Write an audit entry, or refuse."""
        with self.health:
            self.audit.record(who, event, changes)

    def state_of(self, tank: "Tank", quality: str, measurement: "Measurement | None" = None) -> str:
        """A state for the journal, by default the live one. The settings it names get stored."""
        if tank.checksum not in self._stored_settings:
            self.blobs.put_settings(tank.texts)
            self._stored_settings.add(tank.checksum)
        return pack_state(tank, quality, measurement)
