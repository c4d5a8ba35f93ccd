"""ГОСТ 26976-86: the dynamic volume-mass method, and net mass."""

from .. import bounds, crosscheck, inputs
from ..arrays.backend import column, records
from ..bounds import Floats, rss
from ..fields import Choice, Number
from ..fixed import ONE, Fixed, div, fx, mul
from ..refusal import Refusal
from . import gost
from .method import Method

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..fields import Field
    from ..types import Array, Quantity
    from .types import DynamicInputs, GostResult, NetInputs, OilWithBallast


_CRUDE_GROSS_LIMIT_PCT = fx("0.25")
_CRUDE_NET_LIMIT_PCT = fx("0.35")


def _ballast_kgm3(given: "OilWithBallast") -> Fixed:
    """Water and salts in a cubic metre. Real oil is nowhere near half ballast."""
    ballast = (
        mul(given["water_volume_pct"], given["water_density_kgm3"]) // 100 + given["salts_kgm3"]
    )
    if 2 * ballast >= given["density_kgm3"]:
        raise Refusal("ballast_too_high")
    return ballast


def _ballast_error_kgm3(known: Floats) -> float:
    """Formula 11 prints φв where its error is meant."""
    return rss(
        known["water_volume_pct"] / 100 * known["water_density_error_kgm3"],
        known["water_density_kgm3"] / 100 * known["water_volume_error_pct"],
        known["salts_error_kgm3"],
    )


def _array_ballast(given: "OilWithBallast") -> "tuple[Array, Array]":
    """Water and salts in kg/m³, and the share of mass left once solids are taken off."""
    rows = [given]
    water = column(rows, "water_volume_pct") * column(rows, "water_density_kgm3") / 100.0
    return water + column(rows, "salts_kgm3"), 1 - column(rows, "solids_pct") / 200.0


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
        ballast = _ballast_kgm3(given)
        result["net_kg"] = mul(gross_kg, ONE - given["solids_pct"] // 200) - mul(volume_m3, ballast)
        error_kgm3 = rss(known["density_error_kgm3"], _ballast_error_kgm3(known))
        oil_pct = 100 * error_kgm3 / ((given["density_kgm3"] - ballast) / 1e12)
        gost.bound(result, "net_error_pct", given, common, oil_pct)
    if given["goods"] == "crude":
        bounds.judge(result, {"gross": _CRUDE_GROSS_LIMIT_PCT, "net": _CRUDE_NET_LIMIT_PCT})
    else:
        limit = gost.limit_pct(given, gross_kg)
        bounds.judge(result, {"gross": limit, "net": limit})
    return crosscheck.check(result, lambda: _dynamic_twin(given))


def _dynamic_twin(given: "DynamicInputs") -> dict[str, float]:
    def get(name: "Quantity") -> "Array":
        return column([given], name)

    volume = get("volume_m3") * (get("beta_perc") * (get("density_temp_c") - get("temp_c")) + 1)
    squeeze = get("gamma_permpa") * (get("pressure_mpa") - get("density_pressure_mpa")) + 1
    found = {"gross_kg": volume * get("density_kgm3") * squeeze}
    if given["ballast"] == "yes":
        ballast, clean = _array_ballast(given)
        found["net_kg"] = found["gross_kg"] * clean - volume * ballast
    return records(found)[0]


def net(given: "NetInputs") -> "GostResult":
    """Formulas 10 and 12. In 12 the whole fraction is multiplied by 100², and Δm is squared."""
    known = Floats(given)
    share = div(_ballast_kgm3(given), given["density_kgm3"])
    net_kg = mul(mul(given["gross_kg"], ONE - share), ONE - given["solids_pct"] // 200)
    result: GostResult = {"ballast_pct": 100 * share, "net_kg": net_kg, "conditions": []}
    error_kgm3 = rss(share / 1e12 * known["density_error_kgm3"], _ballast_error_kgm3(known))
    oil_pct = 100 * error_kgm3 / known["density_kgm3"] / (1 - share / 1e12)
    gost.bound(result, "net_error_pct", given, known["gross_error_pct"], oil_pct)
    bounds.judge(result, {"net": gost.limit_pct(given, net_kg)})

    def twin() -> dict[str, float]:
        ballast, clean = _array_ballast(given)
        oil = 1 - ballast / column([given], "density_kgm3")
        return records({"net_kg": column([given], "gross_kg") * oil * clean})[0]

    return crosscheck.check(result, twin)


def _ballast_fields(when: tuple[str, ...]) -> "tuple[Field, ...]":
    return (
        Number("water_volume_pct", "0", "100", None, when),
        Number("water_density_kgm3", "950", "1250", "1000", when),
        Number("salts_kgm3", "0", "100", None, when),
        inputs.percent("solids_pct", "0.05", when),
        inputs.percent("water_volume_error_pct", "0.18", when),
        Number("water_density_error_kgm3", "0", "20", "0.5", when),
        Number("salts_error_kgm3", "0", "10", "0.25", when),
    )


DYNAMIC = Method(
    (
        gost.GOODS,
        Number("volume_m3", "0.001", "10000000"),
        inputs.temperature("temp_c"),
        Number("pressure_mpa", "0", "20", "0"),
        inputs.density("density_kgm3"),
        inputs.temperature("density_temp_c"),
        Number("density_pressure_mpa", "0", "20", "0"),
        gost.BETA,
        Number("gamma_permpa", "0", "0.005"),
        inputs.percent("volume_error_pct", "0.15"),
        Number("density_error_kgm3", "0", "20", "0.5"),
    )
    + gost.THERMOMETERS
    + (gost.COMPUTER_ERROR, Choice("ballast", "no yes", "no"))
    + _ballast_fields(("ballast", "yes")),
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
    + _ballast_fields(())
    + (gost.COMPUTER_ERROR,),
    net,
    """
    ballast_pct B = (φ·ρw + 100·ωs)/ρ
    *net_kg m·(1 − B/100)·(1 − ω/200)
    *net_error_pct
    net_limit_pct
    """,
)
