"""Puts every question to one tank's readings, before the calculation and after it."""

from ...calc.fixed import ONE, Fixed, to_float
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
_CLOCK_SLACK_S = 300


def sample_is_stale(settings: "TankSettings", lab: "Lab", now: int) -> bool:
    """A sample from the future shows a wrong clock, so its age is unknown."""
    return not -_CLOCK_SLACK_S <= now - lab["entered"] <= settings["lab_valid_h"] * 3600


class Examiner:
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

    def believe(self, tank: "Tank", readings: "dict[str, Reading]") -> "dict[str, Reading]":
        """The readings to account by. Only one that is new from its gauge moves a check."""
        fresh = {}
        for name, wired in tank.channels.items():
            if wired and wired[0].value is not None and wired[0].at_ms != self._read_ms.get(name):
                self._read_ms[name] = fresh[name] = wired[0].at_ms
                self._raw[name] = raw = wired[0].value // _FINEST
                if name not in self._pulses:
                    self._pulses[name] = pulse.Pulse()
                self._pulses[name].add(raw, fresh[name])
        if fresh:
            self._watch_pulses(tank.settings, readings, max(fresh.values()))
        believed, settings = dict(readings), tank.settings
        jump, speed = settings["jump_mm"] // _MILLI, settings["fastest_mms"] // _MILLI
        slack = self._explained(readings) if "level" in fresh else 0
        for name, follower, scale, grain in (
            ("level", self.level, 1, 100),
            ("water", self._water, 1, 100),
            ("pressure", self._pressure, _PA_PER_MM, 10),
        ):
            value = readings[name][0] if name in readings else None
            if value is None:
                follower.missed = min(2, follower.missed + 1)
                continue
            if name in fresh:
                spare = slack * scale
                if name == "water":
                    spare = 0 if value and follower.value else _FLOAT_LIFT
                follower.add(value // _MILLI, fresh[name], jump * scale, speed * scale, spare)
            believed[name] = ((follower.value + grain // 2) // grain * grain * _MILLI, "good")
        return believed

    def _explained(self, readings: "dict[str, Reading]") -> int:
        """How far the level may have moved with the water under it, and with its temperature."""
        temps = [value for name, (value, _) in readings.items() if name[0] == "t" and value]
        water = (readings["water"][0] or 0) // _MILLI if "water" in readings else 0
        warmth = sorted(temps)[len(temps) // 2] // _MILLI if temps else 0
        (water_before, warmth_before), self._explaining = self._explaining, (water, warmth)
        expansion = self.level.value // 1000 * abs(warmth - warmth_before) // 800
        return min(abs(water - water_before), _FLOAT_LIFT) + expansion

    def _watch_pulses(
        self, settings: "TankSettings", readings: "dict[str, Reading]", now_ms: int
    ) -> None:
        """The level has the evidence of its own noise, or of all the readings together."""
        working = [name for name in sorted(self._pulses) if readings[name][0] is not None]
        temps = [name for name in working if name[0] == "t"]
        in_range = (readings["level"][0] or 0) > _DEAD_ZONE_MM
        if self._stalling and "level" in working and not self._pulses["level"].same:
            self.level.restart()  # it has come to life, and its leap to the truth is no new fault
        self._stalling = False
        for doubt, names, witnesses in (
            ("level_frozen", ["level"], working),
            ("pressure_frozen", ["pressure"], ()),
            ("temp_frozen", temps, ()),
        ):
            if not names or names[0] not in working:
                continue
            standing = [self._raw[name] for name in names]
            if doubt in self._frozen and self._frozen[doubt] != standing:
                del self._frozen[doubt]
                if doubt == "level_frozen":  # found before a restart, perhaps
                    self.level.restart()
                    self._water.restart()
            for group in (names, witnesses) if in_range or doubt == "temp_frozen" else ():
                pulses = [self._pulses[name] for name in group]
                if pulse.still_ms(pulses, now_ms):
                    self._stalling = self._stalling or doubt == "level_frozen"
                    if pulse.is_frozen(pulses, now_ms, settings["frozen_s"] * 1000):
                        self._frozen[doubt] = standing

    def question(self, tank: "Tank", measurement: "Measurement", now: int) -> None:
        """Add to a computed measurement each doubt that stands, and what safety must assume."""
        given, level, settings = measurement.given, self.level, tank.settings
        if tank.lab["entered"] != self._sampled:
            self._sampled = tank.lab["entered"]
            if tank.sampled_rho15:
                self._density.sampled()
        stale = tank.lab["density_kgm3"] is not None and sample_is_stale(settings, tank.lab, now)
        if settings["method"] == "hydrostatic":
            self._weigh(tank, measurement, stale)
        elif stale:
            measurement.mark("lab_stale")
        temps = given.get("point_temps_c")
        if temps:
            mean_c = sum(temps) // len(temps)
            self._lone.add(measurement.point_mask, len(temps), mean_c, measurement.at_ms)
        level_mm, water_mm = given.get("level_mm"), given.get("water_level_mm")
        gauged = "level_mm" not in measurement.manual
        for doubt, stands in (
            ("level_jump", gauged and (level.lost or level.leaping)),
            ("water_jump", self._water.lost or self._water.leaping),
            ("water_at_level", _water_at_level(level_mm, water_mm)),
            ("temp_jump", temps and self._lone.lost),
            ("density_moved", self._density.moved),
            ("density_off_sample", self._density.off_sample),
            ("shared_gauge", tank.shares_gauge),
        ):
            if stands:
                measurement.doubt(doubt)
        for doubt in sorted(self._frozen):
            measurement.doubt(doubt)
        unsurprising = level.settled and self._water.settled and self._pressure.settled
        measurement.settled = unsurprising and not self._stalling
        measurement.swing_mm = (level.swing.size + level.held_back()) * _MILLI
        unknown = "level_frozen" in self._frozen or tank.shares_gauge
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
        if stock.sample or "level_low" in stock.conditions or "rho15" not in stock.result:
            if not (self.level.lost or self.level.held or check.moved or check.off_sample):
                check.forget()  # it has been emptied
            return

        head_mm, temps = to_float(stock.product_head_mm), stock.given.get("point_temps_c") or [0]
        swing = self.level.uncertainty() + self._pressure.uncertainty() // _PA_PER_MM
        noise_mm = to_float(settings["level_error_mm"]) + (swing + abs(self.level.rate) // 2) / 1000
        now: Basis = {
            "rho15": to_float(stock.result["rho15"]),
            "m3": to_float(stock.fill.product_m3),
            "temp_c": to_float(stock.result["temp_c"]),
            "noise_pct": 100 * noise_mm / head_mm + 0.01 * to_float(max(temps) - min(temps)),
        }
        sample = None
        if tank.sampled_rho15 and tank.table and not stale:
            zero_pct = to_float(settings["pressure_error_pct"]) * to_float(tank.table.top_mm)
            sample = (to_float(tank.sampled_rho15), zero_pct / head_mm)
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
        """One that will not end by itself if the readings are right after all."""
        steps = self.level.lost or self._water.lost or self._lone.lost
        return bool(steps or self._frozen or self._density.ratio != 1)

    def confirm(self) -> None:
        """Somebody has checked the tank by hand, and found the readings right."""
        self.level.lost = self._water.lost = self._lone.lost = 0
        self._frozen, self._pulses = {}, {}
        if self._density.ratio != 1:
            self._density.forget()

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
    return level_mm - water_mm <= max(10 * ONE, level_mm // 100)
