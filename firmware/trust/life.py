"""Watches the channels of one tank for signs of life.

A reading that has frozen stays in doubt until it changes. A dip, a tie or a restart does not end
that, since none of them shows that the gauge is alive.
"""

from ...calc.fixed import ONE
from . import pulse
from .floor import Floor

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..measuring.tank import Tank
    from ..measuring.types import Reading


_FINEST = ONE // 10_000
_MILLI = ONE // 1000
# Each kind of channel's stride and leap, in the finest units: 5 and 100 mm; 40 and 800 Pa; 0.5 °C.
_SIZES = {"level": (50_000, 1_000_000), "pressure": (400_000, 8_000_000), "temp": (1 << 29, 5000)}
_ALONE = ("pressure", "density", "vapour")  # each has a doubt of its own


class SignsOfLife:
    """`frozen` has each doubt that stands, and the readings that stand still."""

    is_stalling = False  # the level has been still beyond chance, though not for `frozen_s`
    has_thawed = False  # in this scan, the level has moved again after that
    is_at_floor = False

    def __init__(self) -> None:
        self.pulses: dict[str, pulse.Pulse] = {}
        self.read_ms: dict[str, int] = {}
        self.is_new: dict[str, bool] = {}  # whether this scan brought the channel a reading
        self.frozen: dict[str, list[int]] = {}
        self.floor = Floor()
        self._raw: dict[str, int] = {}
        self._failed: set[str] = set()
        self._groups: list[tuple[str, list[str], list[pulse.Pulse]]] | None = None
        self._beside_level: list[pulse.Pulse] = []  # the other channels of the level's gauge
        self._temps_beside_level: list[pulse.Pulse] = []

    def pulse_of(self, name: str) -> pulse.Pulse:
        if name not in self.pulses:
            sizes = _SIZES.get("temp" if name.startswith("temp") else name, ())
            self.pulses[name], self._groups = pulse.Pulse(*sizes), None
        return self.pulses[name]

    def renewal_ms(self, name: str) -> int:
        return name in self.pulses and self.pulses[name].renewal_ms or 0

    def watch(self, tank: "Tank", readings: "dict[str, Reading]", swing: int) -> None:
        """Take in a scan. `swing` is that of the level, in micrometres."""
        self.has_thawed, now_ms = False, self._take(tank, readings)
        if now_ms is None:
            return
        if self._groups is None:
            self._group(tank)
        for doubt, names, pulses in self._groups or ():
            if doubt in self.frozen and self.frozen[doubt] != self._standing(names):
                del self.frozen[doubt]
                self.has_thawed = self.has_thawed or doubt == "level_frozen"
            if doubt == "level_frozen":
                pulses = self._level_evidence(tank, readings, swing, now_ms)
            if pulses and pulse.is_frozen(pulses, now_ms, tank.settings["frozen_s"] * 1000):
                if not self._may_be_still(tank, readings, names[0]):
                    self.frozen[doubt] = self._standing(names)

    def _take(self, tank: "Tank", readings: "dict[str, Reading]") -> int | None:
        """Give each pulse its reading. Returns the time of the newest, or None if none is new."""
        newest_ms, channels, failed = None, tank.gauges.channels, self._failed
        pulses, read_ms, is_new = self.pulses, self.read_ms, self.is_new
        for name in channels:
            wired, has_failed = channels[name], readings[name][0] is None
            if (has_failed or failed) and has_failed != (name in failed):
                failed ^= {name}
                self._groups = None
            if not wired or (value := wired[0].value) is None:
                is_new[name] = False
                continue
            at_ms = wired[0].at_ms
            is_new[name] = at_ms != read_ms.get(name)
            if is_new[name]:
                if name not in read_ms:
                    self._groups = None
                raw = self._raw[name] = value // _FINEST
                read_ms[name] = at_ms
                newest_ms = at_ms if newest_ms is None or at_ms > newest_ms else newest_ms
                (pulses.get(name) or self.pulse_of(name)).add(raw, at_ms)
        return newest_ms

    def _group(self, tank: "Tank") -> None:
        """Sort the working channels by the doubt that they can raise."""
        working = [name for name in sorted(self._raw) if name not in self._failed]
        working = [name for name in working if name in tank.gauges.channels]
        temps = [name for name in working if name.startswith("temp")]
        named = [(name + "_frozen", [name]) for name in ("level",) + _ALONE if name in working]
        self._groups = [
            (doubt, names, [self.pulses[name] for name in names])
            for doubt, names in named + [("temp_frozen", temps)] * bool(temps)
        ]
        gauge = tank.gauges.device_of("level")
        beside = [n for n in working if n != "level" and tank.gauges.device_of(n) == gauge]
        self._beside_level = [self.pulses[name] for name in beside]
        self._temps_beside_level = [self.pulses[name] for name in beside if name in temps]

    def _level_evidence(
        self, tank: "Tank", readings: "dict[str, Reading]", swing: int, now_ms: int
    ) -> list[pulse.Pulse]:
        """The pulses whose stillness tells against the level: its own, or its whole gauge's.

        At the floor the level, the water and the pressure are all still by right.
        """
        own, level_mm = self.pulses["level"], readings["level"][0] or 0
        own.is_near_stop = level_mm <= tank.settings["floor_mm"]
        was_stalling, self.is_stalling, self.is_at_floor = self.is_stalling, False, False
        if not own.same or self.floor.place is None:
            self.has_thawed = self.has_thawed or was_stalling
            self.floor.follow(level_mm // _MILLI, swing, now_ms)
        if own.same < 5:
            if own.same == 1:  # it may be the first reading since a restart
                self.floor.follow(level_mm // _MILLI, swing, own.changed_ms)
            return []
        choices = [[own], [own] + self._beside_level]
        if own.is_near_stop and own.is_lively():
            if self.floor.explains(level_mm // _MILLI, own.changed_ms):
                self.is_at_floor, choices = True, [self._temps_beside_level]
        elif own.is_near_stop:
            choices = [self._temps_beside_level]
        still = [pulses for pulses in choices if pulses and pulse.still_ms(pulses, now_ms)]
        self.is_stalling = bool(still)
        least_ms = tank.settings["frozen_s"] * 1000
        return ([pulses for pulses in still if pulse.is_frozen(pulses, now_ms, least_ms)] + [[]])[0]

    def _may_be_still(self, tank: "Tank", readings: "dict[str, Reading]", name: str) -> bool:
        """Whether a sensor is out of the product, or under the least that it shows."""
        if name == "pressure":
            dry_mm = max(tank.settings["floor_mm"], tank.settings["sensor_height_mm"])
            return (readings["level"][0] or 0) <= dry_mm
        if name == "density":
            return bool(tank.gatherer.densitometer and tank.gatherer.densitometer.is_dry)
        return name == "vapour" and not readings[name][0]

    def _standing(self, names: list[str]) -> list[int]:
        return [self._raw[name] for name in names]

    def habits(self) -> dict[str, list[int]]:
        learnt = {name: each.habits() for name, each in self.pulses.items()}
        return {name: habits for name, habits in learnt.items() if habits}
