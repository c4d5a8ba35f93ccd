"""The density converter: from any conditions to 15 °C, 20 °C or any others."""

from .. import crosscheck, gravity, inputs
from ..arrays import density as array_path
from ..arrays import gravity as array_gravity
from ..arrays.backend import vector
from ..cast import cast
from ..density import Liquid, glass_corrected
from ..fields import OPTIONAL, Choice, Number, finish
from ..fixed import ONE, Fixed, div, from_float, mul, rounded
from ..products import slopes, unidentified
from .method import Method

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import Curve, Job, TypedDensity
    from .types import DensityInputs, DensityResult


_BASE_C = {"15C": 15 * ONE, "20C": 20 * ONE, "60F": gravity.SIXTY_F_C}


def convert(given: "DensityInputs") -> "DensityResult":
    return finish(_convert(given))


def _convert(given: "DensityInputs") -> "Job[DensityResult]":
    """Р 50.2.076; МИ 3242 Г.1 (to base), Г.2 (volume) and Г.3–Г.4 (to other conditions)."""
    temp_c = given["temp_c"]
    given["density_kgm3"] = gravity.typed_kgm3(cast("TypedDensity", given)) or 0
    observed = glass_corrected(given["density_kgm3"], temp_c, given["instrument"])
    liquid = unidentified(given)
    yield from liquid.identify(observed, temp_c, given["pressure_mpa"])
    yield None
    base = liquid.density_kgm3(_BASE_C[given["base"]])
    result: DensityResult = {
        "rho_observed": observed,
        "iterations": liquid.iterations,
        "solution": "bracketed" if liquid.bracketed else "iterated",
        "rho15": liquid.rho15,
        "rho20": liquid.rho20,
        "rho_base": base,
        "rho_in_air": gravity.in_air_kgm3(liquid.rho15),
        "conditions": ["density_in_gap"] * liquid.in_gap,
    }
    _name_curve(result, liquid, _BASE_C[given["base"]])
    gravity.describe(result, liquid)
    yield None
    states = [("", temp_c, given["pressure_mpa"])]
    if given["to_temp_c"] is not None or given["to_pressure_mpa"]:
        to_temp_c = temp_c if given["to_temp_c"] is None else given["to_temp_c"]
        states.append(("to_", to_temp_c, given["to_pressure_mpa"]))
    figures = cast("dict[str, Fixed]", result)
    for index, (prefix, state_c, pressure_mpa) in enumerate(states):
        pressure_mpa = liquid.admit(state_c, pressure_mpa, prefix)
        states[index] = (prefix, state_c, pressure_mpa)
        cpl = ONE
        if liquid.compressible:
            curve = cast("Curve", liquid.curve)
            cpl = curve.cpl(state_c, pressure_mpa)
            figures[prefix + "gamma_permpa"] = curve.gamma_permpa(state_c)
        # With no CPL the observed density is ρ(t) itself, even in a gap or at a critical point.
        ctl = div(liquid.density_kgm3(state_c) if prefix or liquid.compressible else observed, base)
        figures[prefix + "ctl"], figures[prefix + "cpl"] = ctl, cpl
        figures[prefix + "ctpl"] = mul(ctl, cpl)

    ctpl = figures[states[-1][0] + "ctpl"]
    applied = rounded(ctpl, 5) if liquid.rounds() else ctpl
    if len(states) == 2:
        # API 11.1.7.1 applies the rounded factor to a density; 11.1.6.1, at 60 °F, does not.
        result["rho_target"] = mul(base, ctpl if given["base"] == "60F" else applied)
        result["unrounded"]["rho_target"] = mul(base, ctpl)
    if given["volume_m3"] is not None:
        result["reduced_volume_m3"] = mul(given["volume_m3"], applied)
    yield None
    return crosscheck.check(result, lambda: _twin(given, liquid, states))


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


def _twin(
    given: "DensityInputs", liquid: Liquid, states: list[tuple[str, int, int]]
) -> dict[str, float]:
    temps, pressures = vector([states[0][1]]), vector([states[0][2]]) if states[0][2] else None
    reading = vector([given["density_kgm3"]])
    observed = array_path.glass_corrected(reading, temps, [given["instrument"]])
    liquids = array_path.reduce([liquid], observed, temps, pressures)
    wanted = [(15 * ONE, 0), (20 * ONE, 0), (_BASE_C[given["base"]], 0), (_BASE_C["60F"], 0)]
    for _, temp_c, pressure_mpa in states:
        wanted += [(temp_c, 0), (temp_c, pressure_mpa)]
    each_c, each_mpa = zip(*wanted)  # all in one pass
    pressures = vector(each_mpa) if any(each_mpa) else None
    rho15, rho20, base, rho60, *rest = liquids.densities(vector(each_c), pressures).tolist()
    if not liquid.compressible:
        rest[:2] = observed.tolist() * 2
    found = {"rho15": rho15, "rho20": rho20, "rho_base": base}
    found.update(array_gravity.describe(rho60), rho_in_air=array_gravity.in_air(rho15))
    for (prefix, _, _), relaxed, pressed in zip(states, rest[::2], rest[1::2]):
        found[prefix + "ctl"], found[prefix + "cpl"] = relaxed / base, pressed / relaxed
        if prefix:
            found["rho_target"] = pressed
    return found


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
    in_steps=_convert,
)
