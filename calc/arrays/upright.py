"""The shell and the floating roof over arrays, for stocks that have them set alike."""

from . import gravity
from .backend import column, np

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..stock import Stock
    from ..types import Array


def _rounded(own: "Array", theirs: "Array", step: float) -> "Array":
    """float32 cannot tell which way a tie goes. So take the integer path's rounding, as far as
    it lies within half a step of our own figure."""
    return np.minimum(np.maximum(theirs, own - step / 2), own + step / 2)


def shell_factors(stocks: "Sequence[Stock]", temps: "Array") -> "Array":
    given, results = [s.given for s in stocks], [s.result for s in stocks]
    if given[0]["shell"] == "bare":
        own = (temps * 7 + column(given, "air_temp_c")) / 8
        temps = _rounded(own, column(results, "wall_temp_c"), 1)
    rise = temps - column(given, "calibration_temp_c")
    linear = column(given, "shell_alpha_ppm") * 1e-6 * rise + 1
    return _rounded(linear * linear, column(results, "wall_factor"), 1 / 10**5)


def roof_volumes(stocks: "Sequence[Stock]", in_tank: "Array", rho15: "Array") -> "Array":
    given = [stock.given for stock in stocks]
    if given[0]["pontoon"] == "not_deducted":
        return column(given, "roof_air_kg") * rho15 / (gravity.in_air(rho15) * in_tank) * -1
    shown = column([stock.result for stock in stocks], "tank_gravity_api")
    api = _rounded(gravity.to_api(in_tank), shown, 1 / 10)
    return (column(given, "table_gravity_api") - api) * column(given, "per_api_m3")
