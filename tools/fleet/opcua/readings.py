"""What the database holds of each tank, with our qualities as OPC UA's status codes."""

import json
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import NamedTuple

from asyncua.ua import StatusCodes

from ....calc.types import Json
from ....firmware.links.figures import ALL_VALUES, READINGS
from ..store import Store

FIGURES = tuple(name for name, _ in ALL_VALUES)
TEXTS = ("name", "product", "quality")
_STATUS = {
    "good": StatusCodes.Good,
    "unchecked": StatusCodes.Uncertain,
    "outside": StatusCodes.Uncertain,
    "manual": StatusCodes.UncertainSubstituteValue,
    "stale": StatusCodes.BadNoCommunication,
}
_BY_THE_LEVEL = ("fill_pct", "free_m3", "pumpable_m3")
_TANKS = """
SELECT h.history, t.number, COALESCE(p.site, t.panel) AS site, s.panel IS NOT NULL AS is_silent,
    t.measured_at, t.body
FROM tanks t JOIN panels p ON p.panel = t.panel JOIN histories h ON h.panel = t.panel
LEFT JOIN silent_panels s ON s.panel = t.panel
WHERE h.replaced = 0
"""


class Reading(NamedTuple):
    """A bad one has no value."""

    value: float | str | None
    status: int


@dataclass(frozen=True)
class Tank:
    """It goes by its panel's history, so it stays the same when that panel is replaced."""

    history: str
    number: int
    site: str
    is_silent: bool
    measured_at: int | None
    body: str | None = field(repr=False)  # an older collector kept none

    def time(self) -> datetime | None:
        return datetime.fromtimestamp(self.measured_at, UTC) if self.measured_at else None

    def readings(self) -> dict[str, Reading]:
        about = json.loads(self.body or "{}")
        found = {name: Reading(str(about.get(name) or ""), StatusCodes.Good) for name in TEXTS}
        if self.is_silent or not self.body:
            unheard = Reading(None, StatusCodes.BadNoCommunication)
            return found | dict.fromkeys((*FIGURES, "quality"), unheard)
        return found | {name: _reading(about, name) for name in FIGURES}


def _reading(about: Json, name: str) -> Reading:
    """A level or a temperature has its own quality, and every other figure has that of the mass."""
    own = "level_mm" if name in _BY_THE_LEVEL else name
    qualities = about.get("qualities") if own in READINGS else None
    quality = qualities.get(own) if isinstance(qualities, dict) else about.get("quality")
    status, value = _STATUS.get(str(quality), StatusCodes.Bad), about.get(name)
    if status in (StatusCodes.Bad, StatusCodes.BadNoCommunication):
        return Reading(None, status)
    if type(value) not in (int, float) or not abs(value) < 1e15:
        return Reading(None, StatusCodes.BadNoData)
    if quality == "outside" and about.get("doubts"):
        status = StatusCodes.UncertainSensorNotAccurate
    return Reading(float(value), status)


def tanks_in(store: Store) -> list[Tank]:
    with store.transaction():
        return [Tank(*row) for row in store.rows(_TANKS)]
