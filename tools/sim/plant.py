"""A simulated tank with what real ones have, and a gauge that can be made to lie."""

import struct
from math import acos, exp, pi, sin, sqrt

from .farm import SimulatedTank
from .habits import Habits, lagging

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


# What `fault` may be, beside the faults of the bus.
LIES = (
    "spike",  # one reading in twenty is a false echo
    "dips",  # every third reading is low
    "false_echo",  # the level locks onto one
    "level_stuck",
    "level_drift",
    "frozen",  # every register
    "water_float",  # it rides on the product
    "pressure_stuck",
    "pressure_zero",
    "gas_pressure",
    "point_85",
    "point_cut",
    "point_high",
    "swapped_words",
    "restarting",
    "outflow",  # the gauge is right, and the tank is losing product
    "float_caught",  # it rises no higher than `caught_mm`
    "pressure_dead",  # and the float is caught too
    "fahrenheit",
    "points_step",
    "water_sunk",  # the water float reads 0
    "density_stuck",
    "vapour_stuck",
)
_GRAVITY = 9.8156
_WALL_PERC = 37.5e-6
_WAVE_S, _CALMING_S = 7.3, 300
_HEATED_MM = 600  # the depth of the warm layer over a heated bottom


class Dice:
    """The same throws on every runtime, in small integers."""

    def __init__(self, seed: int) -> None:
        self._state = [1 + seed * step % 30_000 for step in (1, 7919, 104_729)]

    def uniform(self) -> float:
        """Wichmann and Hill's generator."""
        a, b, c = self._state
        a, b, c = self._state = [171 * a % 30_269, 172 * b % 30_307, 170 * c % 30_323]
        return (a / 30_269 + b / 30_307 + c / 30_323) % 1

    def normal(self) -> float:
        return (self.uniform() + self.uniform() + self.uniform() + self.uniform() - 2) * 1.732


class PlantTank(SimulatedTank):
    """As made, it is perfect. `level_mm`, `temp_c` (the mean) and `rho15` are the truth."""

    def __init__(
        self,
        height_mm: float,
        level_mm: float,
        rho15: float,
        points_mm: "Sequence[float]",
        seed: int = 1,
    ) -> None:
        super().__init__(height_mm, level_mm, rho15, points_mm)
        self.horizontal = False
        self.noise_mm = self.noise_c = self.noise_pa = 0.0  # standard deviations
        self.grain_mm = self.grain_c = self.grain_pa = 0.0  # resolutions
        self.waves_mm = 0.0  # their amplitude while the pump runs
        self.layers_c = 0.0  # how much warmer the top is than the bottom
        self.heated_c = 0.0  # how much warmer a heated bottom is
        self.daily_c = 0.0  # the amplitude of the daily swing
        self.heating_ch = 0.0  # degrees an hour
        self.lag_s = 0.0  # of the probes
        self.soaking_s = 0.0  # the lag of a probe as it goes under the product
        self.vapour_below_c = 6.0  # how much colder than the product the vapour is
        self.seiche_mm, self.seiche_s = 0.0, 300.0  # the amplitude and the period of a slow wave
        self.sun_mm = 0.0  # how far the sun lifts the roof, and the gauge with it
        self.through_mm_s = 0.0  # product that comes in and goes out at once
        self.is_layered = False  # incoming product lies under the rest, and leaves first
        self.noise_kgm3 = 0.0  # of the densitometer
        self.habits = Habits()
        self.incoming_rho15 = rho15
        self.caught_mm = 4000.0
        self.echo_mm = -500.0
        self.faulty_point = 0
        self._dice = Dice(seed)
        self._day = self._wave = self._dice.uniform()
        self._waves_mm = self._behind_c = self._lied_s = 0.0
        self._lie = ""
        self._reads = 0
        self._last: list[float] = []
        self._onset: list[float] = []
        self._stuck: list[float] = []  # the densitometer and the vapour, before a lie
        self._seiche = self._layer_mm = self._layer_rho15 = 0.0
        self._clouds = 1.0  # the share of the sun that gets through today
        self._soaked: list[float] = []  # each probe: 0 in the vapour, 1 in the product

    def _beta(self) -> float:
        return 613.9723 / (self.rho15 * self.rho15)

    def density(self) -> float:
        x = self._beta() * (self.temp_c - 15)
        return self.rho15 * exp(-x * (1 + 0.8 * x))

    def _column_mm(self) -> float:
        """The product's volume over the area of its surface."""
        if not self.horizontal:
            return self.level_mm - self.water_mm
        cosine = max(-0.98, min(0.999, 1 - 2 * self.level_mm / self.height_mm))
        sine = sqrt(1 - cosine * cosine)
        return self.height_mm * (acos(cosine) - cosine * sine) / (4 * sine)

    def heat(self, degrees: float) -> None:
        self.level_mm += self._column_mm() * (self._beta() - _WALL_PERC) * degrees
        self.temp_c += degrees

    def advance(self, seconds: float) -> None:
        before_mm = self.level_mm
        if self.fault == "outflow":
            self.level_mm -= 25 * seconds / 3600
        super().advance(seconds)
        self._mix(self.level_mm - before_mm, seconds)
        day = self._day + seconds / 86_400
        if day >= 1 and self.sun_mm:
            self._clouds = 0.4 + 0.6 * self._dice.uniform()
        degrees = self.daily_c * (sin(2 * pi * day) - sin(2 * pi * self._day))
        degrees += self.heating_ch * seconds / 3600
        self.heat(degrees)
        if self.lag_s:
            self._behind_c = (self._behind_c + degrees) * exp(-seconds / self.lag_s)
        wanted_mm = self.waves_mm if self.rate_mm_s else 0.0
        taking_s = _CALMING_S / 10 if self.rate_mm_s else _CALMING_S
        self._waves_mm = wanted_mm + (self._waves_mm - wanted_mm) * exp(-seconds / taking_s)
        self._day, self._wave = day % 1, (self._wave + seconds / _WAVE_S) % 1
        self._lied_s += seconds
        self._seiche = (self._seiche + seconds / self.seiche_s) % 1
        self.habits.advance(self._seen_mm(), seconds)
        if self.soaking_s:
            wet = [float(height < self.level_mm) for height in self.points_mm]
            pairs = zip(self._soaked or wet, wet)
            self._soaked = [lagging(was, now, now, seconds, self.soaking_s) for was, now in pairs]

    def _mix(self, risen_mm: float, seconds: float) -> None:
        came_mm = (risen_mm if self.rate_mm_s > 0 else 0.0) + self.through_mm_s * seconds
        if self.is_layered:
            if self.incoming_rho15 != self._layer_rho15:  # the older layer has mixed by now
                self._layer_rho15, self._layer_mm = self.incoming_rho15, 0.0
            came_mm = max(-self._layer_mm, risen_mm)
            self._layer_mm += came_mm
        share = min(1.0, came_mm / max(1.0, self._column_mm()))
        self.rho15 += (self.incoming_rho15 - self.rho15) * share

    def _seen_mm(self) -> float:
        """The surface as the level gauge finds it, before its damping."""
        seen_mm = self.level_mm + self._waves_mm * sin(2 * pi * self._wave)
        seen_mm += self.seiche_mm * sin(2 * pi * self._seiche)
        seen_mm -= self.sun_mm * self._clouds * max(0.0, sin(2 * pi * (self._day + 0.1)))
        if self.fault in ("float_caught", "pressure_dead"):
            return min(seen_mm, self.caught_mm)
        return seen_mm + self.echo_mm * (self.fault == "false_echo")

    def _gauged(self, value: float, noise: float, grain: float) -> float:
        value += noise * self._dice.normal() if noise else 0.0
        return round(value / grain) * grain if grain else value

    def _temp_at(self, height_mm: float) -> float:
        mean_c, level_mm = self.temp_c - self._behind_c, max(1.0, self.level_mm)
        if height_mm >= self.level_mm:
            return mean_c - self.vapour_below_c
        if self._soaked:
            mean_c -= self.vapour_below_c * (
                1 - self._soaked[list(self.points_mm).index(height_mm)]
            )
        warm = exp(-height_mm / _HEATED_MM) - _HEATED_MM / level_mm * (
            1 - exp(-level_mm / _HEATED_MM)
        )
        return mean_c + self.layers_c * (height_mm / level_mm - 0.5) + self.heated_c * warm

    def _honest(self) -> list[float]:
        floor_mm = max(self.water_mm, self.sensor_mm)
        head = self.density() * max(0.0, self.level_mm - floor_mm)
        pressure_pa = (head + 1000 * (floor_mm - self.sensor_mm)) * _GRAVITY / 1000 + self.vapour_pa
        water_mm = self._gauged(self.water_mm, self.noise_mm / 2, self.grain_mm)
        damped_mm = self.habits.level_mm(self._seen_mm())
        level_mm = self._gauged(damped_mm, self.noise_mm, self.grain_mm)
        at_floor_mm = self.habits.at_floor_mm(damped_mm)
        return [
            level_mm if at_floor_mm is None else at_floor_mm,
            water_mm if self.water_mm > self.habits.water_lift_mm else 0.0,
            self._gauged(pressure_pa, self.noise_pa, self.grain_pa),
        ] + [self._gauged(self._temp_at(h), self.noise_c, self.grain_c) for h in self.points_mm]

    def density_and_vapour(self) -> list[float]:
        density = self._gauged(self.density(), self.noise_kgm3, 0.01 * bool(self.noise_kgm3))
        values = [density, self._gauged(self.vapour_pa, self.noise_pa, self.grain_pa)]
        for index, lie in enumerate(("density_stuck", "vapour_stuck")):
            if self.fault in (lie, "frozen") and self._stuck:
                values[index] = self._stuck[index]
        self._stuck = values
        return values

    def values(self) -> list[float]:
        return self.habits.renewed(self._with_lie())

    def _with_lie(self) -> list[float]:
        values, lie = self._honest(), self.fault
        if lie != self._lie:
            self._lie, self._lied_s, self._reads, self._onset = lie, 0.0, 0, self._last or values
        self._last, onset, point = list(values), self._onset, 3 + self.faulty_point
        self._reads += 1
        if lie == "frozen":
            return onset
        if lie in ("fahrenheit", "points_step"):
            return values[:3] + [1.8 * t + 32 if lie[0] == "f" else t + 12 for t in values[3:]]
        index, value = {
            "sensor": (0, float("nan")),
            "spike": (0, values[0] + self.echo_mm * (self._reads % 20 == 1)),
            "dips": (0, values[0] - 500 * (self._reads % 3 == 1)),
            "water_sunk": (1, 0.0),
            "pressure_dead": (2, float("nan")),
            "level_stuck": (0, onset[0] if lie else 0),
            "level_drift": (0, values[0] + self._lied_s / 60),
            "water_float": (1, values[0] - 4),
            "pressure_stuck": (2, onset[2] if lie else 0),
            "pressure_zero": (2, values[2] + 500),
            "gas_pressure": (2, values[2] + 2000),
            "point_85": (point, 85.0),
            "point_cut": (point, -127.0),
            "point_high": (point, values[point] + 30),
        }.get(lie, (0, values[0]))
        values[index] = value
        return values

    def read(self, start: int, count: int) -> bytes | None:
        data = super().read(start, count)
        if data and self.fault == "restarting":
            return b"\xff" * len(data)
        if data and self.fault == "swapped_words":
            words = struct.unpack(f">{count}H", data)
            return struct.pack(f">{count}H", *[words[min(n ^ 1, count - 1)] for n in range(count)])
        return data

    def roughen(self) -> None:
        """What a good radar on a tank in the open would show."""
        self.noise_mm, self.grain_mm, self.waves_mm = 0.3, 0.1, 3.0
        self.noise_c, self.grain_c, self.noise_pa, self.grain_pa = 0.03, 0.01, 3.0, 1.0
        self.layers_c, self.daily_c, self.lag_s = 2.0, 1.0, 120.0
