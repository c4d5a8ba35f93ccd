"""LPG over arrays: API MPMS 11.2.4."""

from .backend import np, table_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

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
_WATER_KGM3 = 999.016
_HALVINGS = 20  # of the widest band, which leaves float32's own grain
_TAU_FLOOR = 1 / 10**9  # a slope is infinite at the critical point


class Lpgs:
    """Mixtures of two reference fluids each. A band is the index of the heavier fluid."""

    def __init__(self, bands: "Sequence[int]") -> None:
        self._light = table_of([_FLUIDS[band - 1] for band in bands])
        self._heavy = table_of([_FLUIDS[band] for band in bands])
        self._scale = self._light[2] / self._heavy[2]

    def settle(self, base: "Array") -> None:
        """Take these densities at 60 °F."""
        light, heavy = self._light, self._heavy
        self.base = base
        self._share = (base / _WATER_KGM3 - light[0]) / (heavy[0] - light[0])
        self._critical_k = self._share * (heavy[1] - light[1]) + light[1]
        self._at_base = self._volume(_SIXTY_F_C)

    def fit(self, observed: "Array", temps: "Array") -> None:
        """ρ(T) has a cusp at Tc, so the search uses no slopes: it halves each band."""
        low = self._light[0] * _WATER_KGM3
        span = self._heavy[0] * _WATER_KGM3 - low
        for _ in range(_HALVINGS):
            span = span / 2
            self.settle(low + span)
            # Beyond its critical point a mixture counts as too light.
            excess = np.minimum(self.densities(temps) - observed, self._tau(temps))
            low = low + span * (excess < 0)
        self.settle(low + span / 2)

    def densities(self, temps: "Array", pressures: "Array" = None) -> "Array":
        return self.base * self._at_base / self._volume(temps)

    def _tau(self, temps: "Array") -> "Array":
        return (self._critical_k - 273.15 - temps) / self._critical_k

    def _volume(self, temps: "Array") -> "Array":
        """The standard's 1/X, which is (1 − δ)/s1 + δ/(h·s2)."""
        tau = np.maximum(self._tau(temps), 0.0)
        root, rest, square = tau**0.35, tau**0.65, tau * tau
        light, heavy = [
            (root * k1 + (tau * k4 + k3) * square) / (rest * k2 + 1) + 1
            for _, _, _, k1, k2, k3, k4 in (self._light, self._heavy)
        ]
        return (1 - self._share) / light + self._share / (heavy * self._scale)

    def slopes(self, temps: "Array") -> "tuple[Array, Array]":
        """The derivatives of ln(1/X): by the temperature, which is β, and by the base density."""
        tau = np.maximum(self._tau(temps), _TAU_FLOOR)
        light, light_slope = _saturated(self._light, tau)
        heavy, heavy_slope = _saturated(self._heavy, tau)
        light_part, heavy_part = (1 - self._share) / light, self._share / (heavy * self._scale)
        volume = light_part + heavy_part
        beta = (light_part * light_slope + heavy_part * heavy_slope) / volume / self._critical_k
        by_share = (1 / (heavy * self._scale) - 1 / light) / volume
        by_share = by_share - beta * (1 - tau) * (self._heavy[1] - self._light[1])
        return beta, by_share / (self._heavy[0] - self._light[0]) / _WATER_KGM3

    def growth(self, temps: "Array") -> "Array":
        """The derivative of ln ρ(t) by the base density."""
        return 1 / self.base + self.slopes(_SIXTY_F_C)[1] - self.slopes(temps)[1]


def _saturated(fluid: "Sequence[Array]", tau: "Array") -> "tuple[Array, Array]":
    """A reference fluid's s/ρc, and the derivative of its logarithm by τ."""
    _, _, _, k1, k2, k3, k4 = fluid
    root, rest = tau**0.35, tau**0.65
    rise, under = root * k1 + (tau * k4 + k3) * tau * tau, rest * k2 + 1
    rise_slope = k1 * 0.35 / rest + (tau * k4 * 3 + k3 * 2) * tau
    density = rise / under + 1
    return density, (rise_slope - rise / under * k2 * 0.65 / root) / under / density


def of_base(base: "Array") -> Lpgs:
    """The mixtures that have these densities at 60 °F."""
    lighter = [[f for f in _FLUIDS[:-1] if f[0] * _WATER_KGM3 < rho] for rho in base.tolist()]
    mixtures = Lpgs([max(1, len(fluids)) for fluids in lighter])
    mixtures.settle(base)
    return mixtures
