"""Density and mass in 40-digit decimals, written from the standards and sharing no code with calc.

It follows the same iterations as the integer path, so the two should differ by rounding alone.
"""

from decimal import ROUND_HALF_UP, Context, localcontext
from decimal import Decimal as D

from .oracle_products import Bitumen, Lpg

PRECISION = Context(prec=40)

# Each group's ranges: from, to, K0, K1, K2, and for API the step's Da.
_TABLES = {
    ("r50", "crude"): "611.2 1163.8 613.9723 0 0",
    ("r50", "products"): "611.2 770.9 346.4228 .43884 0; 770.9 788 2690.744 0 -.0033762;"
    "788 838.7 594.5418 0 0; 838.7 1163.9 186.9696 .4862 0",
    ("r50", "lube"): "801.3 1163.9 0 .6278 0",
    ("r50", "mazut"): "838.7 1163.9 186.9696 .48618 0",
    ("api", "crude"): "610.6 1163.5 341.0957 0 0 2",
    ("api", "products"): "610.6 770.352 192.4571 .2438 0 1.5;"
    "770.352 787.5195 1489.067 0 -.0018684 8.5;"
    "787.5195 838.3127 330.301 0 0 2; 838.3127 1163.5 103.872 .2701 0 1.3",
    ("api", "lube"): "800.9 1163.5 0 .34878 0 1",
    ("api", "special"): "610.6 1163.5 0 0 0 0",
}
RANGES = {k: [[D(n) for n in row.split()] for row in v.split(";")] for k, v in _TABLES.items()}
_A = "-.148759 -.267408 1.08076 1.269056 -4.089591 -1.871251 7.438081 -3.536296"
_PSI = D("0.006894757")
_DELTA = D("0.01374979547")


class Oil:
    """One standard and product group."""

    def __init__(self, standard: str, group: str, alpha: D = D(0)) -> None:
        self.measured = alpha / D("1.8")
        self.api = standard == "api"
        self.ranges = RANGES[standard, group]
        self.least = self.ranges[0][0]
        self.most = self.ranges[-1][1] - (0 if self.api else D("1e-12"))

    def _row(self, rho: D) -> list[D]:
        return next((row for row in self.ranges if rho < row[1]), self.ranges[-1])

    def terms(self, rho: D, t: D, p: D) -> tuple[D, D, D, D]:
        """CTL, CPL, the expansion coefficient, and the compressibility per MPa."""
        with localcontext(PRECISION):
            k0, k1, k2 = self._row(rho)[2:5]
            if not self.api:
                beta = (k0 + k1 * rho) / rho**2 + k2
                ctl = (-beta * (t - 15) * (1 + D("0.8") * beta * (t - 15))).exp()
                power = D("-1.6208") + D("0.00021592") * t + (870960 + D("4209.2") * t) / rho**2
                gamma = power.exp() / 1000
                return ctl, 1 / (1 - gamma * p), beta, gamma
            shift = sum(D(a) * (t / 630) ** (i + 1) for i, a in enumerate(_A.split()))
            f = (t - shift) * D("1.8") + 32
            a = _DELTA / 2 * ((k0 / rho + k1) / rho + k2)
            b = (2 * k0 + k1 * rho) / (k0 + (k1 + k2 * rho) * rho or 1)
            growth = (a * (1 + D("0.8") * a)).exp() - 1
            star = rho * (1 + growth / (1 + a * (1 + D("1.6") * a) * b))
            alpha = (k0 / star + k1) / star + k2
            if self.measured:
                alpha = self.measured
                star = rho * (alpha * _DELTA / 2 * (1 + D("0.4") * alpha * _DELTA)).exp()
            dt = f - D("60.0068749")
            ctl = (-alpha * dt * (1 + D("0.8") * alpha * (dt + _DELTA))).exp()
            fp = (D("-1.9947") + D("0.00013427") * f + (793920 + 2326 * f) / star**2).exp()
            return ctl, 1 / (1 - fp * p / _PSI / 100000), alpha, fp / _PSI / 100000

    def density(self, base: D, t: D, p: D = D(0)) -> D:
        ctl, cpl, _, _ = self.terms(base, t, p)
        return base * ctl * cpl

    def base(self, observed: D, t: D, p: D = D(0)) -> D:
        """ρ15 or ρ60. Raises ValueError outside the standard's range."""
        with localcontext(PRECISION):
            guess = observed
            for _ in range(15 if self.api else 40):
                rho = max(self.least, min(self.most, guess))
                ctl, cpl, alpha, gamma = self.terms(rho, t, p)
                if not self.api:
                    guess = observed / (ctl * cpl)
                    if abs(guess - rho) <= D("0.01") and self.least <= guess <= self.most:
                        return guess
                    continue
                if abs(observed - rho * ctl * cpl) < D("1e-6"):
                    return rho
                f = t * D("1.8") + 32
                dt = self._row(rho)[5] * alpha * (f - 60) * (1 + D("1.6") * alpha * (f - 60))
                dp = -2 * cpl * p * gamma * 100000 * (D("7.9392") + D("0.02326") * f) / rho**2
                guess = rho + (observed / (ctl * cpl) - rho) / (1 + dt + dp)
            low, high = self.least, self.most
            if not self.density(low, t, p) <= observed <= self.density(high, t, p):
                raise ValueError("density out of range")
            while high - low > D("1e-7"):
                middle = (low + high) / 2
                low, high = (
                    (middle, high) if self.density(middle, t, p) < observed else (low, middle)
                )
            return high


def liquid(inputs: dict[str, str]) -> Oil | Lpg | Bitumen:
    if inputs["group"] in ("lpg", "bitumen"):
        return Lpg() if inputs["group"] == "lpg" else Bitumen()
    return Oil(inputs["standard"], inputs["group"], D(inputs.get("alpha_perc", 0)))


def _nearest(value: D, step: str) -> D:
    return value.quantize(D(step), ROUND_HALF_UP)


def in_air(density: D) -> D:
    return D("1.000149926") * density - D("1.199407795")


def to_api(density: D) -> D:
    return D("141.5") * D("999.016") / density - D("131.5")


def through_glass(reading: D, t: D, instrument: str) -> D:
    if instrument == "hydrometer15":
        return reading * (1 - D("0.000023") * (t - 15) - D("0.00000002") * (t - 15) ** 2)
    if instrument == "hydrometer20":
        return reading * (1 - D("0.000025") * (t - 20))
    return reading


def table_volume(rows: list[tuple[D, D]], level: D) -> D:
    (h0, v0), (h1, v1) = next(pair for pair in zip(rows, rows[1:]) if level <= pair[1][0])
    return v0 + (v1 - v0) * (level - h0) / (h1 - h0)


def stock(rows: list[tuple[D, D]], inputs: dict[str, str]) -> dict[str, D]:
    """Densities, volume and gross mass of a tank, before any rounding."""

    def get(name: str, default: str = "0") -> D:
        return D(inputs.get(name, default))

    oil = liquid(inputs)
    level, water, t = get("level_mm"), get("water_level_mm"), get("temp_c")
    if inputs.get("method") == "hydrostatic":
        g, sensor, gas = get("gravity_ms2"), get("sensor_height_mm"), get("gas_density_kgm3")
        floor = max(water, sensor)
        water_pa = (get("water_density_kgm3", "1000") - gas) * g * (floor - sensor) / 1000
        vapour_pa = D(0)
        if inputs.get("vapour_gauged") == "yes":
            column = (gas - get("air_density_kgm3", "1.2" if gas else "0")) * (
                get("vapour_height_mm") - sensor
            )
            vapour_pa = get("vapour_pressure_pa") + g * column / 1000
        in_tank = (get("pressure_pa") - vapour_pa - water_pa) / (g * (level - floor) / 1000) + gas
        base = oil.base(in_tank, t)
    else:
        t_lab = get("density_temp_c")
        observed = through_glass(get("density_kgm3"), t_lab, inputs.get("instrument", "meter"))
        base = oil.base(observed, t_lab)
        in_tank = oil.density(base, t)
    volume = table_volume(rows, level) - (table_volume(rows, water) if water else 0)
    if inputs.get("pontoon") == "yes" and level >= get("pontoon_float_mm"):
        volume += get("pontoon_kg") * (1 / get("pontoon_density_kgm3") - 1 / in_tank)
    if inputs.get("shell", "no") == "no":
        tape = get("gauge_alpha_ppm", "0" if inputs.get("document") == "mi3242" else "12.5")
        volume *= 1 + (2 * get("wall_alpha_ppm", "12.5") + tape) * (t - 20) / 10**6
    else:
        shell = _nearest((7 * t + get("air_temp_c")) / 8, "1") if inputs["shell"] == "bare" else t
        rise = shell - get("calibration_temp_c", "20")
        volume *= _nearest((1 + get("shell_alpha_ppm", "11.2") * rise / 10**6) ** 2, "1e-5")
    rho15 = oil.density(base, D(15))
    if inputs.get("pontoon") == "deducted" and level >= get("pontoon_float_mm"):
        volume += (get("table_gravity_api") - _nearest(to_api(in_tank), "0.1")) * get("per_api_m3")
    if inputs.get("pontoon") == "not_deducted" and level >= get("pontoon_float_mm"):
        volume -= get("roof_air_kg") / (in_air(rho15) * in_tank / rho15)
    return {
        "rho15": rho15,
        "rho20": oil.density(base, D(20)),
        "volume_m3": volume,
        "gross_kg": volume * in_tank,
    }
