"""Follows each tank after a scan, and raises the alarms for an unopened movement and a leak."""

import asyncio

from .activity import Activity

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.clock import Clock
    from ..alarms import Alarms
    from ..configuration.types import Lab
    from ..measuring.scanner import Scanner
    from ..measuring.tank import Tank
    from ..storage.health import Health
    from .transfers import Transfers


class MovementWatch:
    def __init__(
        self,
        clock: "Clock",
        scanner: "Scanner",
        activities: dict[int, Activity],
        transfers: "Transfers",
        alarms: "Alarms",
        health: "Health",
    ) -> None:
        self._clock = clock
        self._scanner = scanner
        self._activities = activities
        self._transfers = transfers
        self._alarms = alarms
        self._health = health

    def bases(self) -> "dict[int, tuple[str, Lab]]":
        """What each tank's mass rests on, beside its readings."""
        return {number: (tank.checksum, tank.lab) for number, tank in self._scanner.tanks.items()}

    def reconfigure(self, before: "dict[int, tuple[str, Lab]]") -> None:
        """After a change of settings, with the `bases` from before it."""
        activities, now = self._activities, self.bases()
        for number in [number for number in activities if number not in now]:
            del activities[number]
        for number, basis in now.items():
            if number not in activities:
                activities[number] = Activity(self._clock.uptime_ms())
            if before.get(number) != basis:
                activities[number].rest()  # the mass may jump though nothing has moved

    async def follow(self) -> None:
        for tank in self._scanner.in_order():
            await asyncio.sleep(0)
            if self._scanner.tanks.get(tank.number) is tank:
                self._follow(tank)

    def _follow(self, tank: "Tank") -> None:
        number, now_ms = tank.number, self._clock.uptime_ms()
        activity, result = self._activities[number], tank.live.result
        at_rest = activity.follow(tank, now_ms)
        try:
            self._transfers.follow(tank, at_rest)
        except OSError:
            self._health.failed()
        running, rate_lh = self._transfers.current(number), tank.settings["leak_lh"]
        unopened = running["kind"] == "unopened" if running else activity.moving
        self._alarms.update(number, "movement", unopened)
        if running or activity.moving or rate_lh is None:
            activity.leak.reset()
        elif "rho15" in result and not tank.live.manual:
            activity.leak.add(now_ms, result["gross_kg"], result["rho15"], result["temp_c"])
        already = self._alarms.is_active(number, "leak")
        leaking = rate_lh is not None and activity.leak.leaking(rate_lh, already)
        self._alarms.update(number, "leak", leaking)
