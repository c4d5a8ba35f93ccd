"""ГОСТ 26976-86: the dynamic volume-mass method, and net mass."""

from .. import bounds, crosscheck, inputs
from ..arrays.backend import column, records
from ..bounds import Floats, rss
from ..fields import Number
from ..fixed import ONE, div, fx, mul
from . import gost, gost_ballast
from .method import Method

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import Array, Quantity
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
    return crosscheck.check(result, lambda: _dynamic_twin(given))


def _dynamic_twin(given: "DynamicInputs") -> dict[str, float]:
    def get(name: "Quantity") -> "Array":
        return column([given], name)

    volume = get("volume_m3") * (get("beta_perc") * (get("density_temp_c") - get("temp_c")) + 1)
    squeeze = get("gamma_permpa") * (get("pressure_mpa") - get("density_pressure_mpa")) + 1
    found = {"gross_kg": volume * get("density_kgm3") * squeeze}
    if given["ballast"] == "yes":
        ballast, clean = gost_ballast.twin(given)
        found["net_kg"] = found["gross_kg"] * clean - volume * ballast
    return records(found)[0]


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

    def twin() -> dict[str, float]:
        ballast, clean = gost_ballast.twin(given)
        oil = 1 - ballast / column([given], "density_kgm3")
        return records({"net_kg": column([given], "gross_kg") * oil * clean})[0]

    return crosscheck.check(result, twin)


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
