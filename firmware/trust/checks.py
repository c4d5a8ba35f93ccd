"""Puts every question to one tank's readings, before the calculation and after it."""

from ...calc.fixed import ONE, Fixed, to_float
from ...calc.tank_stock.observation import heads_mm
from . import pulse
from .density import DensityCheck
from .follower import Follower
from .temperature import LonePoints

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..configuration.types import Lab, TankSettings
    from ..measuring.measurement import Measurement
    from ..measuring.tank import Tank
    from ..measuring.types import Reading
    from .types import Basis, Findings


_MILLI = ONE // 1000
_FINEST = ONE // 10_000
_PA_PER_MM = 8
_DEAD_ZONE_MM = 200 * ONE  # near the bottom, a gauge may rest on a fixed reading
_FLOAT_LIFT = 80_000  # µm: a water float leaves the bottom at a leap
_LEAST_WATER_MM = 100 * ONE
_WIDEST_GAP_MM = 500 * ONE  # a hundredth of the highest level
_CLOCK_SLACK_S = 300
_FOLLOWED = ("level", "water", "pressure")
_OTHERS = ("density", "vapour")  # the rest are temperatures


def sample_is_stale(settings: "TankSettings", lab: "Lab", now: int) -> bool:
    """A sample from the future shows a wrong clock, so its age is unknown."""
    return not -_CLOCK_SLACK_S <= now - lab["entered"] <= settings["lab_valid_h"] * 3600


class ReadingChecks:
    def __init__(self) -> None:
        self.level, self._water, self._pressure = Follower(), Follower(), Follower()
        self._lone = LonePoints()
        self._density = DensityCheck()
        self._pulses: dict[str, pulse.Pulse] = {}
        self._raw: dict[str, int] = {}
        self._read_ms: dict[str, int] = {}
        self._frozen: dict[str, list[int]] = {}
        self._stalling = False
        self._sampled = 0
        self._explaining = (0, 0)  # the water level and the mean temperature, a scan ago
        # Each followed channel, its share of a millimetre's limits, and the grain of its figure.
        self._followed = (
            ("level", self.level, 1, 100),
            ("water", self._water, 1, 100),
            ("pressure", self._pressure, _PA_PER_MM, 10),
        )
        self._counts: dict[str, int | None] = dict.fromkeys(_FOLLOWED)
        self._fresh: dict[str, bool] = {}
        self._failed: set[str] = set()
        self._working: list[tuple[str, list[str], list[list[pulse.Pulse]]]] | None = None
        self._warmth = 0

    def believe(self, tank: "Tank", readings: "dict[str, Reading]") -> "dict[str, Reading]":
        """The readings to account by. Only one that is new from its gauge moves a check."""
        level_was_read, newest_ms = self._take_pulses(tank)
        self._count(readings)
        if newest_ms is not None:
            self._watch_pulses(tank.settings, readings, newest_ms)
        jump, speed = tank.settings["jump_mm"] // _MILLI, tank.settings["fastest_mms"] // _MILLI
        slack = self._explained() if level_was_read else 0
        believed = readings.copy()
        for name, follower, scale, grain in self._followed:
            count = self._counts[name]
            if count is None:
                follower.missed = min(2, follower.missed + 1)
                continue
            if self._fresh.get(name):
                spare = slack * scale
                if name == "water":
                    spare = 0 if count and follower.value else _FLOAT_LIFT
                follower.add(count, self._read_ms[name], jump * scale, speed * scale, spare)
            shown = (follower.value + grain // 2) // grain * grain
            if shown != count:
                believed[name] = (shown * _MILLI, "good")
        return believed

    def _take_pulses(self, tank: "Tank") -> tuple[bool, int | None]:
        """Whether the level is new from its gauge, and the time of the newest reading that is."""
        newest_ms, channels = None, tank.gauges.channels
        pulses, raws, read_ms, fresh = self._pulses, self._raw, self._read_ms, self._fresh
        for name in channels:
            wired = channels[name]
            if not wired or (value := wired[0].value) is None:
                fresh[name] = False
                continue
            raws[name] = value // _FINEST
            at_ms = wired[0].at_ms
            fresh[name] = is_fresh = at_ms != read_ms.get(name)
            if is_fresh:
                read_ms[name] = at_ms
                newest_ms = at_ms if newest_ms is None or at_ms > newest_ms else newest_ms
                if name not in pulses:
                    pulses[name], self._working = pulse.Pulse(), None
                pulses[name].add(raws[name], at_ms)
        return self._fresh.get("level", False), newest_ms

    def _count(self, readings: "dict[str, Reading]") -> None:
        """The readings in thousandths, which are small integers, and the middle temperature."""
        temps, failed = [], self._failed
        for name in readings:
            value = readings[name][0]
            if (value is None or failed) and (value is None) != (name in failed):
                failed ^= {name}
                self._working = None
            if name in _FOLLOWED:
                self._counts[name] = None if value is None else value // _MILLI
            elif value and name not in _OTHERS:
                temps.append(value)
        temps.sort()
        self._warmth = temps[len(temps) // 2] // _MILLI if temps else 0

    def _explained(self) -> int:
        """How far the level may have moved with the water under it, and with its temperature."""
        water, warmth = self._counts["water"] or 0, self._warmth
        water_before, warmth_before = self._explaining
        if water == water_before and warmth == warmth_before:
            return 0
        self._explaining = (water, warmth)
        expansion = self.level.value // 1000 * abs(warmth - warmth_before) // 800
        return min(abs(water - water_before), _FLOAT_LIFT) + expansion

    def _groups(self) -> "list[tuple[str, list[str], list[list[pulse.Pulse]]]]":
        """Each doubt, its channels, and the sets of pulses that can show it: the level has the
        evidence of its own noise, or of all the readings together."""
        working = [name for name in sorted(self._pulses) if name not in self._failed]
        found = []
        for doubt, names, witnesses in (
            ("level_frozen", ["level"], working),
            ("pressure_frozen", ["pressure"], None),
            ("temp_frozen", [name for name in working if name not in _FOLLOWED + _OTHERS], None),
        ):
            if names and names[0] in working:
                groups = [names, witnesses] if witnesses else [names]
                found.append((doubt, names, [[self._pulses[n] for n in group] for group in groups]))
        return found

    def _watch_pulses(
        self, settings: "TankSettings", readings: "dict[str, Reading]", now_ms: int
    ) -> None:
        if self._working is None:
            self._working = self._groups()
        level = self._pulses.get("level")
        if self._stalling and level and "level" not in self._failed and not level.same:
            self.level.restart()  # it has come to life, and its leap to the truth is no new fault
        self._stalling = False
        in_range = (readings["level"][0] or 0) > _DEAD_ZONE_MM
        for doubt, names, groups in self._working:
            if doubt in self._frozen and self._frozen[doubt] != self._standing(names):
                del self._frozen[doubt]
                if doubt == "level_frozen":  # found before a restart, perhaps
                    self.level.restart()
                    self._water.restart()
            for pulses in groups if in_range or doubt == "temp_frozen" else ():
                if pulse.still_ms(pulses, now_ms):
                    self._stalling = self._stalling or doubt == "level_frozen"
                    if pulse.is_frozen(pulses, now_ms, settings["frozen_s"] * 1000):
                        self._frozen[doubt] = self._standing(names)

    def _standing(self, names: list[str]) -> list[int]:
        return [self._raw[name] for name in names]

    def question(self, tank: "Tank", measurement: "Measurement", now: int) -> None:
        """Add to a computed measurement each doubt that stands, and what safety must assume."""
        given, level, settings = measurement.given, self.level, tank.settings
        if tank.lab["entered"] != self._sampled:
            self._sampled = tank.lab["entered"]
            if tank.cache.sampled.kgm3:
                self._density.sampled()
        stale = tank.lab["density_kgm3"] is not None and sample_is_stale(settings, tank.lab, now)
        if settings["method"] == "hydrostatic":
            self._weigh(tank, measurement, stale)
        elif stale and (not measurement.density_is_measured or "ballast_pct" in measurement.result):
            measurement.mark("lab_stale")
        if tank.gatherer.densitometer and not stale and tank.gatherer.densitometer.disagrees:
            measurement.doubt("density_disagrees")
        temps = given.get("point_temps_c")
        if temps:
            mean_c = sum(temps) // len(temps) if len(temps) < 3 else 0
            self._lone.add(measurement.point_mask, len(temps), mean_c, measurement.at_ms)
        level_mm, water_mm = given.get("level_mm"), given.get("water_level_mm")
        gauged = "level_mm" not in measurement.manual
        if gauged and (level.lost or level.leaping):
            measurement.doubt("level_jump")
        if self._water.lost or self._water.leaping:
            measurement.doubt("water_jump")
        if _water_at_level(level_mm, water_mm):
            measurement.doubt("water_at_level")
        if temps and self._lone.lost:
            measurement.doubt("temp_jump")
        if self._density.moved:
            measurement.doubt("density_moved")
        if self._density.off_sample:
            measurement.doubt("density_off_sample")
        if tank.gauges.is_shared:
            measurement.doubt("shared_gauge")
        for doubt in sorted(self._frozen) if self._frozen else ():
            measurement.doubt(doubt)
        if self._stalling or not (level.settled and self._water.settled and self._pressure.settled):
            measurement.settled = False
        if swing := level.swing.size + level.held_back():
            measurement.swing_mm = swing * _MILLI
        if (unknown := "level_frozen" in self._frozen or tank.gauges.is_shared) or level.lost:
            measurement.may_be_higher = unknown or level.lost < 0
            measurement.may_be_lower = unknown or level.lost > 0
        if level_mm and self._density.ratio != 1:
            sensor_mm = settings["sensor_height_mm"]
            head_mm = (level_mm - sensor_mm) * int(self._density.ratio * 10_000) // 10_000
            measurement.weighed_level_mm = sensor_mm + head_mm

    def _weigh(self, tank: "Tank", measurement: "Measurement", stale: bool) -> None:
        stock, settings, check = measurement.stock, tank.settings, self._density
        if not stock or measurement.manual:
            return
        if "level_low" in stock.conditions or "rho15" not in stock.result:
            if not (self.level.lost or self.level.held or check.moved or check.off_sample):
                check.forget()  # it has been emptied
            return

        head_mm, temps = to_float(heads_mm(stock.given)[0]), stock.given.get("point_temps_c") or [0]
        swing = self.level.uncertainty() + self._pressure.uncertainty() // _PA_PER_MM
        noise_mm = to_float(settings["level_error_mm"]) + (swing + abs(self.level.rate) // 2) / 1000
        now: Basis = {
            "rho15": to_float(stock.result["rho15"]),
            "m3": to_float(stock.result["total_volume_m3"] - stock.result["water_volume_m3"]),
            "temp_c": to_float(stock.result["temp_c"]),
            "noise_pct": 100 * noise_mm / head_mm + 0.01 * to_float(max(temps) - min(temps)),
        }
        sample = None
        if tank.cache.sampled.kgm3 and tank.table and not stale:
            zero_pct = to_float(settings["pressure_error_pct"]) * to_float(tank.table.top_mm)
            sample = (to_float(tank.cache.sampled.kgm3), zero_pct / head_mm)
        settled = not (self.level.held or self._pressure.held)
        if not (settled or check.basis):
            return
        known = settled and check.basis is not None
        check.judge(now, to_float(settings["density_drift_pct"]), sample)
        if settled:
            check.renew(now, measurement.at_ms)
        if known and check.ratio == 1:
            self.level.lost = 0  # the pressure bears the level out

    def has_standing_doubt(self) -> bool:
        """Whether a doubt stands that will not end by itself, even if the readings are right."""
        steps = self.level.lost or self._water.lost or self._lone.lost
        return bool(steps or self._frozen or self._density.ratio != 1)

    def confirm(self) -> None:
        """End the standing doubts, since a check by hand has found the readings right."""
        self.level.lost = self._water.lost = self._lone.lost = 0
        self._frozen, self._pulses, self._working = {}, {}, None
        if self._density.ratio != 1:
            self._density.forget()

    def has_findings(self) -> bool:
        steps, density = self.level.lost or self._water.lost or self._lone.lost, self._density
        return bool(steps or self._frozen or density.basis or density.unmixed != 1)

    def findings(self, parameters: str) -> "Findings":
        return {
            "parameters": parameters,
            "sampled": self._sampled,
            "lost": [self.level.lost, self._water.lost, self._lone.lost],
            "frozen": dict(self._frozen),
            "basis": self._density.basis,
            "unmixed": self._density.unmixed,
        }

    def resume(self, found: "Findings") -> None:
        self.level.lost, self._water.lost, self._lone.lost = found["lost"]
        self._sampled, self._frozen = found["sampled"], dict(found["frozen"])
        self._density.basis, self._density.unmixed = found["basis"], found["unmixed"]


def _water_at_level(level_mm: Fixed | None, water_mm: Fixed | None) -> bool:
    """A water float that rides on the product reads the level again."""
    if level_mm is None or water_mm is None or water_mm < _LEAST_WATER_MM:
        return False
    gap_mm = level_mm - water_mm
    return gap_mm <= _WIDEST_GAP_MM and gap_mm <= max(10 * ONE, level_mm // 100)
