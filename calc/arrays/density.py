"""Density reduction over arrays, by Newton's method, sound in float32."""

from .backend import np, table_of, vector

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence

    from ..density import Liquid
    from ..types import Array, Reduced


# Band: lowest and highest base density, K0, K1, K2.
_BANDS: dict[str, dict[str, tuple[float, ...]]] = {
    "r50": {
        "crude": (611.2, 1163.8, 613.9723, 0, 0),
        "gasoline": (611.2, 770.9, 346.4228, 0.43884, 0),
        "transition": (770.9, 788.0, 2690.7440, 0, -0.0033762),
        "jet": (788.0, 838.7, 594.5418, 0, 0),
        "fuel": (838.7, 1163.9, 186.9696, 0.4862, 0),
        "mazut": (838.7, 1163.9, 186.9696, 0.48618, 0),
        "lube": (801.3, 1163.9, 0, 0.6278, 0),
    },
    "api": {
        "crude": (610.6, 1163.5, 341.0957, 0, 0),
        "gasoline": (610.6, 770.3520, 192.4571, 0.2438, 0),
        "transition": (770.3520, 787.5195, 1489.0670, 0, -0.00186840),
        "jet": (787.5195, 838.3127, 330.3010, 0, 0),
        "fuel": (838.3127, 1163.5, 103.8720, 0.2701, 0),
        "lube": (800.9, 1163.5, 0, 0.34878, 0),
        "special": (610.6, 1163.5, 0, 0, 0),
    },
}
_ITS68 = (-3.536296, 7.438081, -1.871251, -4.089591, 1.269056, 1.080760, -0.267408, -0.148759)
_DELTA60 = 0.01374979547
_GLASS: dict[str, tuple[float, ...]] = {
    "meter": (0, 0, 0),
    "hydrometer15": (15.0, 0.000023, 0.00000002),
    "hydrometer20": (20.0, 0.000025, 0),
}
_MAX_STEPS = 12
_SETTLED_KGM3 = 1 / 32  # Newton's error after a step this small is far below float32's grain


def columns(table: "Mapping[str, Sequence[float]]", keys: "Sequence[str]") -> "Array":
    """One array for each column of the chosen rows, or plain numbers if all are one row."""
    if len(set(keys)) == 1:
        return [float(number) for number in table[keys[0]]]
    return table_of([table[key] for key in keys])


def glass_corrected(readings: "Array", temps: "Array", instruments: "Sequence[str]") -> "Array":
    if set(instruments) == {"meter"}:
        return readings
    graduated, linear, square = columns(_GLASS, instruments)
    rise = temps - graduated
    return readings - readings * rise * (rise * square + linear)


def _is_zero(column: "Array") -> bool:
    return isinstance(column, float) and not column


class State:
    """Temperatures and pressures, in the terms that one standard's formulas use."""

    def __init__(self, standard: str, temps: "Array", pressures: "Array" = None) -> None:
        self.squeeze: Array = None
        if standard == "r50":
            self.rise = self.bend = temps - 15.0
            if pressures is not None:
                self.squeeze = pressures * 1e-3
                self.offset = temps * 0.00021592 - 1.62080
                self.softness = temps * 4209.2 + 870960.0
            return
        tau = temps / 630.0
        shift = 0
        for coefficient in _ITS68:
            shift = tau * (shift + coefficient)
        fahrenheit = (temps - shift) * 1.8 + 32.0
        self.rise = fahrenheit - 60.0068749
        self.bend = self.rise + _DELTA60
        if pressures is not None:
            self.squeeze = pressures * (1e-5 / 0.006894757)
            self.offset = fahrenheit * 0.00013427 - 1.9947
            self.softness = fahrenheit * 2326.0 + 793920.0


class Liquids:
    """Liquids of one standard, each held within the limits of its band."""

    def __init__(
        self, standard: str, bands: "Sequence[str]", base: "Array", alphas: "Array" = None
    ) -> None:
        self.standard = standard
        self._low, self._high, self._k0, self._k1, self._k2 = columns(_BANDS[standard], bands)
        if alphas is not None:
            self._k2 = alphas / 1.8
        self._settle(base)

    def _settle(self, base: "Array") -> None:
        self.base = rho = np.minimum(np.maximum(base, self._low), self._high)
        if self.standard == "api":
            # Г.13 to first order in A, which is about 4e-6: exp(A) − 1 is noise in float32.
            rho = rho + rho * ((self._k0 / rho + self._k1) / rho + self._k2) * (_DELTA60 / 2)
        self._square = rho * rho
        self._inverse_square_term = self._k0 / self._square
        self._falling_terms = self._beta = self._inverse_square_term
        if not _is_zero(self._k1):
            self._falling_terms = self._beta = self._inverse_square_term + self._k1 / rho
        if not _is_zero(self._k2):
            self._beta = self._falling_terms + self._k2

    def _factor(self, state: State, with_slope: bool = False) -> "tuple[Array, Array]":
        """CTL·CPL; and if it is wanted, the derivative of ln(ρ·CTL·CPL) by ln ρ.

        Much is done in place: on a full heap, finding room for an array takes longer than its sums.
        """
        bend = self._beta * state.bend
        bend *= -0.8
        bend -= 1
        factor, slope = np.exp(self._beta * state.rise * bend), None
        if with_slope:
            slope = bend * -2
            slope -= 1
            slope *= state.rise
            slope *= self._inverse_square_term + self._falling_terms
            slope += 1
        if state.squeeze is None:
            return factor, slope
        power = state.softness / self._square
        cpl = 1 / (1 - state.squeeze * np.exp(state.offset + power))
        if with_slope:
            power *= 2
            slope -= (cpl - 1) * power
        return factor * cpl, slope

    def fit(self, observed: "Array", state: State) -> None:
        """Move the base densities until they give the observed ones."""
        for _ in range(_MAX_STEPS):
            before = self.base
            factor, slope = self._factor(state, True)
            self._settle(before + (observed / factor - before) / slope)
            if np.max(abs(self.base - before)) < _SETTLED_KGM3:
                return

    def densities(self, temps: "Array", pressures: "Array" = None) -> "Array":
        """`temps` is an array or one number for all."""
        return self.base * self._factor(State(self.standard, temps, pressures))[0]


def reduce(
    twins: "Sequence[Liquid]", observed: "Array", temps: "Array", pressures: "Array" = None
) -> "Reduced":
    """Reduce observed densities of one standard and kind, in the bands their integer twins chose.

    β jumps at a band limit, by up to 0.011 % of density, and float32 cannot tell which side
    of the limit a liquid is on. So the side is given; a wrong one ends clamped, and disagrees.
    """
    standard, kind = twins[0].standard, twins[0].kind
    if not twins[0].compressible:
        from .products import Bitumens, Lpgs

        special = Lpgs(twins) if kind == "lpg" else Bitumens(twins)
        special.fit(observed, temps)
        return special
    solved = [twin.solved_band for twin in twins]
    alphas = vector([twin.alpha_perc for twin in twins]) if kind else None
    liquids = Liquids(standard, solved, observed, alphas)
    liquids.fit(observed, State(standard, temps, pressures))
    final = [twin.curve.band for twin in twins]
    return liquids if final == solved else of_base(twins, liquids.base)


def of_base(twins: "Sequence[Liquid]", base: "Array") -> "Reduced":
    """Liquids that `reduce` has found before."""
    standard, kind = twins[0].standard, twins[0].kind
    if not twins[0].compressible:
        from .products import Bitumens, Lpgs

        special = Lpgs(twins) if kind == "lpg" else Bitumens(twins)
        special.settle(base)
        return special
    alphas = vector([twin.alpha_perc for twin in twins]) if kind else None
    return Liquids(standard, [twin.curve.band for twin in twins], base, alphas)
