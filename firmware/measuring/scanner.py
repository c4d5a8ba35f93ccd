"""The scan: read every gauge, compute every tank, and cross-check them all in one batch."""

import asyncio

from ...calc.fixed import ONE
from ...calc.refusal import Refusal
from ...calc.tank_stock.checked import disagreements
from ...hal.gauges import scan as scan_gauges
from ...hal.modbus.master import Master
from .. import jobs
from ..configuration import catalogue
from ..configuration.sharing import clashes
from .tank import Tank
from .wiring import Wiring

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable

    from ...calc.types import Job, Texts
    from ...hal.board import Board
    from ...hal.gauges import Gauge
    from ...hal.modbus.relays import RelayModule
    from ..configuration.settings import Settings
    from ..configuration.types import PanelOptions, Sections
    from ..storage.blobs import Blobs
    from .connections import Connection
    from .measurement import Measurement
    from .types import Reading


_WIRING = ("tank", "profile", "connection", "module")
_TIE = ("level_offset_mm", "water_offset_mm")
_PRODUCT = ("standard", "group", "alpha_perc")


def _are_alike(old: Tank, new: Tank, names: tuple[str, ...]) -> bool:
    return all(old.settings.get(name) == new.settings.get(name) for name in names)


class Scanner:
    """Whoever holds `lock` has the tanks and the settings to itself. A scan holds it while it
    computes and judges, and a change of settings from its commit until it is in effect."""

    veto: Refusal | None = None  # set while the software itself cannot be trusted
    has_computed = False  # since the start

    def __init__(self, board: "Board", settings: "Settings", blobs: "Blobs") -> None:
        self._board = board
        self._clock = board.clock
        self._settings = settings
        self._blobs = blobs
        self.master = Master(board.gauge_port, board.clock)
        self.connections: dict[str, Connection] = {}  # the ways to gauges beside the main bus
        self.on_the_wire = asyncio.Lock()  # held while the main bus is scanned
        self.lock = asyncio.Lock()
        self.tanks: dict[int, Tank] = {}
        self.trials: dict[int, dict[str, int]] = {}  # test mode: typed channel values, by tank
        self._bus = Wiring(settings)
        self._line: tuple[int, str, int] | None = None
        self._wiring: Sections = {}

    def _wiring_sections(self) -> "Sections":
        return {k: v for k, v in self._settings.sections.items() if k.split("/")[0] in _WIRING}

    def wire(self, panel: "PanelOptions") -> None:
        """At start: make the tanks as far as reading their gauges. `configure` does the rest."""
        settings, tanks, wiring = self._settings, {}, self._wiring_sections()
        for name in settings.names("tank"):
            tank = tanks[int(name)] = Tank(int(name), wiring["tank/" + name])
            tank.identity = settings.identities.get(name, "")
            tank.service = settings.out_of_service(tank.number)
        self._set_line(panel)
        self._connect(wiring)
        self._rewire(tanks)
        self.tanks, self._wiring = tanks, wiring

    def configure(self, panel: "PanelOptions") -> "Job[None]":
        """Bring the tanks into line with the settings. An unchanged tank lives on.

        New tanks are built aside, with pauses. Then everything changes over in one step.
        """
        settings, tanks, names = self._settings, {}, self._settings.names("tank")
        wiring = self._wiring_sections()
        for index, name in enumerate(names):
            tank = self.tanks.get(int(name))
            key, identity = "tank/" + name, settings.identities.get(name, "")
            tank = tank if tank and tank.identity == identity else None
            if not tank or tank.table_damaged or wiring[key] != self._wiring.get(key):
                tank = self._build(int(name), wiring[key], tank)
                tank.identity = identity
            if tank.settings["table"] and not tank.table:
                yield from jobs.part(self._load_table(tank), index, len(names))
            tanks[tank.number] = tank
            yield (index + 1) / len(names)
        self._set_line(panel)
        self._connect(wiring)
        for tank in tanks.values():
            self._refresh(tank)
        if wiring != self._wiring or any(not tank.gauges.channels for tank in tanks.values()):
            self._rewire(tanks)
        self.tanks, self._wiring = tanks, wiring

    def _load_table(self, tank: Tank) -> "Job[None]":
        blobs, checksum = self._blobs, tank.settings["table"] or ""
        try:
            tank.table = blobs.copy_of_table(checksum) or (yield from blobs.get_table(checksum))
        except Refusal:
            tank.table_damaged = True

    def _build(self, number: int, texts: "Texts", old: Tank | None) -> Tank:
        """A tank with new settings. It takes over from the old one whatever still holds."""
        tank = Tank(number, texts)
        if old:
            tank.received_ms, tank.open_receipt_mm = old.received_ms, old.open_receipt_mm
        if old and old.table and old.settings["table"] == tank.settings["table"]:
            tank.table = old.table
        if old and _are_alike(old, tank, _PRODUCT):
            tank.cache.weighed, tank.checks.sample = old.cache.weighed, old.checks.sample
        if old and old.parameters == tank.parameters:
            tank.checks, tank.live = old.checks, old.live
            tank.gatherer.was_held = old.gatherer.was_held
            return tank
        tank.checks.sample.recount()
        if old and old.gauges.wiring == tank.gauges.wiring:
            tank.checks.take_over(old.checks, _are_alike(old, tank, _TIE))
        return tank

    def _set_line(self, panel: "PanelOptions") -> None:
        line = (int(panel["baud"]), panel["parity"], int(panel["stop_bits"]))
        if any(texts.get("serial_port") == "gauge" for texts in self._settings.sections.values()):
            self._line = None
        elif line != self._line:
            self.master.port.configure(*line)
            self._line = line
        self.master.timeout_ms = panel["timeout_ms"]

    def _connect(self, wiring: "Sections") -> None:
        """An unchanged connection lives on."""
        for name, old in list(self.connections.items()):
            if old.texts != wiring.get("connection/" + name):
                self.connections.pop(name).close()
        for name in self._settings.names("connection"):
            if name not in self.connections:
                from .connections import Connection

                self.connections[name] = Connection(wiring["connection/" + name], self._board)

    def _refresh(self, tank: Tank) -> None:
        """Give a tank its sample, its typed values and its due dates."""
        settings, number = self._settings, tank.number
        tank.take_sample(settings.lab(number), settings.air_temp_c(number))
        tank.manual, tank.upkeep = settings.manual(number), settings.upkeep(number)
        tank.service = settings.out_of_service(number)
        if tank.settings["instruments"]:
            from ..configuration.instruments import expires, in_use

            zone_s = settings.options["utc_offset_h"] * 3600 // ONE
            tank.expires = min([expires(row) - zone_s for row in in_use(tank.settings)] or [0])
        tank.gatherer.sample_is_unusual = bool(
            catalogue.question(settings, tank.settings, tank.lab)
        )

    def _rewire(self, tanks: dict[int, Tank]) -> None:
        settings = self._settings
        self._bus = Wiring(settings, self._bus)
        for tank in tanks.values():
            self._bus.connect(tank)
        self._bus.connect_modules()
        self._bus.finish()
        parsed = {number: tank.settings for number, tank in tanks.items()}
        sharing = [n for clash in clashes(settings, settings.sections, parsed) for n in clash[:2]]
        for tank in tanks.values():
            tank.gauges.is_shared = tank.number in sharing

    def master_of(self, connection: str | None) -> Master:
        return self.connections[connection].master if connection else self.master

    def gauges_on(self, connection: str | None) -> "dict[tuple[int, str], Gauge]":
        return self._bus.gauges_on(connection)

    def is_starting(self) -> bool:
        """Whether some connection has yet to be round its gauges for the first time."""
        return any(each.is_starting for each in self.connections.values())

    def tank(self, number: int) -> Tank:
        if number not in self.tanks:
            raise Refusal("no_such_tank", value=number)
        return self.tanks[number]

    def in_order(self) -> list[Tank]:
        return [self.tanks[number] for number in sorted(self.tanks)]

    @property
    def gauges(self) -> "dict[tuple[int, str], Gauge]":
        return self._bus.gauges

    @property
    def modules(self) -> "dict[str, RelayModule]":
        return self._bus.modules

    async def write_relays(self) -> None:
        """Tell the main bus's relay modules of a change now, and not in the next scan."""
        due = [each for each in self.modules.values() if each.is_due()]
        if due:
            async with self.on_the_wire:
                on_the_bus = [each for each in due if each in self.gauges.values()]
                await scan_gauges(on_the_bus, self.master, self._clock)

    async def write_every_relay(self) -> None:
        """Before a stop: the modules of every connection too."""
        for name in [""] + list(self.connections):
            for module in self.modules.values():
                if module in self.gauges_on(name).values():
                    module.silent_until_ms = 0
                    await module.poll(self.master_of(name), self._clock)

    async def test_read(self, texts: "Texts") -> "dict[str, Reading]":
        """Read a tank's channels once with settings that need not be saved yet."""
        tank = Tank(0, texts)
        bus = Wiring(self._settings)
        bus.connect(tank)
        for name in [""] + list(self.connections):
            await scan_gauges(bus.gauges_on(name).values(), self.master_of(name), self._clock)
        return tank.gauges.read_all()

    async def scan(self, judge: "Callable[[], Awaitable[None]] | None" = None) -> None:
        """Read the gauges, measure, and `judge` the results, all under one set of settings.

        The settings may change while the gauges answer. If that rewires them, they are read again,
        this time under the lock, so that no tank is judged on a channel that was never asked.
        """
        wired = self._bus
        await self._read_gauges()
        async with self.lock:
            if wired is not self._bus:
                await self._read_gauges()
            await self.compute()
            if judge:
                await judge()

    async def _read_gauges(self) -> None:
        stale_ms = self._settings.options["stale_s"] * 1000
        for name, connection in self.connections.items():
            connection.tend(list(self.gauges_on(name).values()), stale_ms)
        async with self.on_the_wire:
            await scan_gauges(list(self.gauges.values()), self.master, self._clock)
        for number, channel in self._bus.inputs.items():
            is_closed = self._board.read_input(number - 1)
            channel.value = None if is_closed is None else ONE * is_closed
            channel.quality = "not_wired" if is_closed is None else "good"

    async def measure(self) -> None:
        """Compute every tank from the readings that its channels hold."""
        async with self.lock:
            await jobs.see_through(self.compute())

    async def compute(self) -> None:
        """`measure`, for a caller that holds the lock. Nothing is published unchecked."""
        now_ms, now = self._clock.uptime_ms(), self._clock.now()
        pending: list[tuple[Tank, Measurement]] = []
        for tank in self.in_order():
            live = self._computed(tank, tank.sample(now_ms))
            tank.checks.question(tank, live, now)
            tank.mark_by_time(live, now_ms, now)
            pending.append((tank, live))
            if tank.number in self.trials:
                pending.append((tank, self._computed(tank, self._trial(tank, now_ms))))
            await asyncio.sleep(0)
        await self._cross_check(pending)
        for tank, measurement in pending:
            if not measurement.test:
                tank.accept(measurement)
            tank.trial = measurement if measurement.test and tank.number in self.trials else None
        self.has_computed = True

    def _trial(self, tank: Tank, now_ms: int) -> "Measurement":
        readings: dict[str, Reading] = dict.fromkeys(tank.gauges.channels, (None, "not_read"))
        for name, value in self.trials[tank.number].items():
            readings[name] = tank.gauges.condition(name, value)
        return tank.gather(readings, now_ms, test=True)

    def _computed(self, tank: Tank, measurement: "Measurement") -> "Measurement":
        if self.veto:
            measurement.reject(self.veto)
        measurement.compute(tank.table, cache=None if measurement.test else tank.cache)
        return measurement

    async def _cross_check(self, pending: "list[tuple[Tank, Measurement]]") -> None:
        computed = [(tank, each, each.stock) for tank, each in pending if each.stock]
        refusals = disagreements(
            [(stock.table, stock.given, stock.result) for _, _, stock in computed]
        )
        for (tank, measurement, _), refusal in zip(computed, refusals):
            if refusal:
                measurement.reject(refusal)
                tank.cache.forget_liquid()
            await asyncio.sleep(0)
