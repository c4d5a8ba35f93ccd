"""What the relays depend on. A board starts this part first, and `Panel` builds the rest on it."""

# What it stands on comes first, from the bottom up, so that the imports do not nest.
# isort: off
from . import preload  # noqa: F401
from ..hal.modbus import master  # noqa: F401
from .storage import lines, shapes, salvage, document, ledger, blobs  # noqa: F401
from .configuration import schema, consistency  # noqa: F401
from .trust import checks  # noqa: F401
from .measuring import measurement, tank  # noqa: F401

# isort: on
from ..calc.refusal import Refusal
from .alarms import Alarms
from .alarms.first_look import look
from .alarms.log import AlarmLog
from .alarms.register import STORED
from .configuration.settings import Settings
from .measuring.scanner import Scanner
from .storage.blobs import Blobs
from .storage.health import Health
from .storage.memo import Memo
from .trust.findings import FindingStore

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..hal.board import Board
    from .alarms.types import Figures


class Core:
    """The settings, the tanks' gauges, and the alarms and doubts that stood before the restart.

    The tanks do not yet have their tables or samples, and the journal is not open.
    """

    def __init__(self, board: "Board") -> None:
        self.board = board
        self.health = health = Health(board)
        self.settings = settings = Settings(board.files, health.ledger)
        self.blobs = Blobs(board.files, health.ledger.findings)
        self.scanner = scanner = Scanner(board, settings, self.blobs)
        try:
            scanner.wire(settings.options)
        except Refusal:
            settings.give_up()
        self.findings = FindingStore(board.files, health)
        self.findings.resume(scanner.in_order())

        self.alarm_log = AlarmLog(scanner)
        self.figures_of: Callable[[int, str], Figures | None] = lambda number, kind: None
        self.alarms = Alarms(board, self.alarm_log.add, lambda *alarm: self.figures_of(*alarm))
        self.standing_alarms = Memo(board.files, "alarms", health, STORED)
        self.alarms.resume(self.standing_alarms.data or [])
        self.alarms.configure(scanner.in_order(), settings.options, scanner.modules)
        self.has_looked = False

    async def look_first(self) -> None:
        """Once, before the first cycle, so that a sound tank's relay need not wait for it."""
        if not (self.has_looked or self.settings.damage):
            self.has_looked = True
            await look(self.scanner, self.board.clock, self.alarms, self.settings.options)
