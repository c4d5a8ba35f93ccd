"""The density of oil and its products over arrays, by Newton's method, sound in float32."""

from .backend import np, table_of, within

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence

    from ..types import Array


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
        self.base = rho = within(base, self._low, self._high)
        if self.standard == "api":
            # Г.13 to first order in A, which is about 4e-6: exp(A) − 1 is noise in float32.
            rho = rho + rho * ((self._k0 / rho + self._k1) / rho + self._k2) * (_DELTA60 / 2)
        self._square = rho * rho
        inverse_square, inverse = self._k0 / self._square, self._k1 / rho
        self._beta = inverse_square + inverse + self._k2
        self._beta_fall = inverse_square * 2 + inverse  # −dβ/d ln ρ

    def _compression(self, state: State) -> "Array":
        """γ·P, or None if the state has no pressure."""
        if state.squeeze is None:
            return None
        return np.exp(state.softness / self._square + state.offset) * state.squeeze

    def _factor(self, state: State, compression: "Array") -> "Array":
        """CTL·CPL."""
        ctl = np.exp(self._beta * state.rise * (self._beta * state.bend * -0.8 - 1))
        return ctl if compression is None else ctl / (1 - compression)

    def _slope(self, state: State, compression: "Array") -> "Array":
        """The derivative of ln(ρ·CTL·CPL) by ln ρ."""
        slope = self._beta_fall * state.rise * (self._beta * state.bend * (8 / 5) + 1) + 1
        if compression is None:
            return slope
        return slope - compression / (1 - compression) * state.softness / self._square * 2

    def fit(self, observed: "Array", state: State) -> None:
        """Move the base densities until they give the observed ones."""
        for _ in range(_MAX_STEPS):
            before, compression = self.base, self._compression(state)
            gap = observed / self._factor(state, compression) - before
            self._settle(before + gap / self._slope(state, compression))
            if np.max(abs(self.base - before)) < _SETTLED_KGM3:
                return

    def densities(self, temps: "Array", pressures: "Array" = None) -> "Array":
        """`temps` is an array or one number for all."""
        state = State(self.standard, temps, pressures)
        return self.base * self._factor(state, self._compression(state))

    def beta_perc(self) -> "Array":
        """The coefficient of expansion at the base temperature. API states it per °F."""
        return self._beta * 1.8 if self.standard == "api" else self._beta

    def gamma_permpa(self, temps: "Array") -> "Array":
        return self._compression(State(self.standard, temps, 1))
