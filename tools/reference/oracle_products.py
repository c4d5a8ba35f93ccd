"""The oracle's LPG and bitumen, in 40-digit decimals and by plain bisection."""

from decimal import Context, localcontext
from decimal import Decimal as D

_PRECISION = Context(prec=40)
_WATER = D("999.016")
# API MPMS 11.2.4, table 1: γ, Tc, Zc, ρc, k1 to k4.
_TABLE = """
.325022 298.11 .27998 6.250 2.54616855327 -.058244177754 .803398090807 -.745720314137
.355994 305.33 .28220 6.870 1.89113042610 -.370305782347 -.544867288720 .337876634952
.429277 333.67 .28060 5.615 2.20970078464 -.294253708172 -.405754420098 .319443433421
.470381 352.46 .27930 5.110 2.25341981320 -.266542138024 -.372756711655 .384734185665
.507025 369.78 .27626 5.000 1.96568366933 -.327662435541 -.417979702538 .303271602831
.562827 407.85 .28326 3.860 2.04748034410 -.289734363425 -.330345036434 .291757103132
.584127 425.16 .27536 3.920 2.03734743118 -.299059145695 -.418883095671 .380367738748
.624285 460.44 .27026 3.247 2.06541640707 -.238366208840 -.161440492247 .258681568613
.631054 469.65 .27235 3.200 2.11263474494 -.261269413560 -.291923445075 .308344290017
.657167 498.05 .26706 2.727 2.02382197871 -.423550090067 -1.152810982570 .950139001678
.664064 507.35 .26762 2.704 2.17134547773 -.232997313405 -.267019794036 .378629524102
.688039 540.15 .26312 2.315 2.19773533433 -.275056764147 -.447144095029 .493770995799
"""
FLUIDS = [[D(number) for number in line.split()] for line in _TABLE.strip().splitlines()]


class Lpg:
    least, most = D("0.35") * _WATER, D("0.688") * _WATER

    def _pair(self, base: D) -> tuple[list[D], list[D], D]:
        one, two = next(pair for pair in zip(FLUIDS, FLUIDS[1:]) if pair[1][0] >= base / _WATER)
        return one, two, (base / _WATER - one[0]) / (two[0] - one[0])

    def critical_c(self, base: D) -> D:
        one, two, delta = self._pair(base)
        return one[1] + delta * (two[1] - one[1]) - D("273.15")

    def _x(self, base: D, kelvin: D) -> D:
        one, two, delta = self._pair(base)
        tau = 1 - kelvin / (self.critical_c(base) + D("273.15"))
        a, b = tau ** D("0.35"), tau ** D("0.65")
        s1, s2 = (
            f[3] * (1 + (f[4] * a + f[6] * tau**2 + f[7] * tau**3) / (1 + f[5] * b))
            for f in (one, two)
        )
        h = one[2] * one[3] / (two[2] * two[3])
        return s1 / (1 + delta * (s1 / (h * s2) - 1))

    def density(self, base: D, t: D, p: D = D(0)) -> D:
        with localcontext(_PRECISION):
            return base * self._x(base, t + D("273.15")) / self._x(base, D("519.67") / D("1.8"))

    def base(self, observed: D, t: D, p: D = D(0)) -> D:
        low, high = self.least, self.most
        while high - low > D("1e-9"):
            middle = (low + high) / 2
            too_light = t >= self.critical_c(middle) or self.density(middle, t) < observed
            low, high = (middle, high) if too_light else (low, middle)
        return high


class Bitumen:
    least, most = D(850), D(1300)

    def density(self, base: D, t: D, p: D = D(0)) -> D:
        if base >= 966:
            return base * (
                D("1.0094684142") - D("6.33413410744e-4") * t + D("1.45710416212e-7") * t**2
            )
        return base * (D("1.0108020095") - D("7.2343515319e-4") * t + D("2.1996598346e-7") * t**2)

    def base(self, observed: D, t: D, p: D = D(0)) -> D:
        by_a, by_b = (observed * rho / self.density(rho, t) for rho in (self.most, self.least))
        return by_a if by_a >= 966 else min(by_b, D(966))
