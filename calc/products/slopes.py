"""How these liquids answer to temperature and to their sample, from their own curves.

Table Г.1 and VEKTOR's G are for oil: propane expands three times as much as they say.
"""

from ..fixed import ONE, Fixed, mul

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..liquids.density import Liquid


_STEP = ONE // 100  # in °C or kg/m³, and always away from the critical point


def beta_perc(liquid: "Liquid", temp_c: Fixed) -> float:
    """−(dρ/dt)/ρ."""
    if liquid.kind == "bitumen" and 15 * ONE in (temp_c, temp_c - _STEP):
        temp_c -= 2 * _STEP  # at 15 °C its CTL is set to one, which is off the curve
    here = liquid.curve.ctl(temp_c)
    return (liquid.curve.ctl(temp_c - _STEP) - here) * (ONE // _STEP) / here


def gain(liquid: "Liquid", temp_c: Fixed, sample_c: Fixed) -> float:
    """The share by which the density at `temp_c` moves, over the share by which the sample does."""
    if liquid.kind != "lpg":
        return 1
    from .lpg import Curve

    curve, next_curve = liquid.curve, Curve(liquid.curve.base_kgm3 + _STEP)
    moved = []
    for at_c in (temp_c, sample_c):
        own = mul(curve.base_kgm3, curve.ctl(at_c))
        moved.append((mul(next_curve.base_kgm3, next_curve.ctl(at_c)) - own) / own)
    return moved[0] / moved[1]
