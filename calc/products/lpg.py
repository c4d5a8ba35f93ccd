"""LPG and NGL at their own vapour pressure: API MPMS 11.2.4 (GPA TP-27), in fixed point."""

from ..fixed import ONE, Fixed, div, exp, fx, log, mul, require, rounded, to_text
from ..liquids.density import Liquid
from ..liquids.gravity import SIXTY_F_C, WATER_KGM3
from ..refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..types import Job


# The reference fluids: relative density at 60 °F, Tc in K, Zc; then k1 to k4. The standard
# also has each one's ρc, which cancels out of every ratio.
# fmt: off
_FLUIDS = (
    # ethane-ethylene 68/32
    (fx("0.325022"), fx("298.11"), fx("0.27998"),
     fx("2.54616855327"), fx("-0.058244177754"), fx("0.803398090807"), fx("-0.745720314137")),
    # ethane
    (fx("0.355994"), fx("305.33"), fx("0.28220"),
     fx("1.89113042610"), fx("-0.370305782347"), fx("-0.544867288720"), fx("0.337876634952")),
    # ethane-propane 65/35
    (fx("0.429277"), fx("333.67"), fx("0.28060"),
     fx("2.20970078464"), fx("-0.294253708172"), fx("-0.405754420098"), fx("0.319443433421")),
    # ethane-propane 35/65
    (fx("0.470381"), fx("352.46"), fx("0.27930"),
     fx("2.25341981320"), fx("-0.266542138024"), fx("-0.372756711655"), fx("0.384734185665")),
    # propane
    (fx("0.507025"), fx("369.78"), fx("0.27626"),
     fx("1.96568366933"), fx("-0.327662435541"), fx("-0.417979702538"), fx("0.303271602831")),
    # i-butane
    (fx("0.562827"), fx("407.85"), fx("0.28326"),
     fx("2.04748034410"), fx("-0.289734363425"), fx("-0.330345036434"), fx("0.291757103132")),
    # n-butane
    (fx("0.584127"), fx("425.16"), fx("0.27536"),
     fx("2.03734743118"), fx("-0.299059145695"), fx("-0.418883095671"), fx("0.380367738748")),
    # i-pentane
    (fx("0.624285"), fx("460.44"), fx("0.27026"),
     fx("2.06541640707"), fx("-0.238366208840"), fx("-0.161440492247"), fx("0.258681568613")),
    # n-pentane
    (fx("0.631054"), fx("469.65"), fx("0.27235"),
     fx("2.11263474494"), fx("-0.261269413560"), fx("-0.291923445075"), fx("0.308344290017")),
    # i-hexane
    (fx("0.657167"), fx("498.05"), fx("0.26706"),
     fx("2.02382197871"), fx("-0.423550090067"), fx("-1.152810982570"), fx("0.950139001678")),
    # n-hexane
    (fx("0.664064"), fx("507.35"), fx("0.26762"),
     fx("2.17134547773"), fx("-0.232997313405"), fx("-0.267019794036"), fx("0.378629524102")),
    # n-heptane
    (fx("0.688039"), fx("540.15"), fx("0.26312"),
     fx("2.19773533433"), fx("-0.275056764147"), fx("-0.447144095029"), fx("0.493770995799")),
)
# fmt: on
_LIGHTEST, _HEAVIEST = fx("0.35"), fx("0.688")
_KELVIN = fx("273.15")
_POWER = fx("0.35")
_MARGIN_C = fx("1")  # nearer to Tc than this, float32 cannot check a density
_SETTLED_KGM3 = ONE // 10**8
_SLACK_KGM3 = ONE // 10**6  # an end of the range, typed to six places, is within it
_MAX_STEPS = 60


def _saturated(fluid: "Sequence[Fixed]", tau: Fixed, root: Fixed, rest: Fixed) -> Fixed:
    """s/ρc = 1 + (k1·τ^0.35 + k3·τ² + k4·τ³)/(1 + k2·τ^0.65), from τ and those powers."""
    _, _, _, k1, k2, k3, k4 = fluid
    if not tau:
        return ONE
    rise = mul(k1, root) + mul(mul(k3 + mul(k4, tau), tau), tau)
    return ONE + div(rise, ONE + mul(k2, rest))


class Curve:
    """How a mixture of a given ρ60 expands. `band` counts the heavier of its two fluids."""

    def __init__(self, base_kgm3: Fixed) -> None:
        self.base_kgm3, relative, index = base_kgm3, div(base_kgm3, WATER_KGM3), 1
        while _FLUIDS[index][0] < relative:
            index += 1
        self.band = str(index)
        self._light, self._heavy = light, heavy = _FLUIDS[index - 1], _FLUIDS[index]
        self._share = div(relative - light[0], heavy[0] - light[0])
        self.critical_c = light[1] + mul(self._share, heavy[1] - light[1]) - _KELVIN
        self._scale = div(light[2], heavy[2])
        self._at_base = self._mixed(SIXTY_F_C)

    def _mixed(self, temp_c: Fixed) -> Fixed:
        """X = s1/(1 + δ·(s1/(h·s2) − 1)), with both fluids at the mixture's τ."""
        tau = max(0, div(self.critical_c - temp_c, self.critical_c + _KELVIN))
        root = exp(mul(_POWER, log(tau))) if tau else 0
        rest = div(tau, root) if tau else 0
        light = _saturated(self._light, tau, root, rest)
        heavy = _saturated(self._heavy, tau, root, rest)
        return div(light, ONE + mul(self._share, div(light, mul(self._scale, heavy)) - ONE))

    def ctl(self, temp_c: Fixed) -> Fixed:
        """Table 24E."""
        return ONE if temp_c == SIXTY_F_C else div(self._mixed(temp_c), self._at_base)


_LIGHTEST_CURVE = Curve(mul(_LIGHTEST, WATER_KGM3))
_HEAVIEST_CURVE = Curve(mul(_HEAVIEST, WATER_KGM3))


def _lightest_at(temp_c: Fixed) -> Fixed:
    """The least ρ60 that is still a liquid."""
    relative, temp_k = _LIGHTEST, temp_c + _KELVIN
    for light, heavy in zip(_FLUIDS, _FLUIDS[1:]):
        if light[1] - ONE <= temp_k <= heavy[1] + ONE:
            share = div(temp_k - light[1], heavy[1] - light[1])
            if 0 <= share <= ONE:
                relative = max(relative, light[0] + mul(share, heavy[0] - light[0]))
    return mul(relative, WATER_KGM3)


class Lpg(Liquid):
    kind = "lpg"
    coldest_c, hottest_c = fx("-46"), fx("93")
    compressible = False
    curve: Curve

    def __init__(self) -> None:
        self.standard, self.iterations = "api", []

    def density_kgm3(self, temp_c: Fixed, pressure_mpa: Fixed = 0) -> Fixed:
        self.admit(temp_c, pressure_mpa)
        if temp_c > self.curve.critical_c - _MARGIN_C:
            critical = to_text(rounded(self.curve.critical_c, 2))
            raise Refusal("near_critical", value=to_text(rounded(temp_c, 2)), high=critical)
        return super().density_kgm3(temp_c)

    def identify(self, observed: Fixed, temp_c: Fixed, pressure_mpa: Fixed = 0) -> "Job[None]":
        """ρ(T) rises with ρ60, so the Illinois method closes in on it from the range's ends."""

        def excess(curve: Curve) -> Fixed:
            return mul(curve.base_kgm3, curve.ctl(temp_c)) - observed

        self.admit(temp_c, pressure_mpa)
        low = _lightest_at(temp_c)
        lightest = _LIGHTEST_CURVE if low == _LIGHTEST_CURVE.base_kgm3 else Curve(low)
        yield None
        high = _HEAVIEST_CURVE.base_kgm3
        under, over, side = excess(lightest), excess(_HEAVIEST_CURVE), 0
        if under > _SLACK_KGM3 or over < -_SLACK_KGM3:
            require("density_kgm3", observed, observed + under, observed + over)
        curve = lightest if under >= 0 else _HEAVIEST_CURVE
        for _ in range(_MAX_STEPS if under < 0 < over else 0):
            yield None
            base = low - (high - low) * under // (over - under)
            self.iterations.append(base)
            miss = excess(curve := Curve(base))
            if abs(miss) < _SETTLED_KGM3 or high - low < _SETTLED_KGM3:
                break
            if miss < 0:
                low, under, over, side = base, miss, over // 2 if side < 0 else over, -1
            else:
                high, over, under, side = base, miss, under // 2 if side > 0 else under, 1
        yield None
        self._follow(curve)
