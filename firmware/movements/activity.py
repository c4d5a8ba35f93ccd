"""What a tank has been doing lately: whether it moves, how fast, and its last hour."""

from array import array

from ...calc.calibration import slope_m3_per_mm
from ...calc.fixed import ONE, Fixed, from_float, scaled, to_float
from ...calc.transfer import accounted_kg
from .detector import QUIET_MS, Detector, Place
from .leak import LeakWatch
from .sway import Sway

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..measuring.tank import Tank
    from .flow import Flow


__all__ = ["QUIET_MS", "TRENDS", "Activity", "place_of"]

_RATE_MS = 15_000
TRENDS = {"level_mm": 1, "gross_kg": 0, "temp_c": 2}  # and the decimals kept of each
_GAP = -(1 << 30)


def place_of(tank: "Tank") -> Place | None:
    """None unless the level comes from a gauge."""
    live = tank.live
    level_mm, temp_c, result = live.given.get("level_mm"), tank.temp_c(live), live.result
    if level_mm is None or "level_mm" in live.manual:
        return None
    mass_kg = accounted_kg(result) if result else None
    place = Place(to_float(level_mm), None if temp_c is None else to_float(temp_c), mass_kg)
    place.column_mm, place.measurement = place.level_mm, live
    slope = slope_m3_per_mm(live.stock.table.segment_from_zero(level_mm)) if live.stock else 0
    if slope and "rho_tank" in result:
        place.kg_per_mm = slope * to_float(result["rho_tank"])
        place.column_mm = min(place.level_mm * 2, to_float(result["volume_m3"]) / slope)
    return place


class Activity:
    warned_of: tuple[int, str] | None = None  # a transfer's time and target

    def __init__(self, now_ms: int) -> None:
        self.moved_ms = now_ms  # unknown before a restart, so settling is counted from then
        self.moving = False
        self.detector = Detector()
        self.sampled_at_mm: Fixed | None = None  # the level when the sample was entered
        self.level_rate_mmh: Fixed = 0  # of the last 15 s, for the alarms
        self.steady_rate_mmh: Fixed = 0
        self.mass_rate_kgh: Fixed | None = None  # steady too, once the flow is known
        self.is_open = False  # a transfer
        self._flow: Flow | None = None
        self._level_mm: Fixed | None = None  # the last that there was, gauged or typed
        self.leak = LeakWatch()
        self._sway = Sway()
        self._rate_from: tuple[int, Fixed, Fixed | None] | None = None
        self._minute = now_ms // 60_000
        self._hour = {name: array("i", [_GAP] * 60) for name in TRENDS}

    @property
    def at_rest(self) -> tuple[int, str] | None:
        """The time and state before any movement."""
        place = self.detector.start or self.detector.resting_place()
        return (place.time, place.state) if place and place.state else None

    def rest(self, anchor: tuple[int, Fixed] | None = None) -> None:
        """Start afresh: from a time and a level, or else from the next scan."""
        place = Place(to_float(anchor[1]), None, None) if anchor else None
        self.rest_at(place, anchor[0] if anchor else 0)

    def rest_at(self, place: Place | None, now_ms: int) -> None:
        self.detector.rest(place, now_ms)
        self.moving, self._rate_from, self._flow = False, None, None
        self.leak.reset()

    def follow(self, tank: "Tank", now_ms: int, time: int = 0) -> bool:
        """Take in a scan. Returns True when the tank has proved to be at rest."""
        live = tank.live
        level_mm, gross_kg = live.given.get("level_mm"), live.result.get("gross_kg")
        place = place_of(tank)
        self._remember(now_ms, (level_mm, gross_kg, tank.temp_c(live)))
        if level_mm is not None:
            if place is None and self._level_mm not in (None, level_mm):
                self.moved_ms = now_ms  # a dip says only that it has moved at some time until now
            self._level_mm = level_mm
        if level_mm is None or place is None:
            self._rate_from, self.level_rate_mmh, self.mass_rate_kgh = None, 0, None
            self._flow, self.steady_rate_mmh = None, 0
            return False
        self._follow_flow(tank, place, now_ms)
        self._follow_rate(now_ms, level_mm, gross_kg)
        place.time = time
        self._sway.add(place.level_mm, now_ms)
        rested = self.detector.follow(place, self._threshold_mm(tank), now_ms)
        self.moving = bool(self.detector.direction)
        if self.moving:
            self.moved_ms = self.detector.stepped_ms
        return rested

    def _threshold_mm(self, tank: "Tank") -> float:
        return to_float(tank.settings["movement_mm"] + tank.live.swing_mm) + self._sway.size_mm

    def unconfirmed_start(self, tank: "Tank") -> Place | None:
        place = place_of(tank) if tank.live.stock else None
        return self.detector.unconfirmed_start(place, self._threshold_mm(tank)) if place else None

    def _follow_rate(self, now_ms: int, level_mm: Fixed, gross_kg: Fixed | None) -> None:
        if self._rate_from:
            then_ms, then_mm, then_kg = self._rate_from
            if now_ms - then_ms < _RATE_MS:
                return
            self.level_rate_mmh = (level_mm - then_mm) * 3_600_000 // (now_ms - then_ms)
            if not self._flow or self._flow.m3h is None:
                self.steady_rate_mmh, self.mass_rate_kgh = self.level_rate_mmh, None
                if gross_kg is not None and then_kg is not None:
                    self.mass_rate_kgh = (gross_kg - then_kg) * 3_600_000 // (now_ms - then_ms)
        self._rate_from = (now_ms, level_mm, gross_kg)

    def _follow_flow(self, tank: "Tank", place: Place, now_ms: int) -> None:
        """By volume, so that a new sample makes no leap."""
        if not (place.kg_per_mm and (self.moving or self.is_open)):
            self._flow = None
            return
        if not self._flow:
            from .flow import Flow  # a still depot starts without it

            self._flow = Flow(now_ms)
        flow = self._flow
        before_m3h, rho_tank = flow.m3h, to_float(tank.live.result["rho_tank"])
        m3_per_mm = place.kg_per_mm / rho_tank
        noise_m3 = to_float(tank.settings["movement_mm"] + tank.live.swing_mm) * m3_per_mm
        flow.add(to_float(tank.live.result["total_volume_m3"]), noise_m3, now_ms)
        if flow.m3h is not None and flow.m3h != before_m3h:
            self.steady_rate_mmh = from_float(flow.m3h / m3_per_mm)
            self.mass_rate_kgh = from_float(flow.m3h * rho_tank)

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
