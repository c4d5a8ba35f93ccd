"""Carries the gauges' habits over a restart, and lets people end a doubt."""

from .habits import HabitStore

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.files import Files
    from ..access import Access
    from ..measuring.scanner import Scanner
    from ..records.history import History


class TrustWatch:
    def __init__(
        self, files: "Files", scanner: "Scanner", access: "Access", history: "History"
    ) -> None:
        self._scanner = scanner
        self._access = access
        self._history = history
        self._habits = HabitStore(files, history.health)

    def resume(self) -> None:
        """At start, once the tanks have their findings back."""
        for tank in self._scanner.tanks.values():
            self._habits.resume(tank)

    def keep(self) -> None:
        self._habits.keep(self._scanner.in_order())

    async def confirm(self, number: int) -> None:
        """An operator has checked the readings by hand. A frozen one stays in doubt."""
        tank, who = self._scanner.tank(number), self._access.require("operator")
        ended = [name for name in tank.live.doubts if name not in tank.checks.life.frozen]
        changes = [[f"tank/{number}", "doubt", name, None] for name in ended]
        self._history.record(who, "readings_confirmed", changes)
        tank.checks.confirm()
        await self._scanner.measure()

    async def relearn(self, number: int) -> None:
        """An installer has replaced a gauge, or set it up anew, so its old habits prove nothing."""
        tank, who = self._scanner.tank(number), self._access.require("installer")
        changes = [[f"tank/{number}", "doubt", name, None] for name in tank.checks.life.frozen]
        self._history.record(who, "habits_forgotten", changes)
        tank.checks.relearn()
        self._habits.forget(number)
        await self._scanner.measure()
