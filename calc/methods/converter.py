"""The density converter: from any conditions to 15 °C, 20 °C or any others."""

from .. import crosscheck
from ..arrays.methods import converter as array_path
from ..cast import cast
from ..fixed import ONE, Fixed, div, from_float, mul, rounded
from ..forms import inputs
from ..forms.fields import OPTIONAL, Choice, Number
from ..liquids import gravity
from ..liquids.density import Liquid, glass_corrected
from ..products import liquid_of, slopes
from .method import Method

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import Curve, TypedDensity
    from .types import DensityInputs, DensityResult


_BASE_C = {"15C": 15 * ONE, "20C": 20 * ONE, "60F": gravity.SIXTY_F_C}


def convert(given: "DensityInputs") -> "DensityResult":
    """Р 50.2.076; МИ 3242 Г.1 (to base), Г.2 (volume) and Г.3–Г.4 (to other conditions)."""
    temp_c, base_c = given["temp_c"], _BASE_C[given["base"]]
    reading = gravity.typed_kgm3(cast("TypedDensity", given)) or 0
    observed = glass_corrected(reading, temp_c, given["instrument"])
    liquid = liquid_of(given, observed, temp_c, given["pressure_mpa"])
    base = liquid.density_kgm3(base_c)
    result: DensityResult = {
        "rho_observed": observed,
        "iterations": liquid.iterations,
        "solution": "bracketed" if liquid.bracketed else "iterated",
        "bands": liquid.bands(),
        "rho15": liquid.rho15,
        "rho20": liquid.rho20,
        "rho_base": base,
        "rho_in_air": gravity.in_air_kgm3(liquid.rho15),
        "conditions": ["density_in_gap"] * liquid.in_gap,
    }
    _name_curve(result, liquid, base_c)
    gravity.describe(result, liquid)
    ctpl = _add_factors(result, liquid, "", temp_c, given["pressure_mpa"])
    is_moved = given["to_temp_c"] is not None or given["to_pressure_mpa"]
    if is_moved:
        to_temp_c = temp_c if given["to_temp_c"] is None else given["to_temp_c"]
        ctpl = _add_factors(result, liquid, "to_", to_temp_c, given["to_pressure_mpa"])

    applied = rounded(ctpl, 5) if liquid.rounds() else ctpl
    if is_moved:
        # API 11.1.7.1 applies the rounded factor to a density; 11.1.6.1, at 60 °F, does not.
        result["rho_target"] = mul(base, ctpl if given["base"] == "60F" else applied)
        result["unrounded"] = {"rho_target": mul(base, ctpl)}
    if given["volume_m3"] is not None:
        result["reduced_volume_m3"] = mul(given["volume_m3"], applied)
    return crosscheck.check_all(result, lambda: array_path.convert(given, result))


def _add_factors(
    result: "DensityResult", liquid: Liquid, prefix: str, temp_c: Fixed, pressure_mpa: Fixed
) -> Fixed:
    """Add γ, CTL, CPL and their product for one state, under names that begin with `prefix`."""
    figures, cpl = cast("dict[str, Fixed]", result), ONE
    pressure_mpa = liquid.admit(temp_c, pressure_mpa, prefix)
    if liquid.compressible:
        curve = cast("Curve", liquid.curve)
        cpl = curve.cpl(temp_c, pressure_mpa)
        figures[prefix + "gamma_permpa"] = curve.gamma_permpa(temp_c)
    # With no CPL the observed density is ρ(t) itself, even in a gap or at a critical point.
    is_observed = not (prefix or liquid.compressible)
    density = result["rho_observed"] if is_observed else liquid.density_kgm3(temp_c)
    ctl = div(density, result["rho_base"])
    figures[prefix + "ctl"], figures[prefix + "cpl"] = ctl, cpl
    figures[prefix + "ctpl"] = mul(ctl, cpl)
    return figures[prefix + "ctpl"]


def _name_curve(result: "DensityResult", liquid: Liquid, base_c: Fixed) -> None:
    if liquid.kind:
        result["reduced_by"] = liquid.kind
    if liquid.kind != "lpg":
        result["band"] = liquid.curve.band
    if liquid.compressible:
        result["beta_perc"] = cast("Curve", liquid.curve).beta_perc
    else:
        result["beta_perc"] = from_float(slopes.beta_perc(liquid, base_c))
    if not liquid.iterations:
        del result["iterations"], result["solution"]


CONVERTER = Method(
    inputs.PRODUCT
    + (inputs.DENSITY_UNIT,)
    + inputs.typed_density()
    + (
        inputs.liquid_temperature("temp_c"),
        Number("pressure_mpa", "-0.102", "10.343", "0"),
        inputs.INSTRUMENT,
        Choice("base", "15C 20C 60F", "15C"),
        inputs.liquid_temperature("to_temp_c", OPTIONAL),
        Number("to_pressure_mpa", "-0.102", "10.343", "0"),
        Number("volume_m3", "0", "10000000", OPTIONAL),
    ),
    convert,
    """
    rho_observed ρ·K
    iterations
    solution
    reduced_by
    band
    *rho15
    *rho20
    rho_base
    base_gravity_api 141.5·999.016/ρ(60 °F) − 131.5
    base_density_rd ρ(60 °F)/999.016
    rho_in_air 1.000149926·ρ₁₅ − 1.199407795
    beta_perc (K0 + K1·ρ)/ρ² + K2; reduced_by: β
    gamma_permpa
    *ctl exp(−β·Δt·(1 + 0.8·β·Δt)); reduced_by: ρt/ρ₀
    *cpl 1/(1 − γ·P)
    ctpl CTL·CPL
    to_gamma_permpa
    to_ctl
    to_cpl
    to_ctpl CTL·CPL
    *rho_target ρ·CTPL
    *reduced_volume_m3 V·CTPL
    """,
)
