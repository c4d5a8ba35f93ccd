"""Where a stock's temperature and density come from: the points, a sample, or the pressure."""

from ..calibration import Fill
from ..fixed import ONE, Fixed, div, fx, mean, mul
from ..forms.fields import need
from ..liquids.density import glass_corrected
from ..liquids.gravity import typed_kgm3
from ..products import liquid_of
from ..readings.points import in_product
from ..readings.profile import readings_needed
from ..refusal import Refusal
from . import formulas

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..calibration import Table
    from ..liquids.density import Liquid
    from ..types import Observation, Product, TankInputs


_LOWEST_HYDROSTATIC_MM = fx("500")  # VEKTOR §10.7
_LEAST_HEAD_MM = fx("100")
_WATER_DOMINATES = fx("10")  # times more water than product over the sensor


def immersed_temps_c(given: "TankInputs") -> list[Fixed]:
    """The temperatures of the points that lie in the product."""
    temps, heights = given["point_temps_c"], given["point_heights_mm"]
    if not temps:
        raise Refusal("missing", name="temp_c")
    if heights is None:
        raise Refusal("missing", name="point_heights_mm")
    if len(heights) != len(temps):
        raise Refusal("points_mismatch")
    level_mm, water_mm = given["level_mm"], given["water_level_mm"]
    found = [t for height, t in zip(heights, temps) if in_product(height, level_mm, water_mm)]
    if not found:
        raise Refusal("no_immersed_point")
    return found


def heads_mm(given: "TankInputs") -> tuple[Fixed, Fixed]:
    """The heights of the product and of the water that stand over the pressure sensor."""
    water_mm = max(0, given["water_level_mm"] - given["sensor_height_mm"])
    return given["level_mm"] - given["sensor_height_mm"] - water_mm, water_mm


def _is_under_water(given: "TankInputs") -> bool:
    product_mm, water_mm = heads_mm(given)
    return mul(product_mm, _WATER_DOMINATES) <= water_mm


def is_too_low_to_weigh(given: "TankInputs") -> bool:
    """Whether a hydrostatic tank's column is too short for its pressure to give a density."""
    if given["method"] == "static":
        return False
    band_mm = given["hold_band_mm"] if given.get("was_held") == "yes" else 0
    least_mm = given.get("least_level_mm") or _LOWEST_HYDROSTATIC_MM
    return (
        given["level_mm"] < least_mm + band_mm
        or heads_mm(given)[0] < _LEAST_HEAD_MM + band_mm
        or _is_under_water(given)
    )


def has_sample(given: "TankInputs") -> bool:
    if given["method"] != "static":
        return given["held_density_kgm3"] is not None
    return bool(given.get("profile_kgm3") or typed_kgm3(given))


def unmet(given: "TankInputs") -> list[str]:
    """Densities that are read down through the tank must be as many as the document asks."""
    profile = given.get("profile_kgm3")
    if not profile:
        return []
    needed = readings_needed(given["document"], given["level_mm"], given["water_level_mm"])
    return ["few_densities"] * (len(profile) < needed)


def sample_of(given: "TankInputs") -> "Observation | None":
    """The sample that gives the density, or None if the pressure gives it.

    For a column that is too short to weigh, the last good density stands in as a sample.
    """
    if given["method"] == "static":
        reading_kgm3 = typed_kgm3(given)
        if profile := given.get("profile_kgm3"):  # VEKTOR formula 7; МИ 3242 formula 10
            if reading_kgm3 is not None:
                raise Refusal("one_of_two", name="density_kgm3", other="profile_kgm3")
            reading_kgm3 = mean(profile)
        if reading_kgm3 is None:
            raise Refusal("missing", name="density_kgm3")
        return reading_kgm3, need(given, "density_temp_c"), given["instrument"]
    if is_too_low_to_weigh(given) and given["held_density_kgm3"] is not None:
        return given["held_density_kgm3"], 15 * ONE, "meter"
    if _is_under_water(given):
        raise Refusal("sensor_uncovered")
    return None


def sampled_liquid(product: "Product", sample: "Observation") -> "Liquid":
    """The liquid that a sample identifies: VEKTOR formula 8, by the density standard."""
    return liquid_of(product, glass_corrected(*sample), sample[1])


def _loads_gm2(given: "TankInputs") -> tuple[Fixed, Fixed]:
    """The whole load on the sensor, and the product's part of it.

    The water over the sensor is taken off. With a second sensor in the vapour at h3, the pressure
    is P1 − P3 − g·(ρgas − ρair)·(h3 − h).
    """
    gas_kgm3, pressure_pa = given["gas_density_kgm3"], need(given, "pressure_pa")
    other_gm2 = mul(given["water_density_kgm3"] - gas_kgm3, heads_mm(given)[1])
    if given.get("vapour_gauged") == "yes":
        if given["vapour_height_mm"] <= given["level_mm"]:
            raise Refusal("vapour_sensor_covered")
        pressure_pa -= need(given, "vapour_pressure_pa")
        span_mm = given["vapour_height_mm"] - given["sensor_height_mm"]
        other_gm2 += mul(gas_kgm3 - given["air_density_kgm3"], span_mm)
    whole_gm2 = formulas.load_gm2(pressure_pa, given["gravity_ms2"])
    return whole_gm2, whole_gm2 - other_gm2


def weighed_kgm3(given: "TankInputs") -> Fixed:
    """The density in the tank, from the pressure."""
    product_gm2, head_mm = _loads_gm2(given)[1], heads_mm(given)[0]
    return formulas.weighed_density_kgm3(product_gm2, head_mm, given["gas_density_kgm3"])


def product_share(given: "TankInputs") -> Fixed:
    """The share of the measured pressure that the product makes."""
    whole_gm2, product_gm2 = _loads_gm2(given)
    return div(product_gm2, whole_gm2) if whole_gm2 else 0


def fill_of(table: "Table", given: "TankInputs") -> Fill:
    is_wet = given.get("bottom") == "water"
    return Fill(table, given["level_mm"], given["water_level_mm"], is_wet, from_zero=True)
