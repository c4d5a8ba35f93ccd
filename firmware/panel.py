"""The panel: its services, wired together, and one cycle of its work."""

import asyncio

from ..calc.fixed import ONE
from ..calc.hints import Any, Callable, Job, Texts
from ..calc.refusal import Refusal
from ..hal.board import Board
from . import identity, jobs, records, verification
from .access import Access
from .actions import Actions
from .activity import Activity
from .alarms import Alarms
from .audit import Audit
from .journal import Journal
from .measurement import Measurement
from .scanner import Scanner
from .settings import Settings
from .storage.blobs import Blobs
from .storage.health import Health
from .storage.log import Log
from .tank import Tank
from .transfers import Transfers

_MOST_UNWRITTEN = 200
_RECOVERED_MS = 60_000  # a channel that has worked this long ends its manual value


class Panel:
    def __init__(self, board: Board) -> None:
        self.board = board
        self.clock = board.clock
        self.health = Health(board)
        self.settings = Settings(board.files)
        self.blobs = Blobs(board.files)
        self.scanner = Scanner(board, self.settings, self.blobs)
        self.alarms = Alarms(board, self._record_alarm)
        self._alarm_events: list[Texts] = []
        self.activities: dict[int, Activity] = {}
        self.open_history()
        self.access = Access(board, self.record_audit)
        self.actions = Actions(self)
        self.cycles = 0
        self.faults: dict[str, bool] = {"task": False, "scada": False}  # set by the supervisor
        self.checksum = ""
        self._self_test_passed = verification.self_test()
        self._manual_needed_ms: dict[tuple[int, str], int] = {}
        self._stored_settings: set[str] = set()
        self._was_sealed = board.sealed()
        jobs.finish(self.check_software())
        jobs.finish(self.apply_settings())

    def open_history(self, audit: Audit | None = None) -> None:
        """Open the journal, the audit trail and the open transfers that the settings point to."""
        files, folder = self.board.files, self.settings.history
        self.audit = audit or Audit(files, folder, self.clock)
        self.audit.owe(self.settings.last_entry)
        self.settings.last_entry = None
        self.journal = Journal(files, folder, self.clock)
        self.transfers = Transfers(self)
        last = self.journal.last("snapshots")
        self._snapshot_hour = last["time"] // 3600 if last else None
        self.health.attempt(self.audit.settle)

    def apply_settings(self) -> Job:
        self.options = self.settings.values("panel")
        self.access.idle_ms = self.options["logout_min"] * 60_000
        before = {n: (tank.checksum, tank.lab) for n, tank in self.scanner.tanks.items()}
        yield from self.scanner.configure(self.options)
        tanks, now_ms = self.scanner.tanks, self.clock.uptime_ms()
        self.activities = {n: self.activities.get(n) or Activity(now_ms) for n in tanks}
        for number, tank in tanks.items():
            if before.get(number) != (tank.checksum, tank.lab):
                self.activities[number].rest()  # the mass may jump though nothing has moved
        self.alarms.keep_only(list(tanks))

    def check_software(self) -> Job:
        """A changed calc/, or a failed self-test, invalidates every result."""
        self.checksum = yield from identity.installed_checksum()
        intact = self.checksum == identity.released_checksum() and self._self_test_passed
        self.scanner.veto = None if intact else Refusal("software_changed")

    def tank(self, number: int) -> Tank:
        if number not in self.scanner.tanks:
            raise Refusal("no_such_tank", value=number)
        return self.scanner.tanks[number]

    def tanks(self) -> list[Tank]:
        return [self.scanner.tanks[number] for number in sorted(self.scanner.tanks)]

    def log(self, kind: str) -> Log:
        return self.audit.log if kind == "audit" else self.journal.logs[kind]

    def is_stale(self, measurement: Measurement) -> bool:
        return self.clock.uptime_ms() - measurement.at_ms > self.options["stale_s"] * 1000

    def quality(self, measurement: Measurement) -> str:
        """ "good", "unchecked", "outside", "manual", "test", "stale" or "invalid"."""
        return (
            "stale" if measurement.stock and self.is_stale(measurement) else measurement.quality()
        )

    def reading(self, tank: Tank, measurement: Measurement, name: str) -> tuple[int | None, str]:
        """A level or the temperature with its own quality: it stands even when the mass fails."""
        value = tank.temp_c(measurement) if name == "temp_c" else measurement.given.get(name)
        if value is None:
            return None, "invalid"
        if self.is_stale(measurement):
            return value, "stale"
        return (
            value,
            "test" if measurement.test else "manual" if name in measurement.manual else "good",
        )

    def local_time(self, unix: int) -> int:
        return unix + self.options["utc_offset_h"] * 3600 // ONE

    def storing(self) -> Any:
        """`with panel.storing():` turns a storage failure into a refusal, and raises its alarm."""
        return self.health

    def record_audit(self, who: str, event: str, changes: list[Any]) -> None:
        with self.storing():
            self.audit.record(who, event, changes)

    def state_of(self, tank: Tank) -> str:
        """The tank's live state for the journal, with the settings it names safely stored."""
        if tank.checksum not in self._stored_settings:
            self.blobs.put_settings(tank.texts)
            self._stored_settings.add(tank.checksum)
        return records.pack_state(tank, self.quality(tank.live))

    def _record_alarm(self, event: Texts) -> None:
        tank = self.scanner.tanks.get(event["tank"])
        event["name"] = tank.settings["name"] if tank else ""
        self._alarm_events = self._alarm_events[-_MOST_UNWRITTEN:] + [event]
        event["time"] = self.clock.now()

    def _write_alarm_events(self) -> None:
        """They wait for the relays to be driven first, and for room if the disk is full."""
        while self._alarm_events:
            self.journal.logs["alarms"].append(self._alarm_events[0])
            self._alarm_events.pop(0)

    async def cycle(self) -> None:
        """Scan, then everything that follows from a scan. Relays are driven before any writing."""
        self.actions.expire_tests()
        await self.scanner.scan()
        for tank in self.tanks():
            self.alarms.watch(tank)
        self._watch_panel()
        self.alarms.drive_relays(self.options, not self.settings.damage and not self.faults["task"])
        for tank in self.tanks():
            await asyncio.sleep(0)
            if self.scanner.tanks.get(tank.number) is tank:
                self._follow(tank)
        await self._end_manual_values()
        self.health.attempt(self._write_alarm_events)
        self.health.attempt(self._snapshot)
        self.cycles += 1

    def _follow(self, tank: Tank) -> None:
        number, now_ms = tank.number, self.clock.uptime_ms()
        activity, result = self.activities[number], tank.live.result
        at_rest = activity.follow(tank, now_ms)
        self.health.attempt(lambda: self.transfers.follow(tank, at_rest))
        running, rate_lh = self.transfers.current(number), tank.settings["leak_lh"]
        unopened = running["kind"] == "unopened" if running else activity.moving
        self.alarms.update(number, "movement", unopened)
        if running or activity.moving or rate_lh is None:
            activity.leak.reset()
        elif "rho15" in result and not tank.live.manual:
            activity.leak.add(now_ms, result["gross_kg"], result["rho15"], result["temp_c"])
        already = self.alarms.is_active(number, "leak")
        self.alarms.update(
            number, "leak", bool(rate_lh) and activity.leak.leaking(rate_lh, already)
        )

    def storage_problems(self) -> list[tuple[str, str]]:
        """Each problem's code, and the name of what it concerns."""
        documents = (self.settings.document, self.access.document, self.transfers.document)
        logs = list(self.journal.logs.values()) + [self.audit.log]
        spoilt = (self.settings.damage, self.access.damaged, self.transfers.damaged)
        found = [("damaged", d.name) for d, damage in zip(documents, spoilt) if damage]
        found += [("damaged", log.folder) for log in logs if log.damaged]
        found += [
            ("damaged", "tables/" + t.settings["table"]) for t in self.tanks() if t.table_damaged
        ]
        found += [("repaired", document.name) for document in documents if document.repaired]
        found += [("one_copy", document.name) for document in documents if not document.mirrored]
        return found + self.health.problems()

    def _watch_panel(self) -> None:
        update: Callable[..., None] = self.alarms.update
        update(0, "storage", bool(self.storage_problems()))
        update(0, "clock", not self.clock.is_set())
        update(0, "software", self.scanner.veto is not None)
        for kind, present in self.faults.items():
            update(0, kind, present)
        sealed = self.board.sealed()
        if sealed != self._was_sealed:
            self._was_sealed = sealed
            event = "seal_closed" if sealed else "seal_opened"
            self.health.attempt(lambda: self.audit.record("system", event, []))

    async def _end_manual_values(self) -> None:
        """Left in place, a manual value would come back unasked at the channel's next failure."""
        now_ms = self.clock.uptime_ms()
        for tank in self.tanks():
            for name in [name for name, value in tank.manual.items() if value is not None]:
                key = (tank.number, name)
                if (
                    name in tank.live.manual
                    or not tank.live.stock
                    or key not in self._manual_needed_ms
                ):
                    self._manual_needed_ms[key] = now_ms
                elif now_ms - self._manual_needed_ms[key] >= _RECOVERED_MS:
                    del self._manual_needed_ms[key]
                    await self.actions.end_manual_value(tank.number, name)

    def _snapshot(self) -> None:
        """Once in each hour, for all tanks in one write. A shift's first hour is marked."""
        now = self.clock.now()
        if now // 3600 == self._snapshot_hour or not self.scanner.tanks or not self.clock.is_set():
            return
        hours = self.local_time(now) // 3600 - self.options["shift_start_h"]
        record = {"states": [self.state_of(tank) for tank in self.tanks()]}
        self.journal.add(
            "snapshots", dict(record, shift=hours % int(self.options["shift_length"]) == 0)
        )
        self._snapshot_hour = now // 3600
