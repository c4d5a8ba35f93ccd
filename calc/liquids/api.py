"""API MPMS 11.1-2004 (МИ 3242 appendix Г) in fixed point. Its base is 60 °F."""

from ..fixed import ONE, Fixed, div, exp, fx, mul

_MPA_PER_PSI = fx("0.006894757")
MAX_PRESSURE_MPA = 1500 * _MPA_PER_PSI
MAX_STEPS = 15

# Band: lowest ρ60, K0, K1, K2 (table Г.1).
BANDS = {
    "crude": (fx("610.6"), fx("341.0957"), 0, 0),
    "gasoline": (fx("610.6"), fx("192.4571"), fx("0.2438"), 0),
    "transition": (fx("770.3520"), fx("1489.0670"), 0, fx("-0.00186840")),
    "jet": (fx("787.5195"), fx("330.3010"), 0, 0),
    "fuel": (fx("838.3127"), fx("103.8720"), fx("0.2701"), 0),
    "lube": (fx("800.9"), 0, fx("0.34878"), 0),
    "special": (fx("610.6"), 0, 0, 0),  # a measured α60 takes the place of K2
}
HIGHEST = dict.fromkeys(("crude", "products", "lube", "special"), fx("1163.5"))

# Table Г.2, in tenths. Da steers the Newton step and has no effect on where it ends.
_DA_TENTHS = {"crude": 20, "gasoline": 15, "transition": 85, "jet": 20, "fuel": 13, "lube": 10}
_ITS68 = (  # a8 down to a1 of Г.11
    fx("-3.536296"),
    fx("7.438081"),
    fx("-1.871251"),
    fx("-4.089591"),
    fx("1.269056"),
    fx("1.080760"),
    fx("-0.267408"),
    fx("-0.148759"),
)
_ITS68_SPAN_C = fx("630")
_F_PER_C = fx("1.8")
_FREEZING_F = fx("32")
_DELTA60 = fx("0.01374979547")  # Г.1.14 drops a digit; Г.2.5 has it right
_BASE68_F = fx("60.0068749")
_CURVATURE = fx("0.8")
_FP = (fx("-1.9947"), fx("0.00013427"), fx("793920"), fx("2326"))
_SETTLED_KGM3 = fx("0.000001")


def _fahrenheit68(temp_c: Fixed) -> Fixed:
    """Г.10–Г.12: from ITS-90 in °C to IPTS-68 in °F."""
    tau = div(temp_c, _ITS68_SPAN_C)
    shift = 0
    for coefficient in _ITS68:
        shift = mul(shift + coefficient, tau)
    return mul(temp_c - shift, _F_PER_C) + _FREEZING_F


class Curve:
    """How a liquid of a given ρ60 expands and compresses."""

    def __init__(self, band: str, base_kgm3: Fixed, alpha_perc: Fixed = 0) -> None:
        """Г.13–Г.16. With K0 = K1 = 0 they are the standard's formulas for a measured α60."""
        _, k0, k1, k2 = BANDS[band]
        k2 = div(alpha_perc, _F_PER_C) if alpha_perc else k2
        self.band = band
        self.base_kgm3 = rho = base_kgm3
        a = mul(_DELTA60, div(div(k0, rho) + k1, rho) + k2) // 2
        b = div(2 * k0 + mul(k1, rho), k0 + mul(k1 + mul(k2, rho), rho))
        growth = exp(mul(a, ONE + mul(_CURVATURE, a))) - ONE
        rho68 = rho + div(mul(rho, growth), ONE + mul(mul(a, ONE + 2 * mul(_CURVATURE, a)), b))
        self._square = mul(rho68, rho68)
        self._alpha = div(div(k0, rho68) + k1, rho68) + k2
        self.beta_perc = mul(self._alpha, _F_PER_C)

    def ctl(self, temp_c: Fixed) -> Fixed:
        """Г.17–Г.18."""
        rise = _fahrenheit68(temp_c) - _BASE68_F
        bend = mul(_CURVATURE, mul(self._alpha, rise + _DELTA60))
        return exp(-mul(mul(self._alpha, rise), ONE + bend))

    def gamma_permpa(self, temp_c: Fixed) -> Fixed:
        """Г.19 and Г.39: Fp, restated per MPa."""
        a, b, c, d = _FP
        t = _fahrenheit68(temp_c)
        return div(exp(a + mul(b, t) + div(c + mul(d, t), self._square)), _MPA_PER_PSI * 100_000)

    def cpl(self, temp_c: Fixed, pressure_mpa: Fixed) -> Fixed:
        """Г.20."""
        if not pressure_mpa:
            return ONE
        return div(ONE, ONE - mul(self.gamma_permpa(temp_c), pressure_mpa))

    def improve(self, observed: Fixed, temp_c: Fixed, pressure_mpa: Fixed) -> tuple[Fixed, bool]:
        """One Newton step (Г.22–Г.28): the next ρ60, and whether it has settled."""
        rho = self.base_kgm3
        cpl = self.cpl(temp_c, pressure_mpa)
        ctpl = mul(self.ctl(temp_c), cpl)
        if abs(observed - mul(rho, ctpl)) < _SETTLED_KGM3:
            return rho, True
        temp_f = mul(temp_c, _F_PER_C) + _FREEZING_F
        x = mul(self._alpha, temp_f - 60 * ONE)
        d_temp = _DA_TENTHS.get(self.band, 0) * mul(x, ONE + 2 * mul(_CURVATURE, x)) // 10
        # CPL − 1 equals CPL·1e-5·Fp·P, which is how Г.26 spells it.
        d_pressure = -2 * div(mul(cpl - ONE, _FP[2] + mul(_FP[3], temp_f)), mul(rho, rho))
        return rho + div(div(observed, ctpl) - rho, ONE + d_temp + d_pressure), False
