"""The panel: its services, wired together, and the order of one cycle of their work."""

# What the services stand on comes first, from the bottom up, so that their imports do not nest.
# isort: off
from . import preload  # noqa: F401
from .configuration import schema  # noqa: F401
from .trust import checks  # noqa: F401
from .core import Core
from .storage import segment, log  # noqa: F401
from . import records  # noqa: F401

# isort: on
from ..calc.refusal import Refusal
from . import jobs
from .access import Access
from .access.seal import SealWatch
from .alarms.annunciator import Annunciator
from .alarms.figures import figures_of
from .alarms.shelves import Shelves
from .configuration.corrections import Corrector
from .configuration.editor import Editor
from .exports.signing import Key
from .integrity.scrub import StorageScrub
from .integrity.watch import LOSSES, StorageWatch
from .links.scada import Scada
from .links.switchboard import Switchboard
from .measuring.grader import Grader
from .measuring.manual import ManualValues
from .measuring.trials import Trials
from .movements.transfers import Transfers
from .movements.watch import MovementWatch
from .network.keeper import Keeper
from .overfill.coverage import mark_unproven
from .overfill.plan import make_plans
from .records.history import History
from .records.site_time import SiteTime
from .records.snapshots import Snapshots
from .trust.watch import TrustWatch
from .verification.software import Software

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..calc.types import Job
    from ..hal.board import Board
    from .alarms.types import Figures
    from .backups.daily import DailyBackup
    from .balance.closing import DayClosing
    from .configuration.setup import Setup
    from .configuration.types import PanelOptions, Sections
    from .handover.signing import Signing
    from .inventory.taking import Taking
    from .measuring.measurement import Measurement
    from .measuring.tank import Tank
    from .measuring.types import Reading
    from .movements.activity import Activity
    from .movements.corrections import Corrections
    from .overfill.proof import ProofTest
    from .records.audit import Audit
    from .records.calculations import Calculations
    from .records.journal import Journal
    from .records.typed_values import TypedValues
    from .records.types import Change
    from .released.actions import Actions
    from .storage.health import Health
    from .storage.log import Log
    from .types import Task


class Panel:
    def __init__(
        self,
        board: "Board",
        on_share: "Callable[[float], None] | None" = None,
        rows_put_off: int = 0,
        core: Core | None = None,
    ) -> None:
        """`on_share` is told how far the loading of the tanks has come.

        A board that has started the `core` by itself, for the relays' sake, hands it over.
        `rows_put_off` is a released argument with no effect.
        """
        self.board = board
        self.clock = clock = board.clock
        self.cycles = 0
        self._core = core = core or Core(board)
        self.health = health = core.health
        self.settings = settings = core.settings
        self.blobs = core.blobs
        last_entry = settings.last_entry  # which the history takes
        self.history = history = History(board, settings, self.blobs, health)
        self.access = access = Access(board, history.record, health.ledger)
        self.key = Key(board.files, health)
        self.network = Keeper(board, access, history)
        self.site_time = SiteTime(clock, settings, access, history)
        self._seal = SealWatch(board, history)

        self.scanner = scanner = core.scanner
        self.grader = grader = Grader(clock, settings)
        self.trust = TrustWatch(board.files, scanner, access, history)
        self.trials = Trials(clock, scanner, access, history)
        self.software = Software(clock, scanner)

        self.alarms, core.figures_of = core.alarms, self._figures_of
        core.alarm_log.open(history)
        self.shelves = Shelves(board, self.alarms, access, history)
        self.activities: dict[int, Activity] = {}
        self.transfers = Transfers(
            board, access, history, scanner, grader, self.activities, settings
        )
        self._movements = MovementWatch(
            board, scanner, self.activities, self.transfers, self.alarms, history
        )
        self.snapshots = Snapshots(
            self.site_time, settings, scanner, grader, history, self.transfers
        )
        self.proof: ProofTest | None = None
        self.storage = StorageWatch(settings, access, history, scanner)
        self.storage.undecided = self.transfers.undecided_names
        self.scrub = self.patrol = StorageScrub(clock, settings, scanner, history)
        self.annunciator = Annunciator(
            history.timeline, self.alarms, settings, scanner, self.storage, access
        )
        self.faults = self.annunciator.faults
        self.links: Switchboard = Switchboard(self)
        self.links.follow(last_entry)

        self.editor: Editor = Editor(
            settings, access, history, self._vet, self._apply, scanner.lock
        )
        self._corrector = Corrector(clock, self.editor, history)
        self.manual_values = ManualValues(clock, scanner, self.editor)
        self._typed_values: TypedValues | None = None
        self._handover: Signing | None = None
        self._inventory: Taking | None = None
        self._daily_backup: DailyBackup | None = None
        self._days: DayClosing | None = None

        jobs.finish(self.check_software())
        try:
            jobs.finish(self.apply_settings(), on_share)
        except Refusal:
            settings.give_up()
            jobs.finish(self.apply_settings())
        self.trust.resume()

    async def look_first(self) -> None:
        await self._core.look_first()

    async def cycle(self) -> None:
        """Scan, then everything that follows from a scan. Relays are driven before any writing."""
        self.board.tidy_heap()
        self.trials.expire()
        await self._corrector.apply()
        await self.scanner.scan(self._judge)
        if self.proof:
            await self.proof.step()
        await self.manual_values.expire()
        self.cycles += 1

    async def _judge(self) -> None:
        """What follows from a scan. The settings cannot change until it has ended."""
        await jobs.run_in_turns(self.annunciator.watching())
        if self.scanner.modules:
            await self.scanner.write_relays()
        self.health.attempt(self._seal.watch)
        await self._movements.follow()
        self.shelves.expire(list(self.scanner.tanks))
        self._core.standing_alarms.keep(self.alarms.stored())
        self._core.findings.keep(self.tanks())
        self.trust.keep()
        await jobs.run_in_turns(self.snapshots.taking())
        if not self.cycles:
            await jobs.run_in_turns(self.health.warming_up())
        await jobs.run_in_turns(self.history.settling())
        self.key.provide()
        self.scrub.renew_copies()

    async def stop(self) -> None:
        """Release every relay for good, those of the modules too, and store what is waiting."""
        self.annunciator.stop()
        await self.scanner.write_every_relay()
        self.history.settle()

    def tasks(self, tcp_port: int | None = None) -> "dict[str, Task]":
        """What runs beside the cycle, by name. `tcp_port` forces Modbus TCP on."""
        return {
            "scada": Scada(self, tcp_port).run,
            "links": self.links.run,
            "checksum": self.software.keep_checking,
            "patrol": self.scrub.run,
            "network": self.network.run,
            "backup": lambda: self._once_started(lambda: self.daily_backup.run()),
            "days": lambda: self._once_started(lambda: self.days.run()),
        }

    async def _once_started(self, task: "Task") -> None:
        """The first masses need not wait for that task's code to be loaded."""
        while not self.cycles:
            await self.clock.sleep_ms(1000)
        await task()

    def apply_settings(self) -> "Job[None]":
        self.access.idle_ms = self.options["logout_min"] * 60_000
        self._movements.claim_outages()
        before = self._movements.bases()
        yield from self.scanner.configure(self.options)
        make_plans(self.scanner.tanks.values())
        self._movements.reconfigure(before)
        mark_unproven(self.tanks(), self.settings)
        self.alarms.configure(self.tanks(), self.options, self.scanner.modules)

    def _vet(self, sections: "Sections") -> None:
        from .configuration.safeguards import check_board

        self.transfers.refuse_orphans(sections)
        check_board(self.board, sections, self.settings.sections)
        self.links.check_sockets(sections)
        if any("instruments" in texts for texts in sections.values()):
            from .configuration.instruments import check_dates

            if self.history.timeline.is_trusted():
                check_dates(sections, self.local_time(self.clock.now()))

    def _figures_of(self, number: int, kind: str) -> "Figures | None":
        return figures_of(self.tank(number), self.activities[number], kind, self.clock.now())

    async def _apply(self) -> None:
        await jobs.run(self.apply_settings(), self.clock)
        await self.scanner.compute()

    def open_history(self, audit: "Audit | None" = None) -> None:
        """Turn to the journal, the audit trail and the open transfers that the settings name."""
        self.history.open(audit)
        self.transfers.load()
        self.snapshots.resume()

    @property
    def options(self) -> "PanelOptions":
        return self.settings.options

    @property
    def audit(self) -> "Audit":
        return self.history.audit

    @property
    def journal(self) -> "Journal":
        return self.history.journal

    @property
    def checksum(self) -> str:
        return self.software.checksum

    # Services that no scan needs. Each is loaded when it is first wanted.

    @property
    def daily_backup(self) -> "DailyBackup":
        from .backups.daily import DailyBackup

        self._daily_backup = self._daily_backup or DailyBackup(self)
        return self._daily_backup

    @property
    def days(self) -> "DayClosing":
        from .balance.closing import DayClosing

        self._days = self._days or DayClosing(self)
        return self._days

    @property
    def setup(self) -> "Setup":
        from .configuration.setup import Setup

        return Setup(self.clock, self.editor, self.access, self.scanner, self.grader, self.history)

    @property
    def calculations(self) -> "Calculations":
        from .records.calculations import Calculations

        return Calculations(self.settings, self.scanner, self.access, self.history)

    @property
    def corrections(self) -> "Corrections":
        from .movements.corrections import Corrections

        return Corrections(self)

    @property
    def typed_values(self) -> "TypedValues":
        from .records.typed_values import TypedValues

        self._typed_values = self._typed_values or TypedValues(
            self.editor, self.access, self.history
        )
        return self._typed_values

    @property
    def handover(self) -> "Signing":
        from .handover.signing import Signing

        self._handover = self._handover or Signing(self)
        return self._handover

    @property
    def inventory(self) -> "Taking":
        from .inventory.taking import Taking

        self._inventory = self._inventory or Taking(self)
        return self._inventory

    @property
    def actions(self) -> "Actions":
        from .released.actions import Actions

        return Actions(self)

    def tank(self, number: int) -> "Tank":
        return self.scanner.tank(number)

    def tanks(self) -> "list[Tank]":
        return self.scanner.in_order()

    def is_stale(self, measurement: "Measurement") -> bool:
        return self.grader.is_stale(measurement)

    def quality(self, measurement: "Measurement") -> str:
        return self.grader.quality(measurement)

    def reading(self, tank: "Tank", measurement: "Measurement", name: str) -> "Reading":
        return self.grader.reading(tank, measurement, name)

    def state_of(self, tank: "Tank") -> str:
        return self.history.state_of(tank, self.quality(tank.live))

    def log(self, kind: str) -> "Log":
        return self.history.log(kind)

    def record_audit(self, who: str, event: str, changes: "list[Change]") -> None:
        self.history.record(who, event, changes)

    def storing(self) -> "Health":
        """`with panel.storing():` turns a storage failure into a refusal, and raises its alarm."""
        return self.health

    def storage_problems(self) -> list[tuple[str, str]]:
        """Any loss is "damaged" here, by its file or folder; `storage.problems` says more."""
        found = self.storage.problems()
        return [("damaged" if code in LOSSES else code, name.split(" ")[0]) for code, name in found]

    def local_time(self, unix: int) -> int:
        return self.site_time.local(unix)

    def record_time(self, unix: int) -> int:
        """For showing records. It applies only to those that do not name their own zone."""
        return self.site_time.of_earlier_record(unix)

    def check_software(self) -> "Job[None]":
        return self.software.check()
