"""Follows each tank after a scan, and raises the alarms about how it moves."""

import asyncio

from ...calc.fixed import Fixed
from ...calc.transfer import accounted_kg
from ..records import State
from . import paperwork
from .activity import Activity
from .rests import Rests

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.board import Board
    from ..alarms import Alarms
    from ..measuring.scanner import Scanner
    from ..measuring.tank import Tank
    from ..records.history import History
    from .detector import Detector, Place
    from .transfers import Transfers
    from .types import OpenTransfer


_BOTH_WAYS_MM = 50
_OF_THE_MOMENT = ("level_not_rising", "sample_jump")  # once ended, they have spoilt no ticket
_OUTRUN_MS = 60_000  # four readings of the rate, so that no wave raises it


class MovementWatch:
    def __init__(
        self,
        board: "Board",
        scanner: "Scanner",
        activities: dict[int, Activity],
        transfers: "Transfers",
        alarms: "Alarms",
        history: "History",
    ) -> None:
        self._clock = board.clock
        self._scanner = scanner
        self._activities = activities
        self._transfers = transfers
        self._alarms = alarms
        self._health = history.health
        self._rests = Rests(board.files, history)

    def bases(self) -> dict[int, tuple[str, str, str]]:
        """What a tank's mass rests on: sealed parameters, those with its sample, its identity."""
        return {n: (t.parameters, t.basis, t.identity) for n, t in self._scanner.tanks.items()}

    def claim_outages(self) -> None:
        """Before a change of settings, after which no stock compares with those before a cut."""
        for number in self._activities:
            self._transfers.claim_unconfirmed(self._scanner.tanks[number], after_outage_only=True)

    def _resume_settling(self, now_ms: int) -> None:
        """At a start, find when each tank last took product in."""
        settled_s = self._rests.settled_s(self._clock.now())
        for number, tank in self._scanner.tanks.items():
            running = self._transfers.current(number)
            if running and running["kind"] in ("receipt", "through"):
                tank.open_receipt_mm = State(running["state"]).value("level_mm")
            if number in settled_s:
                tank.received_ms = now_ms - 1000 * settled_s[number]

    def reconfigure(self, before: dict[int, tuple[str, str, str]]) -> None:
        """After a change of settings, with the `bases` from before it."""
        activities, now_ms = self._activities, self._clock.uptime_ms()
        if not activities:
            self._resume_settling(now_ms)
        for number in [number for number in activities if number not in self._scanner.tanks]:
            del activities[number]
        for number, tank in self._scanner.tanks.items():
            if number not in activities or before[number][2] != tank.identity:
                activities[number] = Activity(now_ms)
                if not self._transfers.current(number):
                    place = self._rests.place_of(tank)
                    activities[number].rest_at(place, now_ms)
                    tank.checks.outage.rested_at = int(1000 * place.level_mm) if place else None
            elif before[number][0] != tank.parameters:
                activities[number].rest()  # the level may jump though nothing has moved
            elif before[number][1] != tank.basis:
                activities[number].sampled_at_mm = tank.live.given.get("level_mm")
                if not activities[number].moving:
                    activities[number].rest()  # and so may the mass
            if tank.settings["leak_lh"] is None:
                activities[number].leak.reset()

    async def follow(self) -> None:
        now = self._clock.now()
        for tank in self._scanner.in_order():
            await asyncio.sleep(0)
            self._follow(tank, now)
        self._health.attempt(self._transfers.keep)
        if self._rests.may_be_due(self._scanner.in_order(), now):
            self._rests.keep(self._resting(), now)

    def _resting(self) -> "list[tuple[Tank, Place]]":
        resting = []
        for tank in self._scanner.in_order():
            detector = self._activities[tank.number].detector
            place = detector.resting_place()
            if place and place.state:
                if not (detector.start or self._transfers.current(tank.number)):
                    resting.append((tank, place))
        return resting

    def _record(self, tank: "Tank", detector: "Detector", at_rest: bool) -> None:
        newest, running = detector.newest_place(), self._transfers.current(tank.number)
        if newest and newest.measurement:  # its line takes far less room
            self._transfers.state_at(tank, newest)
            newest.measurement = None
        if running:
            found = [name for name in tank.live.doubts if self._alarms.is_active(tank.number, name)]
            found = [name for name in found if name not in _OF_THE_MOMENT]
            against = {"receipt": -1, "dispatch": 1, "water": 1}.get(running["kind"])
            if detector.start and detector.furthest and detector.direction == against:
                far = abs(detector.furthest.level_mm - detector.start.level_mm) >= _BOTH_WAYS_MM
                found += ["moved_backwards"] * far
            self._transfers.note(tank.number, found)
        self._transfers.follow(tank, at_rest)

    def _follow(self, tank: "Tank", now: int) -> None:
        number, now_ms = tank.number, self._clock.uptime_ms()
        activity = self._activities[number]
        activity.is_open = bool(self._transfers.current(number))
        at_rest = activity.follow(tank, now_ms, now)
        if activity.detector.direction > 0:
            tank.received_ms = activity.moved_ms
        self._record(tank, activity.detector, at_rest)
        running, rate_lh = self._transfers.current(number), tank.settings["leak_lh"]
        unopened = running["kind"] == "unopened" if running else activity.moving
        self._transfers.tell_checks(tank)
        self._alarms.update(number, "movement", unopened)
        leaking = rate_lh is not None and self._is_leaking(tank, rate_lh, unopened, now_ms)
        self._alarms.update(number, "leak", leaking)
        self._alarms.update(number, "target", bool(running and self._nears_target(tank, running)))
        plan = tank.overfill.plan
        outrun = plan and activity.moving and plan.is_outrun(activity.level_rate_mmh)
        self._alarms.update(number, "fast_inflow", bool(outrun), _OUTRUN_MS)

    def _nears_target(self, tank: "Tank", running: "OpenTransfer") -> bool:
        """The warning stands while the flow wavers or stops, unless the target is moved."""
        if "target_kg" not in running:
            return False
        activity, left_kg = self._activities[tank.number], self._transfers.left_kg(tank, running)
        warning = (running["opened"], running["target_kg"])
        if left_kg is not None and paperwork.is_near(tank, activity, left_kg):
            activity.warned_of = warning
        return activity.warned_of == warning

    def _is_leaking(self, tank: "Tank", rate_lh: Fixed, unopened: bool, now_ms: int) -> bool:
        number, activity, result = tank.number, self._activities[tank.number], tank.live.result
        already = self._alarms.is_active(number, "leak")
        if (self._transfers.current(number) or activity.moving) and not (already and unopened):
            activity.leak.reset()  # but a leak does not end by growing into a movement
        elif "rho15" in result and not (tank.live.manual or tank.live.doubts):
            activity.leak.add(now_ms, accounted_kg(result), result["rho15"], result["temp_c"])
        return activity.leak.leaking(rate_lh, already)
