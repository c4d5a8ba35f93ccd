"""Р 50.2.076-2010 in fixed point. Its base is 15 °C."""

from ..fixed import ONE, Fixed, div, exp, fx, mul

MAX_PRESSURE_MPA = fx("10.34")
MAX_STEPS = 40

# Band: lowest ρ15, K0, K1, K2 (ReportViz table 1; mazut as in ГОСТ Р 8.787 formula 7).
BANDS = {
    "crude": (fx("611.2"), fx("613.9723"), 0, 0),
    "gasoline": (fx("611.2"), fx("346.4228"), fx("0.43884"), 0),
    "transition": (fx("770.9"), fx("2690.7440"), 0, fx("-0.0033762")),
    "jet": (fx("788.0"), fx("594.5418"), 0, 0),
    "fuel": (fx("838.7"), fx("186.9696"), fx("0.4862"), 0),
    "mazut": (fx("838.7"), fx("186.9696"), fx("0.48618"), 0),
    "lube": (fx("801.3"), 0, fx("0.6278"), 0),
}
# The upper limits are exclusive.
HIGHEST = {
    "crude": fx("1163.8") - 1,
    "products": fx("1163.9") - 1,
    "mazut": fx("1163.9") - 1,
    "lube": fx("1163.9") - 1,
}

_BASE_C = fx("15")
_CURVATURE = fx("0.8")
_GAMMA = (fx("-1.62080"), fx("0.00021592"), fx("870960"), fx("4209.2"))
_SETTLED_KGM3 = fx("0.01")


class Curve:
    """How a liquid of a given ρ15 expands and compresses."""

    def __init__(self, band: str, base_kgm3: Fixed) -> None:
        _, k0, k1, k2 = BANDS[band]
        self.band = band
        self.base_kgm3 = base_kgm3
        self._square = mul(base_kgm3, base_kgm3)
        self.beta_perc = div(k0 + mul(k1, base_kgm3) if k1 else k0, self._square) + k2

    def ctl(self, temp_c: Fixed) -> Fixed:
        """CTL = exp(−β15·Δt·(1 + 0.8·β15·Δt))."""
        if temp_c == _BASE_C:
            return ONE
        x = mul(self.beta_perc, temp_c - _BASE_C)
        return exp(-mul(x, ONE + mul(_CURVATURE, x)))

    def gamma_permpa(self, temp_c: Fixed) -> Fixed:
        """Compressibility γt (ReportViz §3.4)."""
        a, b, c, d = _GAMMA
        return exp(a + mul(b, temp_c) + div(c + mul(d, temp_c), self._square)) // 1000

    def cpl(self, temp_c: Fixed, pressure_mpa: Fixed) -> Fixed:
        """CPL = 1/(1 − γt·P)."""
        if not pressure_mpa:
            return ONE
        return div(ONE, ONE - mul(self.gamma_permpa(temp_c), pressure_mpa))

    def improve(self, observed: Fixed, temp_c: Fixed, pressure_mpa: Fixed) -> tuple[Fixed, bool]:
        """One direct substitution (ReportViz §3.1): the next ρ15, and whether it has settled."""
        ctl = self.ctl(temp_c)
        better = div(observed, mul(ctl, self.cpl(temp_c, pressure_mpa)) if pressure_mpa else ctl)
        return better, abs(better - self.base_kgm3) <= _SETTLED_KGM3
