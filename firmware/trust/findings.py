"""Carries what the checks of each tank have found over a restart."""

from ..storage.memo import Memo
from ..storage.shapes import numeric
from . import NAMES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.files import Files
    from ..measuring.tank import Tank
    from ..storage.health import Health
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


class FindingStore:
    def __init__(self, files: "Files", health: "Health") -> None:
        self._memo = Memo(files, "doubts", health, {"*": _FINDINGS})

    def resume(self, tanks: "list[Tank]") -> None:
        stored: dict[str, Findings] = self._memo.data or {}
        for tank in tanks:
            found = stored.get(str(tank.number))
            if found and found["parameters"] == tank.parameters:
                tank.checks.resume(found)

    def keep(self, tanks: "list[Tank]") -> None:
        self._memo.keep({str(t.number): t.checks.findings(t.parameters) for t in tanks})
