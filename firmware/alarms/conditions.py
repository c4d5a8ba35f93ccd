"""Turns one tank's latest measurement into the conditions of its alarms."""

from ...calc.fixed import Fixed
from .. import trust
from ..configuration.schema import CERTIFICATE_WARNING_S
from . import kinds
from .guard import Guard
from .limits import excess_of, is_limited

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.clock import Clock
    from ..measuring.tank import Tank
    from .limits import Excess
    from .register import Alarms


_DOUBT_MS, _DOUBT_CLEARS_MS = 3000, 60_000  # one stray reading is marked, and wakes nobody
_SWITCH_MS, _SWITCH_CLEARS_MS = 500, 10_000  # two readings; and longer than a wave
_WITNESS_MS = 30_000
_CHATTER_MS, _CHATTER_BANDS = 600_000, 10
REMINDER_S = 14 * 86400  # before a due date
_IN_ANY_SERVICE = ("high_high", "high_switch")
_IN_SERVICE_ONLY = ("gauge", "crosscheck", "no_mass", "lab_stale", "witness") + trust.NAMES
_IN_SERVICE_ONLY += ("comparison_due", "proof_due", "overfill_plan", "certificate_due")


def _has_failed(tank: "Tank") -> bool:
    """Whether a channel is faulty. A densitometer that is out of the product may say anything."""
    readings, densitometer = tank.live.readings, tank.gatherer.densitometer
    for name in readings:
        if readings[name][1] not in ("good", "not_wired"):
            if not (name == "density" and densitometer and densitometer.is_dry):
                return True
    return False


class TankConditions:
    def __init__(self, alarms: "Alarms", clock: "Clock") -> None:
        self.guard = Guard()
        self._alarms = alarms
        self._clock = clock
        self._watched: dict[int, object] = {}  # each tank's settings at the last scan
        self._lowest_mm: dict[int, Fixed] = {}  # of each tank that is out of service

    def keep_only(self, tanks: list[int]) -> None:
        self._watched = {}
        self.guard.keep_only(tanks)

    def watch(self, tank: "Tank") -> None:
        """On the live readings, whatever became of the mass or the test mode."""
        alarms, number = self._alarms, tank.number
        reset = self._watched.get(number) is not tank.settings  # a limit may have been taken away
        self._watched[number] = tank.settings
        known = alarms.known(number)
        for kind in kinds.LIMITS:
            excess = None
            if is_limited(tank, kind) and (not tank.service or kind in _IN_ANY_SERVICE):
                excess = excess_of(tank, kind, alarms.is_active(number, kind))
            if excess or reset or kind in known:
                self._limit(tank, kind, excess)
        if tank.service or reset:
            self._watch_service(tank)
        if not tank.service:
            self._watch_readings(tank)
            self._watch_upkeep(tank)

    def _limit(self, tank: "Tank", kind: str, excess: "Excess | None") -> None:
        """While the excess is unknown, the alarm stays as it is."""
        alarms, number, now_ms = self._alarms, tank.number, self._clock.uptime_ms()
        delay_ms = clear_ms = tank.settings["delay_s"] * 1000
        if kind == "high_switch":
            delay_ms, clear_ms = _SWITCH_MS, _SWITCH_CLEARS_MS
        is_passed = False
        if excess is None:
            alarms.update(number, kind, False, delay_ms)
        elif excess.by is not None:
            alarm = alarms.known(number).get(kind)
            is_passed = excess.by >= (-excess.band if alarm and alarm.active else 0)
            if alarm and alarm.is_chattering and excess.by > -_CHATTER_BANDS * excess.band:
                clear_ms = _CHATTER_MS
            # The delay is for a limit that was seen to be kept, not for one found already passed.
            delay_ms *= self.guard.was_kept(number, kind)
            alarms.add_up(number, kind, is_passed, delay_ms, clear_ms)
        self.guard.follow(tank, kind, excess, is_passed, now_ms)

    def _watch_readings(self, tank: "Tank") -> None:
        alarms, number, live = self._alarms, tank.number, tank.live
        known, delay_ms = alarms.known(number), tank.settings["delay_s"] * 1000
        for name in trust.NAMES if known or live.doubts else ():
            if name in known or name in live.doubts:
                alarms.add_up(number, name, name in live.doubts, _DOUBT_MS, _DOUBT_CLEARS_MS)
        code, failed = live.refusal.code if live.refusal else "", _has_failed(tank)
        alarms.update(number, "gauge", failed, delay_ms)
        alarms.update(number, "crosscheck", code == "crosscheck")
        unexplained = code not in ("", "crosscheck", "software_changed") and not failed
        alarms.update(number, "no_mass", unexplained, delay_ms)
        alarms.update(number, "lab_stale", "lab_stale" in live.marks, delay_ms)
        if live.failed_witnesses or "witness" in known:
            alarms.update(number, "witness", bool(live.failed_witnesses), _WITNESS_MS)

    def _watch_upkeep(self, tank: "Tank") -> None:
        alarms, number, plan = self._alarms, tank.number, tank.overfill.plan
        alarms.update(number, "comparison_due", self._is_due(tank.upkeep.get("comparison_due")))
        is_due = tank.overfill.is_unproven or self._is_due(tank.upkeep.get("proof_due"))
        alarms.update(number, "proof_due", is_due)
        is_due = bool(tank.expires) and self._clock.now() >= tank.expires - CERTIFICATE_WARNING_S
        alarms.update(number, "certificate_due", is_due)
        alarms.update(number, "overfill_plan", bool(plan and not plan.is_kept))

    def _is_due(self, time: int | None) -> bool:
        return bool(time and self._clock.now() > time - REMINDER_S)

    def _watch_service(self, tank: "Tank") -> None:
        """A tank that is out of service raises nothing but a rise of its level, and its end."""
        alarms, number, service = self._alarms, tank.number, tank.service
        if not service:
            self._lowest_mm.pop(number, None)
            alarms.update(number, "service_rise", False)
            alarms.update(number, "service_overdue", False)
            return
        for kind in _IN_SERVICE_ONLY:
            alarms.update(number, kind, False)
        alarms.update(number, "service_overdue", self._clock.now() > service["service_until"])
        level_mm = tank.live.given.get("level_mm")
        if level_mm is None or "level_mm" in tank.live.manual:
            return
        before_mm = self._lowest_mm.get(number, service["level_mm"])
        lowest_mm = level_mm if before_mm is None else min(before_mm, level_mm)
        if tank.live.settled and not tank.checks.level.lost:
            self._lowest_mm[number] = lowest_mm
        swelling_mm = lowest_mm // 100  # of twelve degrees
        allowed_mm = tank.settings["jump_mm"] + tank.live.swing_mm + swelling_mm
        is_up = level_mm - lowest_mm > allowed_mm
        alarms.add_up(number, "service_rise", is_up, _DOUBT_MS, _DOUBT_CLEARS_MS)
