"""Stores what has been learnt of the gauges, so that one which hangs in a power cut is found."""

from ..storage.memo import Memo
from .pulse import CALM_MS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.files import Files
    from ..measuring.tank import Tank
    from ..storage.health import Health
    from ..storage.types import Shape
    from .types import Habits


_HABITS: "Shape" = {
    "wiring": str,
    "pulses": {"*": (int, int, int, int)},
    "rest?": int,
    "level": int,
    "temps": {"*": int},
}
_LOOK_MS = 20_000
_RENEW_MS = 3_600_000
_MOVED = 20_000  # µm
_WARMED = 4000  # thousandths of a degree


def _habits_of(tank: "Tank") -> "Habits":
    checks = tank.checks
    return {
        "wiring": tank.gauges.wiring,
        "pulses": checks.life.habits(),
        "rest": checks.life.floor.rest,
        "level": checks.common_step.level or checks.level.last,
        "temps": {str(index): temp for index, temp in checks.common_step.temps.items()},
    }


def _is_news(now: "Habits", stored: "Habits | None") -> bool:
    """Whether it should be stored at once, and not with the hourly renewal."""
    if not stored or stored["wiring"] != now["wiring"]:
        return bool(now["pulses"] or now["temps"])
    for name, habits in now["pulses"].items():
        before = stored["pulses"].get(name)
        if not before or habits[1] and not before[1]:
            return True
    for point, temp in now["temps"].items():
        if abs(temp - stored["temps"].get(point, temp)) > _WARMED:
            return True
    return now["rest"] != stored.get("rest") or abs(now["level"] - stored["level"]) > _MOVED


class HabitStore:
    """Nothing is stored from a tank that is in doubt, or whose level has lately been moving."""

    def __init__(self, files: "Files", health: "Health") -> None:
        self._memo = Memo(files, "habits", health, {"*": _HABITS})
        self._habits: dict[str, Habits] = dict(self._memo.data or {})
        self._kept = dict(self._habits)
        self._looked_ms: dict[int, int] = {}
        self._renewed_ms: int | None = None
        self._places: dict[int, tuple[int, int]] = {}  # each level, and when it came there

    def resume(self, tank: "Tank") -> None:
        stored, checks = self._habits.get(str(tank.number)), tank.checks
        if stored and stored["wiring"] == tank.gauges.wiring:
            for name, habits in stored["pulses"].items():
                if name in tank.gauges.names and min(habits) >= 0:
                    checks.life.pulse_of(name).resume(habits)
            checks.life.floor.rest, checks.life.floor.place = stored.get("rest"), stored["level"]
            step = checks.common_step.lost  # which came after these were stored
            temps = {int(n): temp + step for n, temp in stored["temps"].items() if n.isdigit()}
            checks.common_step.temps, checks.common_step.level = temps, stored["level"]

    def forget(self, number: int) -> None:
        self._habits.pop(str(number), None)
        self._kept = dict(self._habits)

    def keep(self, tanks: "list[Tank]") -> None:
        """After each scan. It looks at two tanks at most, so that no scan is much the longer."""
        due = [t for t in tanks if t.live.at_ms - self._looked_ms.get(t.number, 0) >= _LOOK_MS]
        due.sort(key=lambda tank: self._looked_ms.get(tank.number, 0))
        for tank in due[:2]:
            self._look_at(tank, tank.live.at_ms)
        self._memo.keep(self._kept)

    def _look_at(self, tank: "Tank", now_ms: int) -> None:
        number, checks = tank.number, tank.checks
        self._looked_ms[number] = now_ms
        if tank.live.doubts or checks.life.is_stalling or tank.live.readings["level"][0] is None:
            return
        level, since_ms = self._places.get(number) or (checks.level.value, now_ms - CALM_MS)
        if abs(checks.level.value - level) > _MOVED + checks.level.swing.size:
            level, since_ms = checks.level.value, now_ms
        self._places[number] = (level, since_ms)
        habits, stored = _habits_of(tank), self._kept.get(str(number))
        if stored and stored["wiring"] == habits["wiring"] and now_ms - since_ms < CALM_MS:
            if "level" in stored["pulses"] and habits["rest"] == stored.get("rest"):
                return
            habits["level"] = stored["level"]  # or a moving level would be news at every look
        self._habits[str(number)] = habits
        self._renewed_ms = now_ms if self._renewed_ms is None else self._renewed_ms
        if _is_news(habits, stored) or now_ms - self._renewed_ms >= _RENEW_MS:
            self._kept, self._renewed_ms = dict(self._habits), now_ms
