"""`Actions(panel)` and `panel.actions`: each method is now some service's."""

from ...calc.fixed import Fixed
from ..measuring.trials import TEST_MS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.calibration import Table
    from ...calc.types import Job, Json, Texts
    from ..configuration.types import Permit, Sections, Updates
    from ..panel import Panel
    from ..records.types import Calculation


__all__ = ["TEST_MS", "Actions"]


class Actions:
    def __init__(self, panel: "Panel") -> None:
        self._panel = panel
        self.lock = panel.editor.lock

    async def change(
        self, updates: "Updates", event: str = "changed", permit: "Permit | None" = None
    ) -> None:
        await self._panel.editor.change(updates, event, permit)

    async def apply(self) -> None:
        await self._panel.editor.apply()

    async def amend(self, key: str, **texts: "Json") -> None:
        await self._panel.editor.amend(key, **texts)

    async def start_afresh(self) -> None:
        await self._panel.editor.start_afresh()

    def refuse_orphaned_transfers(self, sections: "Sections") -> None:
        self._panel.transfers.refuse_orphans(sections)

    def free_number(self) -> int:
        return self._panel.setup.free_number()

    def copy_of(self, number: int) -> "Texts":
        return self._panel.setup.copy_of(number)

    async def remove_tank(self, number: int) -> None:
        await self._panel.setup.remove_tank(number)

    async def set_table(self, key: str, table: "Table", certified: bool = True) -> None:
        await self._panel.setup.set_table(key, table, certified)

    async def tie(self, number: int, channel: str, tape_mm: Fixed, **more: str) -> None:
        await self._panel.setup.tie(number, channel, tape_mm, **more)

    async def enter_lab(self, number: int, texts: "Texts") -> None:
        await self._panel.setup.enter_lab(number, texts)

    async def end_manual_value(self, number: int, name: str) -> None:
        await self._panel.manual_values.end(number, name)

    def acknowledge(self) -> None:
        self._panel.annunciator.acknowledge()

    def set_clock(self, unix: int) -> None:
        self._panel.site_time.set(unix)

    async def test_with(self, number: int, typed: dict[str, Fixed]) -> None:
        await self._panel.trials.start(number, typed)

    def end_tests(self) -> None:
        self._panel.trials.end()

    def expire_tests(self) -> None:
        self._panel.trials.expire()

    def table_checksum(self, name: str) -> str:
        return self._panel.calculations.table_checksum(name)

    def calculate(self, method_name: str, texts: "Texts") -> "Job[Calculation]":
        return self._panel.calculations.run(method_name, texts)

    def save_calculation(self, record: "Calculation") -> "Calculation":
        return self._panel.calculations.save(record)
