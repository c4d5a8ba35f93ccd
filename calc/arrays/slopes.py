"""β and G over arrays, for the liquids that have a curve of their own.

The integer path takes a slope over a step of 0.01, which float32 cannot resolve. So this path
finds the slope at both ends of that step, and accepts the integer path's only between the two.
"""

from ..cast import cast
from .backend import np, within

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import Array, Reduced
    from .lpg import Lpgs


_STEP, _MARGIN = 1 / 100, 1 / 500  # in °C or kg/m³
_SMOOTH_C = 3  # the other curves are smooth enough for a difference this wide


def _between(theirs: "Array", one: "Array", other: "Array") -> "Array":
    return within(theirs, np.minimum(one, other), np.maximum(one, other))


def beta_perc(kind: str, liquids: "Reduced", temps: "Array", theirs: "Array") -> "Array":
    """−(dρ/dt)/ρ."""
    if kind == "lpg":
        slopes = cast("Lpgs", liquids).slopes
        return _between(theirs, slopes(temps - _STEP - _MARGIN)[0], slopes(temps + _MARGIN)[0])
    fall = liquids.densities(temps - _SMOOTH_C) - liquids.densities(temps + _SMOOTH_C)
    return fall / liquids.densities(temps) / (2 * _SMOOTH_C)


def gain(
    kind: str, liquids: "Reduced", temps: "Array", sample_temps: "Array", theirs: "Array"
) -> "Array":
    """The share by which the density in the tank moves, over the share by which the sample does."""
    if kind != "lpg":
        return temps * 0 + 1
    from .lpg import of_base

    ends = of_base(liquids.base - _MARGIN), of_base(liquids.base + _STEP + _MARGIN)
    one, other = [end.growth(temps) / end.growth(sample_temps) for end in ends]
    return _between(theirs, one, other)
