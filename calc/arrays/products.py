"""LPG and bitumen over arrays."""

from .backend import floats, np, table_of
from .density import columns

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..density import Liquid
    from ..types import Array


# Relative density at 60 °F, Tc in K, Zc; then k1 to k4.
# fmt: off
_FLUIDS = (
    (0.325022, 298.11, 0.27998, 2.54616855327, -0.058244177754, 0.803398090807, -0.745720314137),
    (0.355994, 305.33, 0.28220, 1.89113042610, -0.370305782347, -0.544867288720, 0.337876634952),
    (0.429277, 333.67, 0.28060, 2.20970078464, -0.294253708172, -0.405754420098, 0.319443433421),
    (0.470381, 352.46, 0.27930, 2.25341981320, -0.266542138024, -0.372756711655, 0.384734185665),
    (0.507025, 369.78, 0.27626, 1.96568366933, -0.327662435541, -0.417979702538, 0.303271602831),
    (0.562827, 407.85, 0.28326, 2.04748034410, -0.289734363425, -0.330345036434, 0.291757103132),
    (0.584127, 425.16, 0.27536, 2.03734743118, -0.299059145695, -0.418883095671, 0.380367738748),
    (0.624285, 460.44, 0.27026, 2.06541640707, -0.238366208840, -0.161440492247, 0.258681568613),
    (0.631054, 469.65, 0.27235, 2.11263474494, -0.261269413560, -0.291923445075, 0.308344290017),
    (0.657167, 498.05, 0.26706, 2.02382197871, -0.423550090067, -1.152810982570, 0.950139001678),
    (0.664064, 507.35, 0.26762, 2.17134547773, -0.232997313405, -0.267019794036, 0.378629524102),
    (0.688039, 540.15, 0.26312, 2.19773533433, -0.275056764147, -0.447144095029, 0.493770995799),
)
# fmt: on
_SIXTY_F_C = 140 / 9
_PARTS, _ROUNDS = 20, 2
_REACH = 1 / 4096  # of ρ60, either way: five times the cross-check's limit
# Column: lowest and highest ρ15, then CTL's terms.
_BITUMENS = {
    "A": (966, 1300, 1.0094684142, -6.33413410744e-4, 1.45710416212e-7),
    "B": (850, 966, 1.0108020095, -7.2343515319e-4, 2.1996598346e-7),
}


class Lpgs:
    """ρ(T) has a cusp at Tc, so the search has no slopes: it cuts a span into parts, all tried at
    once, and then the part that holds the answer. It looks only near the integer path's ρ60, so a
    wrong one leaves it at the end of its reach, where it disagrees."""

    _light: "Array"  # a row of _FLUIDS, or its columns for several liquids
    _heavy: "Array"

    def __init__(self, twins: "Sequence[Liquid]") -> None:
        self._twins = twins

    def fit(self, observed: "Array", temps: "Array") -> None:
        found = []
        for twin, density, temp in zip(self._twins, observed.tolist(), temps.tolist()):
            band = int(twin.curve.band)
            self._light, self._heavy = _FLUIDS[band - 1], _FLUIDS[band]
            found.append(self._search(twin.curve.base_kgm3 / 1e12, density, temp))
        self.settle(floats(found))

    def settle(self, base: "Array") -> None:
        bands = [int(twin.curve.band) for twin in self._twins]
        self._light, self._heavy = [
            table_of([_FLUIDS[band - n] for band in bands])
            if len(set(bands)) > 1
            else _FLUIDS[bands[0] - n]
            for n in (1, 0)
        ]
        self._mix(base)

    def _search(self, base: float, observed: float, temp_c: float) -> float:
        low, span = base - base * _REACH, 2 * base * _REACH
        for _ in range(_ROUNDS):
            span /= _PARTS
            self._mix(floats(range(1, _PARTS)) * span + low)
            # Beyond its critical point a mixture counts as too light.
            excess = np.minimum(self.densities(temp_c) - observed, self._tau(temp_c))
            low += span * sum((excess < 0).tolist())
        return low + span / 2

    def _mix(self, base: "Array") -> None:
        light, heavy = self._light, self._heavy
        self.base, self._scale = base, light[2] / heavy[2]
        self._share = (base / 999.016 - light[0]) / (heavy[0] - light[0])
        self._critical_k = self._share * (heavy[1] - light[1]) + light[1]
        self._at_base = self._mixed(_SIXTY_F_C)

    def _tau(self, temps: "Array") -> "Array":
        return (self._critical_k - 273.15 - temps) / self._critical_k

    def _mixed(self, temps: "Array") -> "Array":
        tau = np.maximum(self._tau(temps), 0.0)
        root, rest, square = tau**0.35, tau**0.65, tau * tau
        light, heavy = [
            (root * k1 + (tau * k4 + k3) * square) / (rest * k2 + 1) + 1
            for _, _, _, k1, k2, k3, k4 in (self._light, self._heavy)
        ]
        return light / ((light / (heavy * self._scale) - 1) * self._share + 1)

    def densities(self, temps: "Array", pressures: "Array" = None) -> "Array":
        return self._mixed(temps) * self.base / self._at_base


class Bitumens:
    """Each is held within the limits of the column that its integer twin chose."""

    def __init__(self, twins: "Sequence[Liquid]") -> None:
        bands = [twin.curve.band for twin in twins]
        self._low, self._high, *self._terms = columns(_BITUMENS, bands)

    def fit(self, observed: "Array", temps: "Array") -> None:
        self.settle(observed / self._ctl(temps))

    def settle(self, base: "Array") -> None:
        self.base = np.minimum(np.maximum(base, self._low), self._high)

    def _ctl(self, temps: "Array") -> "Array":
        constant, linear, square = self._terms
        return (square * temps + linear) * temps + constant

    def densities(self, temps: "Array", pressures: "Array" = None) -> "Array":
        return self.base * self._ctl(temps)
