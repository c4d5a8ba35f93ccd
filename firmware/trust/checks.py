"""Puts every question to one tank's readings, before the calculation and after it."""

from ...calc.fixed import ONE, Fixed, to_float
from . import water
from .course import Course
from .follower import GAP_MS, Follower
from .life import SignsOfLife
from .outage import Outage
from .pace import Pace
from .sample import SampleCheck
from .temperature import CommonStep, Immersion, LonePoints
from .weighing import PA_PER_MM, Weighing

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..configuration.types import Lab, TankSettings
    from ..measuring.measurement import Measurement
    from ..measuring.tank import Tank
    from ..measuring.types import Reading
    from .types import Findings
    from .witnesses import Witnesses


_MILLI = ONE // 1000
_DEAD_ZONE = 200_000  # µm: under this a gauge may leap to or from its empty reading
_SURFACE = 10_000  # µm: how far a gauge and a probe may be from their stated heights
_CLOCK_SLACK_S = 300
_FIRST_RENEWAL_MS = 120_000  # how long a gauge whose period is unknown may take to renew
_PUMP_START_MS = 600_000
_FOLLOWED = ("level", "water", "pressure")
_OTHERS = ("density", "vapour")  # the rest are temperatures


def sample_is_stale(settings: "TankSettings", lab: "Lab", now: int) -> bool:
    """A sample from the future shows a wrong clock, so its age is unknown."""
    return not -_CLOCK_SLACK_S <= now - lab["entered"] <= settings["lab_valid_h"] * 3600


class ReadingChecks:
    """`transfer` is the kind of the transfer that an operator has opened, or else empty."""

    transfer = ""
    witnesses: "Witnesses | None" = None
    _pace: Pace | None = None
    _receipt: tuple[int, int] | None = None  # a receipt's time and level, until the level rises
    _was_silent = False

    def __init__(self) -> None:
        self.level, self._water, self._pressure = Follower(), Follower(), Follower()
        self.life = SignsOfLife()
        self.outage = Outage()
        self.sample = SampleCheck()
        self.immersion = Immersion()
        self.common_step = CommonStep()
        self.latched: list[str] = []  # the witnesses' doubts, which outlast their cause
        self._course = Course()
        self._water_fall = water.WaterFall()
        self._lone = LonePoints()
        self._weighing = Weighing(self.level, self._pressure)
        self._sampled = 0
        self._explaining = (0, 0)  # the water level and the mean temperature, a scan ago
        # Each followed channel, its share of a millimetre's limits, and the grain of its figure.
        self._followed = (
            ("level", self.level, 1, 100),
            ("water", self._water, 1, 100),
            ("pressure", self._pressure, PA_PER_MM, 10),
        )
        self._counts: dict[str, int | None] = dict.fromkeys(_FOLLOWED)
        self._warmth = 0

    def pace(self, tank: "Tank") -> Pace:
        pace = self._pace
        if not pace or pace.settings is not tank.settings or pace.table is not tank.table:
            pace = self._pace = Pace(tank.settings, tank.table)
        return pace

    def lag_ms(self, tank: "Tank") -> int:
        """How far behind the truth the level's reading may be."""
        return 1000 * tank.settings["damping_s"] + 2 * self.life.renewal_ms("level")

    def surface_mm(self, tank: "Tank") -> Fixed:
        """How far under the level's reading the vapour may reach, with waves and damping."""
        own = self.life.pulses.get("level")
        if own and own.same and self.level.last * _MILLI <= tank.settings["floor_mm"]:
            return tank.settings["floor_mm"]  # a float may be on its stop
        behind = max(0, -self.level.trend) * (self.lag_ms(tank) // 500)
        return (_SURFACE + self.level.swing.size + behind) * _MILLI

    def expect(self, transfer: str, opened_mm: Fixed | None, now_ms: int) -> None:
        """Say which kind of transfer is open now, and at what level it was opened."""
        is_awaited = transfer == "receipt" and opened_mm is not None
        self._receipt = (now_ms, (opened_mm or 0) // _MILLI) if is_awaited else None
        self.transfer = transfer

    def believe(self, tank: "Tank", readings: "dict[str, Reading]") -> "dict[str, Reading]":
        """The readings to account by. Only one that is new from its gauge moves a check."""
        life, settings, level = self.life, tank.settings, self.level
        period_was_known = "level" in life.pulses and life.pulses["level"].renewal_ms is not None
        life.watch(tank, readings, level.swing.size)
        self._count(readings)
        if life.has_thawed:  # its leap to the truth is no new fault
            for _, follower, _, _ in self._followed:
                follower.restart()
        elif not period_was_known and life.renewal_ms("level"):
            self._forgive_first_renewals()
        self._was_silent = self._was_silent or life.has_thawed or level.missed > 1
        jump, pump_speed = settings["jump_mm"] // _MILLI, self.pace(tank).speed(level.last)
        speed = max(pump_speed, settings["fastest_mms"] // _MILLI)
        if self.transfer and not settings["pump_m3h"]:  # a pump is expected, of an unknown size
            is_rising = (self._counts["level"] or 0) > level.last
            is_expected = self.transfer == "through" or is_rising == (self.transfer == "receipt")
            pump_speed = speed if is_expected else pump_speed
        self._course.was_dispatching |= self.transfer in ("dispatch", "through")
        water_rise = abs((self._counts["water"] or 0) - self._explaining[0])
        slack = self._explained(jump) if life.is_new.get("level") else 0
        believed = readings.copy()
        for name, follower, scale, grain in self._followed:
            count = self._counts[name]
            if count is None:
                follower.missed = min(2, follower.missed + 1)
                continue
            if life.is_new.get(name) and (at_ms := self._renewed_ms(name, follower)) is not None:
                spare = self._water_slack(count) if name == "water" else slack
                if name == "pressure":  # which warming does not move
                    spare = min(slack, water_rise) * scale
                follower.add(count, at_ms, jump * scale, speed * scale, spare)
                if name == "level" and not level.held:
                    self._course.follow(level, jump, pump_speed, self._was_silent)
                    self._was_silent = False
                    if self.outage.fall or self.outage.rested_at is not None:
                        limit_mm = settings["high_high_mm"]
                        self.outage.follow(level, jump, limit_mm and limit_mm // _MILLI)
            shown = (follower.value + grain // 2) // grain * grain
            if shown != count:
                believed[name] = (shown * _MILLI, "good")
        if self._counts["water"] is not None and self._counts["level"] is not None:
            self._water_fall.add(self._water.value, level.value, jump)
        return believed

    def _renewed_ms(self, name: str, follower: Follower) -> int | None:
        """When the gauge took this reading. None if a slow gauge is only repeating the last."""
        pulse, read_ms = self.life.pulses[name], self.life.read_ms[name]
        period_ms = pulse.renewal_ms
        if not period_ms:
            follower.period_ms = 0
            return read_ms
        follower.period_ms, follower.gap_ms = period_ms, max(GAP_MS, 3 * period_ms)
        before_ms = follower.held[-1][1] if follower.held else follower.last_ms
        if not (pulse.same or follower.held):  # the last reading may have been all but a period old
            follower.last_ms = min(follower.last_ms, read_ms - period_ms)
        if not pulse.same or not follower.last_ms:
            return read_ms
        return read_ms - period_ms if read_ms - before_ms >= 2 * period_ms else None

    def _forgive_first_renewals(self) -> None:
        """The gauge has shown itself to be slow, so its first step was product moving."""
        for name, follower, _, _ in self._followed:
            step = (self._counts[name] or 0) - follower.last
            if follower.lost * step > 0 and abs(follower.lost) <= 2 * abs(step):
                if name == "level" and step < 0:
                    self._course.try_fall(follower.lost + step, step)
                follower.lost = 0
                follower.restart()
        self._course.restart()

    def _count(self, readings: "dict[str, Reading]") -> None:
        """The readings in thousandths, which are small integers, and the middle temperature."""
        temps = []
        for name in readings:
            value = readings[name][0]
            if name in _FOLLOWED:
                self._counts[name] = None if value is None else value // _MILLI
            elif value and name not in _OTHERS:
                temps.append(value)
        temps.sort()
        self._warmth = temps[len(temps) // 2] // _MILLI if temps else 0

    def _explained(self, jump: int) -> int:
        """How far the level may have moved with the water, its temperature, or at the floor."""
        water_now, warmth, level = self._counts["water"] or 0, self._warmth, self._counts["level"]
        water_before, warmth_before = self._explaining
        slack = 0
        if water_now != water_before or warmth != warmth_before:
            self._explaining = (water_now, warmth)
            slack = self.level.value // 1000 * abs(warmth - warmth_before) // 800
            slack += min(abs(water_now - water_before), water.FLOAT_LIFT)
        if level is not None and min(level, self.level.last) <= 0 and not self.level.lost:
            slack += _DEAD_ZONE
        if slack > jump:
            self._course.restart()
        return slack

    def _water_slack(self, count: int) -> int:
        if min(count, self._water.value) > water.ON_THE_BOTTOM or self._water.lost:
            return 0
        is_lifting = count > water.ON_THE_BOTTOM
        return (
            water.FLOAT_LIFT if is_lifting or self._water_fall.is_draining else water.FLOAT_LANDING
        )

    def question(self, tank: "Tank", measurement: "Measurement", now: int) -> None:
        """Add to a computed measurement each doubt that stands, and what safety must assume."""
        settings, level = tank.settings, self.level
        stale = tank.lab["density_kgm3"] is not None and sample_is_stale(settings, tank.lab, now)
        if tank.lab["entered"] != self._sampled:
            self._sampled = tank.lab["entered"]
            if tank.cache.sampled.kgm3:
                self._weighing.density.sampled()
        if settings["method"] == "hydrostatic":
            self._weighing.judge(tank, measurement, stale)
        else:
            self._question_sample(tank, measurement, stale)
        if settings["witnesses"]:
            self._hear_witnesses(tank, measurement)
        elif self.witnesses or self.latched:
            self.witnesses, self.latched = None, []
        self._question_level(tank, measurement)
        given = measurement.given
        if self._water.lost or self._water.leaping or self._water_fall.fell_from:
            measurement.doubt("water_jump")
        if water.is_at_level(given.get("level_mm"), given.get("water_level_mm")):
            measurement.doubt("water_at_level")
        if given.get("point_temps_c"):
            self._question_temperature(measurement)
        for doubt in sorted(self.life.frozen) if self.life.frozen else ():
            measurement.doubt(doubt)
        if not (level.settled and self._water.settled and self._pressure.settled):
            measurement.settled = False
        if swing := level.swing.size + level.held_back():
            measurement.swing_mm = swing * _MILLI

    def _hear_witnesses(self, tank: "Tank", measurement: "Measurement") -> None:
        if not self.witnesses or self.witnesses.rows != tank.settings["witnesses"]:
            from .witnesses import Witnesses

            self.witnesses = Witnesses(tank.settings["witnesses"] or [], self.latched)
        self.witnesses.hear(tank, measurement)

    def _question_level(self, tank: "Tank", measurement: "Measurement") -> None:
        level, life, is_gauged = self.level, self.life, "level_mm" not in measurement.manual
        if is_gauged and (level.lost or level.leaping):
            measurement.doubt("level_jump")
        if tank.gauges.is_shared:
            measurement.doubt("shared_gauge")
        if is_gauged and life.is_at_floor:
            measurement.mark("level_at_floor")
        if self._receipt and is_gauged and self._is_not_rising(tank, measurement.at_ms):
            measurement.doubt("level_not_rising")
        if life.is_stalling or self._course.is_unsure:
            measurement.settled = False
        if "level_frozen" in life.frozen or tank.gauges.is_shared:
            measurement.may_be_higher = measurement.may_be_lower = True
        elif level.lost or self._course.is_unsure:
            measurement.is_passing = not measurement.may_be_higher and self._may_explain_step()
            measurement.may_be_higher = measurement.may_be_higher or level.lost <= 0
            measurement.may_be_lower = level.lost > 0

    def _may_explain_step(self) -> bool:
        """Whether the next readings may yet show that a step was honest."""
        if not self.level.lost:
            return True
        pulse = self.life.pulses.get("level")
        if not pulse or pulse.renewal_ms is not None or not pulse.same or not self._pace:
            return False
        return abs(self.level.lost) <= self._pace.speed(self.level.last) * _FIRST_RENEWAL_MS // 1000

    def _is_not_rising(self, tank: "Tank", now_ms: int) -> bool:
        """Whether a receipt has been open for longer than a pump takes to start, in vain."""
        opened_ms, lowest = self._receipt or (0, 0)
        level, settings = self.level, tank.settings
        least_rise = 2 * settings["movement_mm"] // _MILLI + level.swing.size
        if level.value - lowest > least_rise or settings["flow_through"] == "yes":
            self._receipt = None
            return False
        self._receipt = (opened_ms, min(lowest, level.value))
        is_low = lowest * _MILLI <= settings["floor_mm"]  # the product must first reach the float
        return now_ms - opened_ms >= _PUMP_START_MS * (3 if is_low else 1)

    def _question_temperature(self, measurement: "Measurement") -> None:
        temps, mask = measurement.given["point_temps_c"] or [], measurement.point_mask
        fresh, at_ms = measurement.fresh_points, measurement.at_ms
        mean_c = sum(temps) // len(temps) if len(temps) < 3 else 0
        is_watched = self._lone.add(-1 - at_ms if fresh else mask, len(temps), mean_c, at_ms)
        first = 0
        while not mask >> first & 1:
            first += 1
        if self.common_step.is_due(first, temps[0] // _MILLI, self.level.last, at_ms):
            used = [index for index in range(16) if mask >> index & 1]
            soaked = {i: temp // _MILLI for i, temp in zip(used, temps) if i not in fresh}
            self.common_step.add(soaked, self.level.last, at_ms, is_watched)
        if self._lone.lost or self.common_step.lost:
            measurement.doubt("temp_jump")

    def _question_sample(self, tank: "Tank", measurement: "Measurement", stale: bool) -> None:
        result, sample, densitometer = measurement.result, self.sample, tank.gatherer.densitometer
        is_used = not measurement.density_is_measured
        if stale and (is_used or "ballast_pct" in result):
            measurement.mark("lab_stale")
        if densitometer and not stale and densitometer.disagrees and not sample.is_outdated():
            measurement.doubt("density_disagrees")
        if "volume15_m3" in result or result and not result["gross_kg"]:
            m3, level = to_float(result.get("volume15_m3") or 0), self.level
            if not (level.held or level.lost or self.common_step.lost or self._lone.lost):
                noise_mm = 5 + level.swing.size / 1000
                sample.follow(m3, noise_mm * self.pace(tank).mean_m3_per_mm)
            if tank.sample_name != sample.entered and tank.sample_rho15:
                sample.judge(tank.sample_name, tank.sample_rho15, m3)
        if tank.gatherer.sample_is_unusual and not sample.has_jumped:
            sample.rho15 = 0.0  # it is in question itself, so the next is not held against it
        if is_used and sample.has_jumped:
            measurement.doubt("sample_jump")
        elif sample.is_outdated() and (is_used or densitometer and densitometer.disagrees):
            measurement.mark("sample_before_receipt")

    def _steps(self) -> list[int]:
        """Each step that stands: the three that every release stores, then the later ones."""
        first = [self.level.lost, self._water.lost, self._lone.lost]
        return first + [self.common_step.lost, self._water_fall.fell_from]

    def can_confirm(self) -> bool:
        """Whether a doubt stands that a check by hand can end."""
        weighing = self._weighing
        is_weighed_off = weighing.density.ratio != 1 or weighing.is_ahead or weighing.has_stepped()
        is_latched = self.latched or self.sample.has_jumped or self.outage.fall
        return bool(any(self._steps()) or is_weighed_off or is_latched)

    def has_standing_doubt(self) -> bool:
        """Whether a doubt stands that will not end by itself, even if the readings are right."""
        return self.can_confirm() or bool(self.life.frozen)

    def confirm(self) -> None:
        """A check by hand has found the readings right. It cannot show that a gauge is alive."""
        self.level.lost = self._water.lost = self._lone.lost = self.common_step.lost = 0
        self.outage, self._pressure.lost = Outage(), 0
        self._course.restart()
        self._water_fall.confirm()
        self.sample.confirm()
        self._weighing.confirm()
        self.witnesses, self.latched = None, []

    def relearn(self) -> None:
        """Forget the gauges' habits, and the doubts that rest on them."""
        self.life = SignsOfLife()

    def take_over(self, old: "ReadingChecks", is_same_tie: bool) -> None:
        """The sealed settings have changed and the gauges have not, so their record stands."""
        self.life, self.immersion, self.common_step = old.life, old.immersion, old.common_step
        self.life.read_ms.clear()  # the new followers start from the readings at hand
        self.latched = old.latched
        if is_same_tie:
            self.level.lost, self._water.lost, self._lone.lost = old._steps()[:3]
            self._water_fall.fell_from = old._water_fall.fell_from
            self._weighing.is_ahead, self.outage = old._weighing.is_ahead, old.outage

    def has_findings(self) -> bool:
        density = self._weighing.density
        return bool(self.has_standing_doubt() or density.basis or density.unmixed != 1)

    def findings(self, parameters: str) -> "Findings":
        steps, density = self._steps(), self._weighing.density
        return {
            "parameters": parameters,
            "sampled": self._sampled,
            "lost": steps[:3],
            "steps": steps[3:],
            "frozen": dict(self.life.frozen),
            "basis": density.basis,
            "unmixed": density.unmixed,
            "ahead": self._weighing.is_ahead,
            "sample": self.sample.findings(),
            "latched": list(self.latched),
            "pressure": self._pressure.lost,
            "outage": self.outage.fall,
        }

    def resume(self, found: "Findings") -> None:
        self.level.lost, self._water.lost, self._lone.lost = found["lost"]
        self.common_step.lost, self._water_fall.fell_from = found.get("steps") or (0, 0)
        self._sampled, self.life.frozen = found["sampled"], dict(found["frozen"])
        density = self._weighing.density
        density.basis, density.unmixed = found["basis"], found["unmixed"]
        self._weighing.is_ahead = bool(found.get("ahead"))
        self.latched, self.outage.fall = list(found.get("latched") or ()), found.get("outage") or 0
        self._pressure.lost = found.get("pressure") or 0
        if sample := found.get("sample"):
            self.sample.resume(sample)
