"""What people may do to the panel. Roles and the seal are enforced here, not in the screens."""

import asyncio

from ..calc import methods
from ..calc.fields import Rows, TableName
from ..calc.fixed import to_text
from ..calc.hints import Any, Callable, Fixed, Job, Texts, Values
from ..calc.refusal import Refusal
from ..calc.table import Table
from . import jobs, records
from .schema import MAX_TANKS

TEST_MS = 15 * 60_000


class Actions:
    def __init__(self, panel: Any) -> None:
        self._panel = panel
        self._clock = panel.clock
        self.lock = asyncio.Lock()  # one change at a time
        self._test_ends_ms = 0

    async def change(
        self, updates: Texts, event: str = "changed", permit: Callable[..., str] | None = None
    ) -> None:
        """Store new settings: whole sections of texts by key, or None to remove one."""
        panel, settings = self._panel, self._panel.settings
        async with self.lock:
            if settings.damage:
                raise settings.damage
            sections, who, changes = settings.review(updates, permit or panel.access.require)
            self.refuse_orphaned_transfers(sections)
            if changes:
                with panel.storing():
                    entry = panel.audit.entry(who, event, changes)
                    settings.commit(sections, entry, panel.audit, settings.history)
                panel.health.attempt(panel.audit.settle)
            await self.apply()

    async def apply(self) -> None:
        await jobs.run(self._panel.apply_settings(), self._clock)
        await self._panel.scanner.measure()

    def refuse_orphaned_transfers(self, sections: Texts) -> None:
        for tank in self._panel.tanks():
            if f"tank/{tank.number}" not in sections and self._panel.transfers.current(tank.number):
                raise Refusal("transfer_open")

    async def amend(self, key: str, **texts: Any) -> None:
        await self.change({key: dict(self._panel.settings.texts(key), **texts)})

    def free_number(self) -> int:
        for number in range(1, MAX_TANKS + 1):
            if number not in self._panel.scanner.tanks:
                return number
        raise Refusal("too_many_tanks", high=MAX_TANKS)

    def copy_of(self, number: int) -> Texts:
        """A new tank's settings. A table and the ties to the tape belong to one tank alone."""
        own = (
            "name",
            "table",
            "certified",
            "level_offset_mm",
            "water_offset_mm",
            "base_height_mm",
            "links",
        )
        texts = {
            k: v for k, v in self._panel.settings.texts(f"tank/{number}").items() if k not in own
        }
        taken = [tank.settings["address"] for tank in self._panel.tanks()]
        return dict(texts, address=str(min(247, max(taken) + 1)))

    async def remove_tank(self, number: int) -> None:
        await self.change({f"{kind}/{number}": None for kind in ("tank", "lab", "manual")})

    async def set_table(self, key: str, table: Table, certified: bool = True) -> None:
        """Give a table to a tank or a car type. The old one stays until the new is stored."""
        self._panel.access.require("installer", sealed=True)
        with self._panel.storing():
            checksum = await jobs.run(self._panel.blobs.put_table(table), self._clock)
        marks = {"certified": "yes" if certified else "no"} if key.startswith("tank/") else {}
        self._panel.blobs.at_hand = {checksum: table}  # a second copy might not fit in the heap
        try:
            await self.amend(key, table=checksum, **marks)
        finally:
            self._panel.blobs.at_hand = {}

    async def tie(self, number: int, channel: str, tape_mm: Fixed, **more: Any) -> None:
        """Move the "level" or "water" offset so that the gauge reads what the tape did."""
        tank = self._panel.tank(number)
        if channel not in tank.channels:
            raise Refusal("channel_failed", channel=channel, fault="not_wired")
        raw, quality = tank.raw(channel)
        if raw is None or self._panel.is_stale(tank.live):
            raise Refusal(
                "channel_failed", channel=channel, fault=quality if raw is None else "not_read"
            )
        if channel == "water" and not raw and tape_mm:
            raise Refusal("water_float_grounded")
        more[channel + "_offset_mm"] = to_text(tape_mm - raw, 1)
        await self.amend(f"tank/{number}", **more)

    async def enter_lab(self, number: int, texts: Texts) -> None:
        await self.change({f"lab/{number}": dict(texts, entered=str(self._clock.now()))})

    async def end_manual_value(self, number: int, name: str) -> None:
        texts = self._panel.settings.texts(f"manual/{number}")
        texts.pop(name, None)
        try:
            await self.change({f"manual/{number}": texts}, "channel_recovered", lambda *_: "system")
        except Refusal:
            pass  # storage has raised its alarm; the next scans will try again

    def acknowledge(self) -> None:
        panel = self._panel
        panel.alarms.acknowledge(panel.access.require("operator"))
        panel.health.damaged.clear()
        for owner in (panel.settings, panel.access, panel.transfers):
            owner.document.repaired = False

    def set_clock(self, unix: int) -> None:
        panel = self._panel
        who = panel.access.require("installer")
        panel.record_audit(who, "clock_set", [["clock", "time", self._clock.now(), unix]])
        try:
            self._clock.set(unix)
        except OSError:
            raise Refusal("clock_failed")

    async def start_afresh(self) -> None:
        """Give up damaged settings, on purpose. The damaged files are kept aside."""
        panel, settings = self._panel, self._panel.settings
        who = panel.access.require("installer", sealed=True)
        if settings.damage:
            with panel.storing():
                settings.commit(
                    {}, panel.audit.entry(who, "reset", []), panel.audit, settings.history
                )
                panel.audit.settle()
            await self.apply()

    async def test_with(self, number: int, typed: dict[str, Fixed]) -> None:
        """Run typed channel values through the measuring chain, beside the real ones."""
        panel = self._panel
        who, name = panel.access.require("metrologist"), panel.tank(number).settings["name"]
        if number not in panel.scanner.trials:
            panel.record_audit(who, "test_started", [[f"tank/{number}", "name", name, name]])
        panel.scanner.trials[number] = typed
        self._test_ends_ms = self._clock.uptime_ms() + TEST_MS
        await panel.scanner.measure()

    def end_tests(self) -> None:
        """Anyone may: it only brings back the real figures."""
        self._panel.scanner.trials.clear()
        for tank in self._panel.tanks():
            tank.trial = None

    def expire_tests(self) -> None:
        if self._panel.scanner.trials and self._clock.uptime_ms() >= self._test_ends_ms:
            self.end_tests()

    def table_checksum(self, name: str) -> str:
        """A method names a car type, or a tank by its name."""
        settings = self._panel.settings
        for tank in self._panel.tanks():
            if tank.settings["name"] == name and tank.settings["table"]:
                return tank.settings["table"]
        if "car/" + name not in settings.sections:
            raise Refusal("no_such_table", text=name)
        return settings.texts("car/" + name)["table"]

    def calculate(self, method_name: str, texts: Texts) -> Job:
        """Run a method. Returns the record that would keep it in the journal."""
        if self._panel.scanner.veto:
            raise self._panel.scanner.veto
        method, checksums, tables = methods.find(method_name), {}, {}
        for name in _table_names(method.fields, texts):
            if name not in tables:
                checksums[name] = self.table_checksum(name)
                tables[name] = yield from self._panel.blobs.get_table(checksums[name])
        result: Values = method.run(texts, lambda name: tables[name])
        record = {"method": method_name, "inputs": texts, "tables": checksums}
        return dict(record, result=records.to_texts(result))

    def save_calculation(self, record: Texts) -> Texts:
        who = self._panel.access.require("operator")
        with self._panel.storing():
            return self._panel.journal.add("calculations", dict(record, who=who))


def _table_names(fields: Any, texts: Texts) -> list[str]:
    names = []
    for field in fields:
        if isinstance(field, TableName) and texts.get(field.name):
            names.append(texts[field.name])
        elif isinstance(field, Rows):
            for row in texts.get(field.name) or ():
                names += _table_names(field.fields, row)
    return names
