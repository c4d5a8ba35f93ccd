"""The scan: read every gauge, compute every tank, and cross-check them all in one batch."""

import asyncio

from ...calc.refusal import Refusal
from ...calc.stock import cross_check
from ...hal.gauges import scan as scan_gauges
from ...hal.modbus.master import Master
from .. import jobs
from ..configuration.sharing import clashes
from .tank import Tank
from .wiring import Wiring

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ...calc.table import Table
    from ...calc.types import Job, Texts
    from ...hal.board import Board
    from ...hal.gauges import Gauge
    from ..configuration.settings import Settings
    from ..configuration.types import PanelOptions, Sections
    from ..storage.blobs import Blobs
    from .connections import Connection
    from .measurement import Measurement
    from .types import Reading


_WIRING = ("tank", "profile", "connection")
_STILL_FRESH_MS = 1000


class Scanner:
    def __init__(self, board: "Board", settings: "Settings", blobs: "Blobs") -> None:
        self._board = board
        self._clock = board.clock
        self._settings = settings
        self._blobs = blobs
        self.master = Master(board.gauge_port, board.clock)
        self.connections: dict[str, Connection] = {}  # the ways to gauges beside the main bus
        self.on_the_wire = asyncio.Lock()  # held while the main bus is scanned
        self.tanks: dict[int, Tank] = {}
        self._bus = Wiring(settings)
        self.first_check: Callable[[], Job[None]] | None = None  # of the software; it sets `veto`
        self._veto: Refusal | None = None
        self.trials: dict[int, dict[str, int]] = {}  # test mode: typed channel values, by tank
        self._line: tuple[int, str, int] | None = None
        self._wiring: Sections = {}
        self._in_order: list[Tank] = []
        self._measuring = asyncio.Lock()
        self._turn = 0
        self.rows_put_off = 0  # as many rows of tables as may still wait for the first scan
        self._suspect = False  # the paths disagreed in the last scan

    @property
    def veto(self) -> Refusal | None:
        """Set while the software itself cannot be trusted. Whoever asks too early waits for it."""
        if self.first_check:
            jobs.finish(self.first_check())
        return self._veto

    @veto.setter
    def veto(self, refusal: Refusal | None) -> None:
        self.first_check, self._veto = None, refusal

    def configure(self, panel: "PanelOptions") -> "Job[None]":
        """Bring the tanks into line with the settings. An unchanged tank lives on."""
        line = (int(panel["baud"]), panel["parity"], int(panel["stop_bits"]))
        if any(texts.get("serial_port") == "gauge" for texts in self._settings.sections.values()):
            self._line = None
        elif line != self._line:
            self.master.port.configure(*line)
            self._line = line
        self.master.timeout_ms = panel["timeout_ms"]
        settings, tanks = self._settings, {}
        sections = settings.sections
        wiring = {k: v for k, v in sections.items() if k.split("/")[0] in _WIRING}
        self._connect(wiring)
        names = settings.names("tank")
        for index, name in enumerate(names):
            tank = self.tanks.get(int(name))
            key, identity = "tank/" + name, settings.identities.get(name, "")
            tank = tank if tank and tank.identity == identity else None
            if not tank or tank.table_damaged or wiring[key] != self._wiring.get(key):
                building = self._build(int(name), wiring[key], tank)
                tank = yield from jobs.part(building, index, len(names))
            tanks[tank.number], tank.identity = tank, identity
            yield (index + 1) / len(names)
        for tank in tanks.values():
            tank.take_sample(settings.lab(tank.number), settings.air_temp_c(tank.number))
            tank.manual = settings.manual(tank.number)
            self._tell_of_depot(tank)
        if wiring != self._wiring or any(not tank.channels for tank in tanks.values()):
            self._bus = Wiring(settings, self._bus)
            for tank in tanks.values():
                self._bus.connect(tank)
            self._bus.finish()
            parsed = {number: tank.settings for number, tank in tanks.items()}
            sharing = [n for clash in clashes(settings, sections, parsed) for n in clash[:2]]
            for tank in tanks.values():
                tank.shares_gauge = tank.number in sharing
        self.tanks, self._wiring = tanks, wiring
        self._in_order = [tanks[number] for number in sorted(tanks)]

    def _tell_of_depot(self, tank: Tank) -> None:
        """Its due dates, its product and its plan. A site that has none loads no code for them."""
        settings, upkeep = self._settings, self._settings.upkeep(tank.number)
        tank.comparison_due, tank.proof_due = (
            upkeep["comparison_due"] or 0,
            upkeep["proof_due"] or 0,
        )
        tank.sample_is_unusual = False
        if f"product/{tank.settings['product']}" in settings.sections:
            from ..depot.catalogue import question

            tank.sample_is_unusual = bool(question(settings, tank.settings, tank.lab))
        if tank.settings["critical_high_mm"] is not None and not tank.plan:
            from ..overfill.plan import Plan

            tank.plan = Plan(tank)

    def _connect(self, wiring: "Sections") -> None:
        """An unchanged connection lives on."""
        for name, old in list(self.connections.items()):
            if old.texts != wiring.get("connection/" + name):
                self.connections.pop(name).close()
        for name in self._settings.names("connection"):
            if name not in self.connections:
                from .connections import Connection

                self.connections[name] = Connection(wiring["connection/" + name], self._board)

    def master_of(self, connection: str | None) -> Master:
        return self.connections[connection].master if connection else self.master

    def gauges_on(self, connection: str | None) -> "dict[tuple[int, str], Gauge]":
        return self._bus.gauges_on(connection)

    def is_starting(self) -> bool:
        """Some connection has yet to be round its gauges for the first time."""
        return any(each.is_starting for each in self.connections.values())

    def tank(self, number: int) -> Tank:
        if number not in self.tanks:
            raise Refusal("no_such_tank", value=number)
        return self.tanks[number]

    def in_order(self) -> list[Tank]:
        return self._in_order[:]

    @property
    def gauges(self) -> "dict[tuple[int, str], Gauge]":
        return self._bus.gauges

    def _build(self, number: int, texts: "Texts", old: Tank | None) -> "Job[Tank]":
        tank = Tank(number, texts)
        values = tank.settings
        if old and old.table and old.settings["table"] == values["table"]:
            tank.table = old.table
        elif checksum := values["table"]:
            tank.unread_table = lambda: self._blobs.get_table(checksum)
            rows = self._blobs.rows_of(checksum) if self.rows_put_off else 0
            if 0 < rows <= self.rows_put_off:
                self.rows_put_off -= rows
            else:
                yield from tank.read_table()
        if old and all(
            old.settings[name] == values[name] for name in ("standard", "group", "alpha_perc")
        ):
            tank.held_density_kgm3 = old.held_density_kgm3
        if old and old.parameters == tank.parameters:
            tank.examiner = old.examiner
        return tank

    async def test_read(self, texts: "Texts") -> "dict[str, Reading]":
        """Read a tank's channels once with settings that need not be saved yet."""
        tank = Tank(0, texts)
        bus = Wiring(self._settings)
        bus.connect(tank)
        for name in [""] + list(self.connections):
            await scan_gauges(bus.gauges_on(name).values(), self.master_of(name), self._clock)
        return {name: tank.read(name) for name in tank.channels}

    async def scan(self) -> None:
        for name in self.connections:
            stale_ms = self._settings.options["stale_s"] * 1000
            self.connections[name].tend(list(self.gauges_on(name).values()), stale_ms)
        unread = [tank for tank in self._in_order if tank.unread_table]
        is_behind = unread or self.first_check
        reading = asyncio.create_task(self._catch_up(unread)) if is_behind else None
        async with self.on_the_wire:
            await scan_gauges(list(self.gauges.values()), self.master, self._clock)
            if reading:
                scanned_ms = self._clock.uptime_ms()
                await reading
                if self._clock.uptime_ms() - scanned_ms > _STILL_FRESH_MS:
                    await scan_gauges(list(self.gauges.values()), self.master, self._clock)
        await self.measure()

    async def _catch_up(self, tanks: list[Tank]) -> None:
        """What was put off at the start. It uses the time that the gauges take to answer."""
        if self.first_check:
            await jobs.run(self.first_check(), self._clock)
        for tank in tanks:
            await jobs.run(tank.read_table(), self._clock)

    async def measure(self) -> None:
        """No result is published until both paths have agreed on it."""
        if self.first_check:
            await jobs.apart(self._catch_up([]))
        async with self._measuring:
            await self._measure()

    async def _measure(self) -> None:
        """A tank whose inputs stand still keeps its stock. But each scan one of them in turn is
        computed on both paths again, so that faulty arithmetic shows on a quiet site too; and the
        array path then reduces its sample anew."""
        now_ms, now, pending, tanks = self._clock.uptime_ms(), self._clock.now(), [], self._in_order
        self._turn += 1
        for tank in tanks:
            afresh = self._suspect or tank is tanks[self._turn % len(tanks)]
            if afresh and tank.live.stock:
                tank.live.stock.steady.twin = None
            live = self._compute(tank.sample(now_ms, afresh), tank.table, tank.live)
            tank.examiner.question(tank, live, now)
            live.part_from(tank.live)
            pending.append((tank, live))
            if tank.number in self.trials:
                typed = self.trials[tank.number]
                readings = {name: tank.condition(name, typed[name]) for name in typed}
                for name in tank.channels:
                    readings.setdefault(name, (None, "not_read"))
                trial = tank.gather(readings, now_ms, test=True)
                pending.append((tank, self._compute(trial, tank.table, None)))
            await asyncio.sleep(0)
        failed = dict(cross_check([m.stock for _, m in pending if m.stock and not m.repeats]))
        if failed and not self._suspect:  # none is to be trusted on an old check
            failed = dict(cross_check([m.stock for _, m in pending if m.stock]))
        await asyncio.sleep(0)
        self._suspect = bool(failed)
        for tank, measurement in pending:
            if measurement.stock in failed:
                measurement.reject(failed[measurement.stock])
            if not measurement.test:
                tank.accept(measurement)
            tank.trial = measurement if measurement.test and tank.number in self.trials else None

    def _compute(
        self, new: "Measurement", table: "Table | None", old: "Measurement | None"
    ) -> "Measurement":
        if veto := self.veto:
            new.reject(veto)
        new.compute(table, old)
        return new
