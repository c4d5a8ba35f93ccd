"""Carries standing doubts over a restart, and lets an operator end them after a check by hand."""

from ..storage.memo import Memo
from ..storage.shapes import numeric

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
}


class TrustWatch:
    def __init__(
        self, files: "Files", scanner: "Scanner", access: "Access", history: "History"
    ) -> None:
        self._scanner = scanner
        self._access = access
        self._history = history
        self._memo = Memo(files, "doubts", history.health, {"*": _FINDINGS})

    def resume(self) -> None:
        """At start, once the tanks are there."""
        stored: dict[str, Findings] = self._memo.data or {}
        for tank in self._scanner.tanks.values():
            found = stored.get(str(tank.number))
            if found and found["parameters"] == tank.parameters:
                tank.checks.resume(found)

    def keep(self) -> None:
        tanks = [tank for tank in self._scanner.in_order() if tank.checks.has_findings()]
        self._memo.keep({str(t.number): t.checks.findings(t.parameters) for t in tanks})

    async def confirm(self, number: int) -> None:
        tank, who = self._scanner.tank(number), self._access.require("operator")
        changes = [[f"tank/{number}", "doubt", name, None] for name in tank.live.doubts]
        self._history.record(who, "readings_confirmed", changes)
        tank.checks.confirm()
        await self._scanner.measure()
