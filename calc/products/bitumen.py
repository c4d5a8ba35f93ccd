"""Bitumen, but not its emulsions: ASTM D4311 §4.2 and table 1, in fixed point."""

from ..fixed import ONE, Fixed, div, fx, mul, require
from ..liquids.density import Liquid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import Job


# Column: CTL's terms, for a temperature in hundreds of °C.
_COLUMNS = {
    "A": (fx("1.0094684142"), fx("-0.0633413410744"), fx("0.00145710416212")),
    "B": (fx("1.0108020095"), fx("-0.072343515319"), fx("0.0021996598346")),
}
_LIGHTEST, _DIVIDE, _HEAVIEST = fx("850"), fx("966"), fx("1300")  # the standard has no upper end
_SLACK_KGM3 = fx("0.0001")


class Curve:
    def __init__(self, base_kgm3: Fixed) -> None:
        self.base_kgm3 = base_kgm3
        self.band = "A" if base_kgm3 >= _DIVIDE else "B"

    def ctl(self, temp_c: Fixed) -> Fixed:
        if temp_c == 15 * ONE:  # the base, which the polynomials miss by up to 3e-8
            return ONE
        constant, linear, square = _COLUMNS[self.band]
        return constant + mul(linear + mul(square, temp_c) // 100, temp_c) // 100


class Bitumen(Liquid):
    kind = "bitumen"
    coldest_c, hottest_c = fx("-25"), fx("275")
    compressible = False

    def __init__(self) -> None:
        self.standard, self.iterations = "api", []

    def identify(self, observed: Fixed, temp_c: Fixed, pressure_mpa: Fixed = 0) -> "Job[None]":
        self.admit(temp_c, pressure_mpa)
        self._follow(Curve(self._solve(observed, temp_c)))
        yield None

    def _solve(self, observed: Fixed, temp_c: Fixed) -> Fixed:
        """The standard starts from ρ15, so this inverse is our own. Above 15 °C the columns leave
        a gap, which is 1.5 % wide at 200 °C; a density in it gets the ρ15 of the divide."""
        heavy, light = Curve(_DIVIDE).ctl(temp_c), Curve(_LIGHTEST).ctl(temp_c)
        require("density_kgm3", observed, mul(_LIGHTEST, light), mul(_HEAVIEST, heavy))
        base = div(observed, heavy)
        if base >= _DIVIDE:
            return base
        base = div(observed, light)
        self.in_gap = base > _DIVIDE + _SLACK_KGM3
        return min(base, _DIVIDE)


def column_errors_pct(
    liquid: Liquid, temp_c: Fixed, sample_c: Fixed, error_kgm3: Fixed
) -> tuple[Fixed, Fixed] | None:
    """None if the column is known. Otherwise what the other column would change, in per cent.

    For the mass that is 100·|1 − (B(t)/B(ts))/(A(t)/A(ts))|, and for a standard volume
    100·|1 − B(t)/A(t)|. The column is unknown if ρ15 is within the sample's error of the divide.
    """
    if abs(liquid.rho15 - _DIVIDE) > error_kgm3:
        return None
    heavy, light = Curve(_DIVIDE), Curve(_LIGHTEST)
    in_tank, in_sample = [div(light.ctl(at_c), heavy.ctl(at_c)) for at_c in (temp_c, sample_c)]
    return 100 * abs(ONE - div(in_tank, in_sample)), 100 * abs(ONE - in_tank)
