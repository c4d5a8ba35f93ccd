"""Bitumen over arrays: ASTM D4311."""

from .backend import np, within
from .oils import columns

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..types import Array


# Column: lowest and highest ρ15, then CTL's terms.
_BITUMENS = {
    "A": (966, 1300, 1.0094684142, -6.33413410744e-4, 1.45710416212e-7),
    "B": (850, 966, 1.0108020095, -7.2343515319e-4, 2.1996598346e-7),
}


class Bitumens:
    """Bitumens that are each held within the limits of a column of the standard's table."""

    def __init__(self, bands: "Sequence[str]") -> None:
        self._low, self._high, *self._terms = columns(_BITUMENS, bands)

    def settle(self, base: "Array") -> None:
        self.base = within(base, self._low, self._high)

    def fit(self, observed: "Array", temps: "Array") -> None:
        """A density in the gap is held at the divide, but not one that column B can give."""
        constant, linear, square = _BITUMENS["B"][2:]
        by_b = observed / ((temps * square + linear) * temps + constant)
        self.base = within(observed / self._ctl(temps), np.minimum(self._low, by_b), self._high)

    def _ctl(self, temps: "Array") -> "Array":
        constant, linear, square = self._terms
        return (square * temps + linear) * temps + constant

    def densities(self, temps: "Array", pressures: "Array" = None) -> "Array":
        return self.base * self._ctl(temps)


def column_errors_pct(temps: "Array", sample_temps: "Array") -> "tuple[Array, Array]":
    """What column B in place of A does to a mass, and to a standard volume."""
    heavy, light = _BITUMENS["A"][2:], _BITUMENS["B"][2:]
    in_tank, in_sample = [
        ((at * (heavy[2] - light[2]) + (heavy[1] - light[1])) * at + (heavy[0] - light[0]))
        / ((at * heavy[2] + heavy[1]) * at + heavy[0])
        for at in (temps, sample_temps)
    ]
    return abs((in_tank - in_sample) / (1 - in_sample)) * 100, abs(in_tank) * 100
