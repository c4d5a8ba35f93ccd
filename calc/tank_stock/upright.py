"""The shell and the floating roof of an upright cylinder, by API MPMS 12.1.1."""

from ..fixed import ONE, Fixed, div, mul, ratio, rounded
from ..forms.fields import need
from ..liquids import gravity
from ..refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import StockResult, TankConstants, TankInputs


ROOFS = ("deducted", "not_deducted")  # whether the table has the roof taken off already


def require_upright(given: "TankConstants") -> None:
    if given["pontoon"] in ROOFS and given["shape"] != "vertical":
        raise Refusal("upright_only", name="pontoon")


def shell_factor(given: "TankInputs", temp_c: Fixed, result: "StockResult") -> Fixed:
    """CTSh, to five places. A bare shell is at (7·tliquid + tair)/8, to a whole degree.

    The shell's temperature is added to `result`.
    """
    if given["shell"] == "bare":
        temp_c = ratio(7 * temp_c + need(given, "air_temp_c"), 8 * ONE) * ONE
    result["wall_temp_c"] = temp_c
    rise_c = temp_c - given["calibration_temp_c"]
    linear = ONE + mul(given["shell_alpha_ppm"], rise_c) // 1_000_000
    return rounded(mul(linear, linear), 5)


def roof_m3(given: "TankConstants", result: "StockResult") -> tuple[Fixed, Fixed]:
    """The roof's adjustment FRA, and the whole volume that the roof displaces.

    If the adjustment goes by the API gravity in the tank, that is added to `result`.
    """
    rho_tank, rho15 = result["rho_tank"], result["rho15"]
    if given["pontoon"] == "deducted":
        result["tank_gravity_api"] = api = rounded(gravity.to_api(rho_tank), 1)
        per_share = api + gravity.API_ZERO  # °API, for a change of the density by its whole
        step_m3 = given["per_api_m3"]
        return mul(given["table_gravity_api"] - api, step_m3), mul(per_share, step_m3)
    displaced = div(mul(given["roof_air_kg"], rho15), mul(gravity.in_air_kgm3(rho15), rho_tank))
    return -displaced, displaced
