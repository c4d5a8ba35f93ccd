"""Asks a hydrostatic tank's pressure what the level is, whatever became of the mass."""

from math import exp

from ...calc.fixed import ONE, Fixed, to_float
from ...calc.tank_stock.observation import heads_mm
from .density import EXCHANGE_PCT_H, DensityCheck
from .sample import RECEIVED_PCT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import TankInputs
    from ..measuring.measurement import Measurement, Stock
    from ..measuring.tank import Tank
    from .follower import Follower
    from .types import Basis


PA_PER_MM = 8
_FAR_AHEAD_MM = 500  # so far over the gauge, the weighed level is itself no more than a guess
_UNWEIGHED_MM = 200  # what a sensor's zero and the vapour may add to a short column
_HEAVIEST_KGM3 = 1000.0


class Lag:
    """How far a quantity is ahead of what a gauge with some damping would show of it."""

    size = 0.0
    _last: tuple[float, int] | None = None
    _is_first = True

    def add(self, value: float, now_ms: int, damping_ms: int, most: float = 1e9) -> float:
        """A change of more than `most` is a step, which damping does not excuse."""
        last, self._last = self._last, (value, now_ms)
        if last and now_ms > last[1]:
            periods = (now_ms - last[1]) / max(1, damping_ms)
            kept = exp(-min(periods, 30.0))
            change = value - last[0] if abs(value - last[0]) <= most else 0.0
            self.size = self.size * kept + change * (1 - kept) / periods
            if self._is_first:  # it may have been moving all along
                self.size = change / periods
            self._is_first = False
        return self.size


def _load_pa(given: "TankInputs") -> float | None:
    pressure_pa, vapour_pa = given.get("pressure_pa"), given.get("vapour_pressure_pa")
    if pressure_pa is None or vapour_pa is None and given.get("vapour_gauged") == "yes":
        return None
    return to_float(pressure_pa - (vapour_pa or 0))


class Weighing:
    """`is_ahead` while the pressure has shown more product than the level gauge does."""

    def __init__(self, level: "Follower", pressure: "Follower") -> None:
        self.density = DensityCheck()
        self.is_ahead = False
        self._level = level
        self._pressure = pressure
        self._level_lag, self._pressure_lag = Lag(), Lag()
        self._at_ms = self._known_step = 0
        self._stood: tuple[Fixed, float, int] | None = None  # a level, the load, and since when

    def judge(self, tank: "Tank", measurement: "Measurement", stale: bool) -> None:
        """Add its doubts to a measurement, and what safety must assume. `stale` is the sample."""
        given, check, stock = measurement.given, self.density, measurement.stock
        load_pa, level_mm = _load_pa(given), given.get("level_mm")
        is_typed = any(name != "temp_c" for name in measurement.manual)
        is_blind = self.is_ahead
        # The vapour may step by right, and a short column is not weighed.
        if given.get("vapour_gauged") == "yes" or not stock or "level_low" in stock.conditions:
            self._pressure.lost = 0
        if load_pa is not None and level_mm is not None and not is_typed:
            lag_mm = self._lag_mm(tank, to_float(level_mm), load_pa, measurement.at_ms)
            self._reckon_still_level(tank, measurement, level_mm, load_pa)
            if stock and "rho15" in stock.result and "level_low" not in stock.conditions:
                self._weigh(tank, measurement, stock, lag_mm, stale)
                self.is_ahead = check.ratio > 1
                is_blind = self._add_weighed_level(measurement, check.ratio * check.exchanged)
            else:
                is_blind = self._is_overloaded(tank, given, load_pa, lag_mm)
                if stock and not (is_blind or self._level.lost or self._level.held):
                    check.forget()  # it has been emptied
                self.is_ahead = is_blind = is_blind or check.ratio > 1
        if self.is_ahead and "pressure_frozen" in tank.checks.life.frozen:
            is_blind = True
        if check.moved or self.has_stepped() or self.is_ahead and not check.off_sample:
            measurement.doubt("density_moved")
        if check.off_sample:
            measurement.doubt("density_off_sample")
        measurement.may_be_higher = measurement.may_be_higher or is_blind

    def confirm(self) -> None:
        """A check by hand has found the level right."""
        self.is_ahead, self._stood = False, None
        if self.density.ratio != 1:
            self.density.forget()

    def _reckon_still_level(
        self, tank: "Tank", measurement: "Measurement", level_mm: Fixed, load_pa: float
    ) -> None:
        """While the level's reading does not change at all, the alarms add the load's rise to it.

        This needs no doubt, which may be late: damping and mixing excuse much in a receipt.
        """
        if not self._stood or self._stood[0] != level_mm:
            self._stood = (level_mm, load_pa, measurement.at_ms)
            return
        _, stood_pa, since_ms = self._stood
        if tank.checks.transfer or tank.settings["flow_through"] == "yes":
            stood_pa *= 1 + EXCHANGE_PCT_H / 100 * (measurement.at_ms - since_ms) / 3_600_000
        rise_mm = int((load_pa - stood_pa) / PA_PER_MM) * ONE - tank.settings["jump_mm"]
        if rise_mm > 0:
            measurement.reckoned_mm = level_mm + rise_mm

    def has_stepped(self) -> bool:
        """Whether the pressure has made a step that the level has not. Damping explains none."""
        return bool(self._pressure.lost) and not (self._level.lost or self._level.held)

    def _lag_mm(self, tank: "Tank", level_mm: float, load_pa: float, now_ms: int) -> float:
        """How far damping may hold one of the two readings behind the other."""
        checks, since_ms, self._at_ms = tank.checks, now_ms - self._at_ms, now_ms
        since_ms = 3 * max(since_ms, checks.life.renewal_ms("level"))  # two may have been held
        most_mm = to_float(tank.settings["jump_mm"]) + self._level.swing.size / 500
        most_mm += checks.pace(tank).speed(self._level.last) / 1000 * since_ms / 1000
        damping_ms = checks.lag_ms(tank)
        by_level = self._level_lag.add(level_mm, now_ms, damping_ms, most_mm)
        by_pressure = self._pressure_lag.add(load_pa / PA_PER_MM, now_ms, damping_ms, most_mm)
        return by_level if abs(by_level) > abs(by_pressure) else by_pressure

    def _add_weighed_level(self, measurement: "Measurement", ratio: float) -> bool:
        """Returns whether it is so far over the gauge's that the true level is unknown."""
        if ratio == 1:
            return False
        head_mm = heads_mm(measurement.given)[0]
        ahead_mm: Fixed = head_mm * int((ratio - 1) * 10_000) // 10_000
        measurement.weighed_level_mm = measurement.given["level_mm"] + ahead_mm
        return self.is_ahead and self.density.moved and ahead_mm > _FAR_AHEAD_MM * ONE

    def _is_overloaded(
        self, tank: "Tank", given: "TankInputs", load_pa: float, lag_mm: float
    ) -> bool:
        """With no weighed density: whether the load is more than that level of any product."""
        known_kgm3 = tank.cache.weighed.kgm3 or tank.cache.sampled.kgm3
        heaviest_kgm3 = _HEAVIEST_KGM3
        if known_kgm3:
            heaviest_kgm3 = max(heaviest_kgm3, to_float(known_kgm3) * (1 + RECEIVED_PCT / 100))
        head_mm = max(0.0, to_float(given["level_mm"] - given["sensor_height_mm"]))
        least_mm = 1000 * load_pa / (to_float(given["gravity_ms2"]) * heaviest_kgm3)
        return least_mm > head_mm + _UNWEIGHED_MM + abs(lag_mm)

    def _weigh(
        self, tank: "Tank", measurement: "Measurement", stock: "Stock", lag_mm: float, stale: bool
    ) -> None:
        settings, check, level = tank.settings, self.density, self._level
        head_mm, temps = to_float(heads_mm(stock.given)[0]), stock.given.get("point_temps_c") or [0]
        swing = level.uncertainty() + self._pressure.uncertainty() // PA_PER_MM
        life = tank.checks.life
        age_ms = 500 + max(life.renewal_ms("level"), life.renewal_ms("pressure"))
        rate = max(abs(level.rate), abs(self._pressure.rate) // PA_PER_MM)
        noise_mm = to_float(settings["level_error_mm"]) + (swing + rate * age_ms // 1000) / 1000
        now: Basis = {
            "rho15": to_float(stock.result["rho15"]),
            "m3": to_float(stock.result["total_volume_m3"] - stock.result["water_volume_m3"]),
            "temp_c": to_float(stock.result["temp_c"]),
            "noise_pct": 100 * noise_mm / head_mm + 0.01 * to_float(max(temps) - min(temps)),
            "lag_pct": 100 * lag_mm / head_mm,
        }
        sample = None
        if tank.cache.sampled.kgm3 and tank.table and not stale:
            zero_pct = to_float(settings["pressure_error_pct"]) * to_float(tank.table.top_mm)
            sample = (to_float(tank.cache.sampled.kgm3), zero_pct / head_mm)
        settled = not (level.held or self._pressure.held)
        if not settled and (not check.basis or check.ratio != 1):
            return  # a reading that is held back can neither be a basis nor end a doubt
        known = settled and check.basis is not None
        is_flowing = bool(tank.checks.transfer) or settings["flow_through"] == "yes"
        check.note_flow(is_flowing and not (life.is_stalling or life.frozen), measurement.at_ms)
        was_doubted = check.ratio != 1
        check.judge(now, to_float(settings["density_drift_pct"]), sample)
        if was_doubted and check.ratio == 1 and self._pressure.lost != self._known_step:
            self._pressure.lost = 0  # this step was back to the truth
        self._known_step = self._pressure.lost
        if settled and not self._pressure.lost:
            check.renew(now, measurement.at_ms)
        if known and check.ratio == 1 and level.lost:
            stepped = self._pressure.lost // PA_PER_MM
            would_show = abs(level.lost) > 20 * check.allowed_pct * head_mm
            if would_show or 2 * abs(level.lost - stepped) < abs(level.lost):
                level.lost = self._pressure.lost = 0  # the pressure bears the level out
