"""ГОСТ 26976-86: the dynamic volume-mass method, and net mass."""

from .. import crosscheck
from ..accuracy import bounds
from ..accuracy.bounds import Floats, rss
from ..arrays.methods import gost as array_path
from ..fixed import ONE, div, fx, mul
from ..forms import inputs
from ..forms.fields import Number
from . import gost, gost_ballast
from .method import Method

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .types import DynamicInputs, GostResult, NetInputs


_CRUDE_GROSS_LIMIT_PCT = fx("0.25")
_CRUDE_NET_LIMIT_PCT = fx("0.35")


def dynamic(given: "DynamicInputs") -> "GostResult":
    """Formulas 1 and 2; with ballast, 9 and 11."""
    known = Floats(given)
    heat = ONE + mul(given["beta_perc"], given["density_temp_c"] - given["temp_c"])
    squeeze = ONE + mul(
        given["gamma_permpa"], given["pressure_mpa"] - given["density_pressure_mpa"]
    )
    volume_m3 = mul(given["volume_m3"], heat)
    gross_kg = mul(mul(volume_m3, given["density_kgm3"]), squeeze)
    result: GostResult = {"ctl": heat, "cpl": squeeze, "gross_kg": gross_kg, "conditions": []}
    common = rss(known["volume_error_pct"], gost.thermal_pct(given, given))
    density_pct = 100 * known["density_error_kgm3"] / known["density_kgm3"]
    gost.bound(result, "gross_error_pct", given, common, density_pct)
    if given["ballast"] == "yes":
        result["net_kg"] = gost_ballast.net_kg(given, gross_kg, volume_m3)
        gost.bound(result, "net_error_pct", given, common, gost_ballast.oil_pct(given))
    if given["goods"] == "crude":
        bounds.judge(result, {"gross": _CRUDE_GROSS_LIMIT_PCT, "net": _CRUDE_NET_LIMIT_PCT})
    else:
        gost.judge(result, given, gross_kg)
    return crosscheck.check_all(result, lambda: array_path.dynamic(given, result))


def net(given: "NetInputs") -> "GostResult":
    """Formulas 10 and 12. In 12 the whole fraction is multiplied by 100², and Δm is squared."""
    known = Floats(given)
    share = div(gost_ballast.in_kgm3(given), given["density_kgm3"])
    net_kg = mul(mul(given["gross_kg"], ONE - share), ONE - given["solids_pct"] // 200)
    result: GostResult = {"ballast_pct": 100 * share, "net_kg": net_kg, "conditions": []}
    error_kgm3 = rss(share / 1e12 * known["density_error_kgm3"], gost_ballast.error_kgm3(known))
    oil_pct = 100 * error_kgm3 / known["density_kgm3"] / (1 - share / 1e12)
    gost.bound(result, "net_error_pct", given, known["gross_error_pct"], oil_pct)
    gost.judge(result, given, net_kg)
    return crosscheck.check_all(result, lambda: array_path.net(given, result))


DYNAMIC = Method(
    (
        gost.GOODS,
        Number("volume_m3", "0.001", "10000000"),
        gost.temperature("temp_c"),
        Number("pressure_mpa", "0", "20", "0"),
        inputs.density("density_kgm3"),
        gost.temperature("density_temp_c"),
        Number("density_pressure_mpa", "0", "20", "0"),
        gost.BETA,
        Number("gamma_permpa", "0", "0.005"),
        inputs.percent("volume_error_pct", "0.15"),
        Number("density_error_kgm3", "0", "20", "0.5"),
    )
    + gost.THERMOMETERS
    + (gost.COMPUTER_ERROR,)
    + gost_ballast.OPTIONAL_FIELDS,
    dynamic,
    """
    ctl 1 + β·δt
    cpl 1 + γ·δP
    *gross_kg m = V·ρ·(1 + β·δt)·(1 + γ·δP)
    *net_kg m·(1 − ω/200) − V·(1 + β·δt)·(φ·ρw/100 + ωs)
    *gross_error_pct
    gross_limit_pct
    net_error_pct
    net_limit_pct
    """,
)
NET = Method(
    (
        gost.GOODS,
        Number("gross_kg", "1", "10000000000"),
        inputs.percent("gross_error_pct"),
        inputs.density("density_kgm3"),
        Number("density_error_kgm3", "0", "20"),
    )
    + gost_ballast.fields(())
    + (gost.COMPUTER_ERROR,),
    net,
    """
    ballast_pct B = (φ·ρw + 100·ωs)/ρ
    *net_kg m·(1 − B/100)·(1 − ω/200)
    *net_error_pct
    net_limit_pct
    """,
)
