"""What a tank has been doing lately: whether it moves, how fast, and its last hour."""

from array import array

from ...calc.fixed import ONE, Fixed, scaled
from .leak import LeakWatch

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..measuring.tank import Tank


QUIET_MS = 600_000  # a level that stays within `movement_mm` this long is at rest
_RATE_MS = 15_000
TRENDS = {"level_mm": 1, "gross_kg": 0, "temp_c": 2}  # and the decimals kept of each
_GAP = -(1 << 30)


class Activity:
    def __init__(self, now_ms: int) -> None:
        self.moved_ms = now_ms  # unknown before a restart, so settling is counted from then
        self.moving = False
        self.at_rest: tuple[int, str] | None = None  # the time and state before any movement
        self.level_rate_mmh: Fixed = 0
        self.mass_rate_kgh: Fixed | None = None
        self.leak = LeakWatch()
        self._anchor: tuple[int, Fixed] | None = None
        self._rate_from: tuple[int, Fixed, Fixed | None] | None = None
        self._minute = now_ms // 60_000
        self._hour = {name: array("i", [_GAP] * 60) for name in TRENDS}

    def rest(self, anchor: tuple[int, Fixed] | None = None) -> None:
        """Start afresh: after a transfer from its last level, after a change from the next scan."""
        self._anchor, self._rate_from, self.at_rest = anchor, None, None
        self.moving = False
        self.leak.reset()

    def follow(self, tank: "Tank", now_ms: int) -> bool:
        """Take in a scan. Returns True when the tank has proved to be at rest."""
        live = tank.live
        level_mm, gross_kg = live.given.get("level_mm"), live.result.get("gross_kg")
        self._remember(now_ms, (level_mm, gross_kg, tank.temp_c(live)))
        if level_mm is None or "level_mm" in live.manual:
            self._rate_from, self.level_rate_mmh, self.mass_rate_kgh = None, 0, None
            return False
        self._follow_rate(now_ms, level_mm, gross_kg)
        if self._anchor and abs(level_mm - self._anchor[1]) >= tank.settings["movement_mm"]:
            self._anchor, self.moved_ms, self.moving = (now_ms, level_mm), now_ms, True
        elif not self._anchor or now_ms - self._anchor[0] >= QUIET_MS:
            self._anchor, self.moving = (now_ms, level_mm), False
            return True
        return False

    def _follow_rate(self, now_ms: int, level_mm: Fixed, gross_kg: Fixed | None) -> None:
        if self._rate_from:
            then_ms, then_mm, then_kg = self._rate_from
            if now_ms - then_ms < _RATE_MS:
                return
            self.level_rate_mmh = (level_mm - then_mm) * 3_600_000 // (now_ms - then_ms)
            self.mass_rate_kgh = None
            if gross_kg is not None and then_kg is not None:
                self.mass_rate_kgh = (gross_kg - then_kg) * 3_600_000 // (now_ms - then_ms)
        self._rate_from = (now_ms, level_mm, gross_kg)

    def _remember(self, now_ms: int, values: tuple[Fixed | None, ...]) -> None:
        minute = now_ms // 60_000
        for name, value in zip(("level_mm", "gross_kg", "temp_c"), values):
            for skipped in range(max(self._minute + 1, minute - 59), minute):
                self._hour[name][skipped % 60] = _GAP
            self._hour[name][minute % 60] = _GAP if value is None else scaled(value, TRENDS[name])
        self._minute = minute

    def last_hour(self, name: str) -> list[Fixed | None]:
        """One value a minute, oldest first."""
        counts = [self._hour[name][(self._minute + 1 + n) % 60] for n in range(60)]
        return [None if n == _GAP else n * ONE // 10 ** TRENDS[name] for n in counts]
