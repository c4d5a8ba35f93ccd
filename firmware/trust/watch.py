"""Carries standing doubts and the gauges' habits over a restart, and lets people end a doubt."""

from ..storage.memo import Memo
from ..storage.shapes import numeric
from . import NAMES
from .habits import HabitStore

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.files import Files
    from ..access import Access
    from ..measuring.scanner import Scanner
    from ..records.history import History
    from ..storage.types import Shape
    from .types import Findings


_FINDINGS: "Shape" = {
    "parameters": str,
    "sampled": int,
    "lost": (int, int, int),
    "frozen": {"*": [int]},
    "basis?": {"rho15": numeric, "m3": numeric, "temp_c": numeric, "noise_pct": numeric},
    "unmixed": numeric,
    "steps?": (int, int),
    "ahead?": bool,
    "sample?": {
        "entered": str,
        "rho15": numeric,
        "unmixed": numeric,
        "m3": numeric,
        "jumped": bool,
    },
    "latched?": [lambda name: name in NAMES],
    "pressure?": int,
    "outage?": int,
}


class TrustWatch:
    def __init__(
        self, files: "Files", scanner: "Scanner", access: "Access", history: "History"
    ) -> None:
        self._scanner = scanner
        self._access = access
        self._history = history
        self._memo = Memo(files, "doubts", history.health, {"*": _FINDINGS})
        self._habits = HabitStore(files, history.health)

    def resume(self) -> None:
        """At start, once the tanks are there."""
        stored: dict[str, Findings] = self._memo.data or {}
        for tank in self._scanner.tanks.values():
            found = stored.get(str(tank.number))
            if found and found["parameters"] == tank.parameters:
                tank.checks.resume(found)
            self._habits.resume(tank)

    def keep(self) -> None:
        tanks = self._scanner.in_order()
        self._memo.keep({str(t.number): t.checks.findings(t.parameters) for t in tanks})
        self._habits.keep(tanks)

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
