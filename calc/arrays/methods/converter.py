"""The density converter on the array path."""

from ...cast import cast
from .. import gravity, oils, reduction
from ..backend import floats, records, vector

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...methods.types import DensityInputs, DensityResult
    from ...types import Figures, TypedDensity


_BASE_C = {"15C": 15.0, "20C": 20.0, "60F": gravity.SIXTY_F_C}


def convert(given: "DensityInputs", theirs: "DensityResult") -> "Figures":
    kind = reduction.kind_of(given)
    is_compressible = kind not in ("lpg", "bitumen")
    to_temp_c = given["temp_c"] if given["to_temp_c"] is None else given["to_temp_c"]
    temps, pressures = vector([given["temp_c"]]), vector([max(0, given["pressure_mpa"])])
    to_temps, to_pressures = vector([to_temp_c]), vector([max(0, given["to_pressure_mpa"])])

    reading = floats([gravity.typed_kgm3(cast("TypedDensity", given))])
    observed = oils.glass_corrected(reading, temps, [given["instrument"]])
    liquids = reduction.reduce([given], [theirs["bands"]], observed, temps, pressures)
    base_c = floats([_BASE_C[given["base"]]])
    base, rho15 = liquids.densities(base_c), liquids.densities(15.0)
    found = gravity.describe(liquids.densities(gravity.SIXTY_F_C))
    found["rho_observed"], found["rho_base"] = observed, base
    found["rho15"], found["rho20"] = rho15, liquids.densities(20.0)
    found["rho_in_air"] = gravity.in_air(rho15)

    # Each state's density without its pressure, and with it.
    relaxed = pressed = observed
    to_relaxed = to_pressed = liquids.densities(to_temps)
    if is_compressible:
        oil = cast("oils.Liquids", liquids)
        relaxed, pressed = oil.densities(temps), oil.densities(temps, pressures)
        to_pressed = oil.densities(to_temps, to_pressures)
        found["gamma_permpa"] = oil.gamma_permpa(temps)
        found["to_gamma_permpa"] = oil.gamma_permpa(to_temps)
    found["ctl"], found["cpl"], found["ctpl"] = relaxed / base, pressed / relaxed, pressed / base
    found["to_ctl"], found["to_cpl"] = to_relaxed / base, to_pressed / to_relaxed
    found["to_ctpl"] = to_pressed / base
    found["rho_target"] = found["to_ctpl"] * base
    is_moved = given["to_temp_c"] is not None or given["to_pressure_mpa"]
    volumes = vector([given["volume_m3"] or 0])
    found["reduced_volume_m3"] = volumes * found["to_ctpl" if is_moved else "ctpl"]

    if is_compressible:
        found["beta_perc"] = cast("oils.Liquids", liquids).beta_perc()
    else:
        from .. import slopes

        found["beta_perc"] = slopes.beta_perc(kind, liquids, base_c, vector([theirs["beta_perc"]]))
    return records(found)[0]
