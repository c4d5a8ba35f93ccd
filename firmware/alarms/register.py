"""Alarms: hysteresis, delay, acknowledgement, history, and the relays they drive."""

from ...calc.fixed import Fixed
from ..configuration.schema import PANEL_ALARMS, TANK_ALARMS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ...calc.types import Record
    from ...hal.board import Board
    from ..measuring.tank import Tank
    from .types import AlarmEvent


_ORDER = ("high_high", "low_low", "software", "crosscheck") + TANK_ALARMS + PANEL_ALARMS


class Alarm:
    """It stays on the list until it has both cleared and been acknowledged."""

    def __init__(self, tank: int, kind: str) -> None:
        self.tank = tank  # 0 for the panel itself
        self.kind = kind
        self.active = False
        self.acknowledged = True
        self.since = 0
        self.changing_ms: int | None = None  # when the condition began to differ from `active`


class Alarms:
    def __init__(self, board: "Board", record: "Callable[[AlarmEvent], None]") -> None:
        self._board = board
        self._record = record
        self._alarms: dict[tuple[int, str], Alarm] = {}
        self._blind: set[tuple[int, str]] = set()  # limits that are set but cannot be watched

    def listed(self) -> list[Alarm]:
        """Unacknowledged first, then the more dangerous."""
        shown = [a for a in self._alarms.values() if a.active or not a.acknowledged]
        return sorted(shown, key=lambda a: (a.acknowledged, _ORDER.index(a.kind), a.tank))

    def is_active(self, tank: int, kind: str) -> bool:
        alarm = self._alarms.get((tank, kind))
        return alarm is not None and alarm.active

    def update(self, tank: int, kind: str, present: bool, delay_ms: int = 0) -> None:
        """A condition must last for the delay to raise its alarm, and be gone as long to clear."""
        alarm = self._alarms.get((tank, kind))
        if alarm is None:
            if not present:
                return
            alarm = self._alarms[tank, kind] = Alarm(tank, kind)
        now_ms = self._board.clock.uptime_ms()
        if present == alarm.active:
            alarm.changing_ms = None
            return
        if alarm.changing_ms is None:
            alarm.changing_ms = now_ms
        if now_ms - alarm.changing_ms >= delay_ms:
            alarm.active, alarm.changing_ms = present, None
            if present:
                alarm.acknowledged, alarm.since = False, self._board.clock.now()
            self._record({"tank": tank, "alarm": kind, "event": "raised" if present else "cleared"})

    def acknowledge(self, who: str) -> None:
        for alarm in self.listed():
            if not alarm.acknowledged:
                alarm.acknowledged = True
                self._record(
                    {"tank": alarm.tank, "alarm": alarm.kind, "event": "acknowledged", "who": who}
                )

    def keep_only(self, tanks: list[int]) -> None:
        self._alarms = {k: a for k, a in self._alarms.items() if not k[0] or k[0] in tanks}
        self._blind = {key for key in self._blind if key[0] in tanks}

    def _limit(
        self, tank: "Tank", kind: str, excess: Fixed | None, band: Fixed, armed: bool
    ) -> None:
        """`excess` is how far past its limit the value is; while unknown, the alarm stands."""
        key = (tank.number, kind)
        self._blind.discard(key)
        if armed and excess is None:
            self._blind.add(key)
            return
        floor = -band if self.is_active(*key) else 0
        present = armed and excess is not None and excess >= floor
        self.update(tank.number, kind, present, tank.settings["delay_s"] * 1000)

    def watch(self, tank: "Tank") -> None:
        """Limits are judged on the live readings, whatever became of the mass or the test mode."""
        limits, live = tank.settings, tank.live
        delay_ms, band_mm = limits["delay_s"] * 1000, limits["hysteresis_mm"]
        level_mm, water_mm = live.given.get("level_mm"), live.given.get("water_level_mm")
        for kind, name, value, limit, sign in (
            ("high_high", "level_mm", level_mm, limits["high_high_mm"], 1),
            ("high", "level_mm", level_mm, limits["high_mm"], 1),
            ("low", "level_mm", level_mm, limits["low_mm"], -1),
            ("low_low", "level_mm", level_mm, limits["low_low_mm"], -1),
            ("water", "water_level_mm", water_mm, limits["water_high_mm"], 1),
        ):
            excess = None if value is None or limit is None else sign * (value - limit)
            self._limit(tank, kind, excess, band_mm, limit is not None)
            if limit is not None and name in live.manual:
                self._blind.add((tank.number, kind))  # a typed level guards nothing
        temp_c, high, low = tank.temp_c(live), limits["temp_high_c"], limits["temp_low_c"]
        bounds = [(limit, sign) for limit, sign in ((high, 1), (low, -1)) if limit is not None]
        excess = (
            max(s * (temp_c - limit) for limit, s in bounds)
            if bounds and temp_c is not None
            else None
        )
        self._limit(tank, "temp", excess, limits["hysteresis_c"], bool(bounds))

        code = live.refusal.code if live.refusal else ""
        failed = any(
            quality not in ("good", "not_wired") for _, quality in tank.live.readings.values()
        )
        self.update(tank.number, "gauge", failed, delay_ms)
        self.update(tank.number, "crosscheck", code == "crosscheck")
        unexplained = code not in ("", "crosscheck", "software_changed") and not failed
        self.update(tank.number, "no_mass", unexplained, delay_ms)
        age_s = self._board.clock.now() - tank.lab["entered"]
        sampled = limits["method"] == "static" and tank.lab["density_kgm3"] is not None
        stale = sampled and not -300 <= age_s <= limits["lab_valid_h"] * 3600
        self.update(tank.number, "lab_stale", stale, delay_ms)

    def drive_relays(self, panel: "Record", trusted: bool) -> None:
        """A relay drops for its alarms, for a limit that cannot be watched, and for any doubt."""
        tripped = [a.kind for a in self._alarms.values() if a.active] + [k for _, k in self._blind]
        dropped = {panel["relay_" + kind] for kind in tripped}
        for index in range(self._board.relay_count):
            self._board.set_relay(index, trusted and str(index + 1) not in dropped)
