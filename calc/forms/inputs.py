"""Inputs that several methods and the tank settings share. Defaults are VEKTOR's."""

from .fields import OPTIONAL, Choice, Number, Series

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import Variants
    from .fields import Field


HYDROSTATIC = ("method", "hydrostatic")
WITH_VAPOUR = ("vapour_gauged", "yes")
# The groups whose ends are not oil's. Where the group is not known, any group's value will do.
TEMP_ENDS: "Variants" = {"lpg": ("-46", "93"), "bitumen": ("-25", "275"), None: ("-50", "275")}
DENSITY_ENDS: "Variants" = {"lpg": ("190", "800"), None: ("190", "1300")}


def level(name: str, default: str | None = None, when: tuple[str, ...] = ()) -> Number:
    return Number(name, "0", "50000", default, when)


def temperature(name: str, default: str | None = None, when: tuple[str, ...] = ()) -> Number:
    return Number(name, "-50", "150", default, when)


def density(name: str, default: str | None = None, when: tuple[str, ...] = ()) -> Number:
    return Number(name, "400", "1300", default, when)


def percent(name: str, default: str | None = None, when: tuple[str, ...] = ()) -> Number:
    return Number(name, "0", "10", default, when)


def liquid_temperature(name: str, default: str | None = None, when: tuple[str, ...] = ()) -> Number:
    return temperature(name, default, when).varying("group", TEMP_ENDS)


def liquid_density(name: str, default: str | None = None, when: tuple[str, ...] = ()) -> Number:
    return density(name, default, when).varying("group", DENSITY_ENDS)


def typed_density(default: str | None = None) -> "tuple[Field, ...]":
    """The three fields for a density. `DENSITY_UNIT` chooses the one that is asked for."""
    return (
        liquid_density("density_kgm3", default, ("density_unit", "kgm3")),
        Number("gravity_api", "-25", "600", default, ("density_unit", "api")),
        Number("density_rd", "0.19", "1.31", default, ("density_unit", "rd")),
    )


PRODUCT = (
    Choice("standard", "r50 api"),
    Choice("group", "crude products lube lpg bitumen special"),
    Number("alpha_perc", "0.000414", "0.001674", None, ("group", "special")),
)
DENSITY_UNIT = Choice("density_unit", "kgm3 api rd", "kgm3")
INSTRUMENT = Choice("instrument", "meter hydrometer15 hydrometer20", "meter")
CONSTRUCTION = (
    Choice("shape", "vertical horizontal", "horizontal"),
    Choice("method", "static hydrostatic", "static"),
    Choice("document", "vektor mi3242", "vektor"),
)
BOTTOM = Choice("bottom", "dry water", "dry")  # what lies under the table's zero
GAUGE_ALPHA = Number("gauge_alpha_ppm", "0", "30", "12.5")
# МИ 3242, notes to В.1.1 and В.3.1: a system with a level channel takes αs = 0.
GAUGE_ALPHA.varying("document", {"mi3242": ("0", "30", "0")})
_WALL_ALPHA = Number("wall_alpha_ppm", "0", "30", "12.5")
_API_SHELL = _WALL_ALPHA.unless = GAUGE_ALPHA.unless = ("shell", "bare", "insulated")
EXPANSION = (_WALL_ALPHA, GAUGE_ALPHA, Choice("mass_route", "at15 at20 in_tank", "at15"))
LPG = ("group", "lpg")
VESSEL = (
    Number("vessel_m3", "0.001", "1000000", OPTIONAL, LPG),
    Choice("vessel_sensor", "no gauge absolute", "no", LPG),
)
VESSEL_PRESSURE = Number(
    "vessel_pressure_pa", "-100000", "5000000", OPTIONAL, ("vessel_sensor", "gauge", "absolute")
)
MOLAR_MASS = Number("molar_mass", "28", "100", OPTIONAL, LPG)  # of the vapour, from its passport
PROFILE = Series("profile_kgm3", "400", "1300", OPTIONAL, ("method", "static"))
PROFILE.varying("group", DENSITY_ENDS)
POINT_HEIGHTS = Series("point_heights_mm", "0", "50000", OPTIONAL)
PRESSURE_SENSOR = (
    Number("gravity_ms2", "9.7", "9.9", None, HYDROSTATIC),
    level("sensor_height_mm", "0", HYDROSTATIC),
    Number("gas_density_kgm3", "0", "10", "0", HYDROSTATIC),
    Number("water_density_kgm3", "950", "1250", "1000", HYDROSTATIC),
    Choice("vapour_gauged", "no yes", "no", HYDROSTATIC),
    level("vapour_height_mm", None, WITH_VAPOUR),
    # It is 0 if the sensors are absolute, or if the gas's own weight is left out too.
    Number("air_density_kgm3", "0", "2", "1.2", WITH_VAPOUR).varying(
        "gas_density_kgm3", dict.fromkeys((None, 0, "0"), ("0", "2", "0"))
    ),
    Number("vapour_error_pa", "0", "10000", None, WITH_VAPOUR),
    Number("least_level_mm", "500", "10000", "500", WITH_VAPOUR),
    Number("hold_band_mm", "0", "1000", "50", WITH_VAPOUR),
)
_WITH_PONTOON = ("pontoon", "yes")
_FLOATING = _WITH_PONTOON + ("deducted", "not_deducted")
SHELL = (
    Choice("shell", "no bare insulated", "no", ("shape", "vertical")),
    Number("shell_alpha_ppm", "0", "30", "11.2", _API_SHELL),
    temperature("calibration_temp_c", "20", _API_SHELL),
)
AIR_TEMP = Number("air_temp_c", "-60", "60", None, ("shell", "bare"))
PONTOON = (
    Choice("pontoon", "no yes deducted not_deducted", "no"),
    Number("pontoon_kg", "1", "2000000", None, _WITH_PONTOON),
    density("pontoon_density_kgm3", None, _WITH_PONTOON),
    level("pontoon_rest_mm", None, _FLOATING),
    level("pontoon_float_mm", None, _FLOATING),
    Number("table_gravity_api", "-10", "100", None, ("pontoon", "deducted")),
    Number("per_api_m3", "0", "100", None, ("pontoon", "deducted")),
    Number("roof_air_kg", "1", "2000000", None, ("pontoon", "not_deducted")),
)
BALLAST = (
    Number("water_pct", "0", "100", OPTIONAL),
    Number("solids_pct", "0", "100", OPTIONAL),
    Number("salts_mgdm3", "0", "100000", OPTIONAL),
)
BALLAST_ERRORS = (
    percent("water_error_pct", "0.13"),
    percent("solids_error_pct", "0.01"),
    Number("salts_error_mgdm3", "0", "1000", "10"),
)
READINGS = (
    level("level_mm"),
    level("water_level_mm", "0"),
    liquid_temperature("temp_c", OPTIONAL),
    Series("point_temps_c", "-200", "300", OPTIONAL),
    POINT_HEIGHTS,
    Number("pressure_pa", "-1000", "1000000", OPTIONAL, HYDROSTATIC),
    liquid_density("held_density_kgm3", OPTIONAL, HYDROSTATIC),
    Number("vapour_pressure_pa", "-100000", "5000000", OPTIONAL, WITH_VAPOUR),
    Choice("was_held", "no yes", OPTIONAL, WITH_VAPOUR),
)
SAMPLE = (
    liquid_density("density_kgm3", OPTIONAL),
    liquid_temperature("density_temp_c", OPTIONAL),
    INSTRUMENT,
) + BALLAST


def instrument_errors(table: str, level: str, temp: str, computer: str) -> "tuple[Field, ...]":
    """The errors of a static measurement, with one document's defaults."""
    return (
        percent("table_error_pct", table),
        Number("level_error_mm", "0", "100", level),
        Number("water_error_mm", "0", "100", level),
        Number("temp_error_c", "0", "10", temp),
        Number("density_error_kgm3", "0", "20", "0.5"),
        Number("density_temp_error_c", "0", "10", temp),
        percent("computer_error_pct", computer),
    )


ERRORS = (
    instrument_errors(table="0.25", level="1", temp="0.3", computer="0.015")
    + (
        percent("pressure_error_pct", "0.075", HYDROSTATIC),
        Number("sensor_height_error_mm", "0", "100", "0", HYDROSTATIC),
        Number("gas_density_error_kgm3", "0", "10", "0", HYDROSTATIC),
    )
    + BALLAST_ERRORS
)

NORM = Number("norm_kgt", "0", "50")
_BY_SIZE = ("capacity_from", "dimensions")
PIPE = (
    Choice("capacity_from", "certificate dimensions", "certificate"),
    Number("pipe_volume_m3", "0.001", "100000", None, ("capacity_from", "certificate")),
    Number("pipe_length_m", "0.1", "100000", None, _BY_SIZE),
    Number("pipe_bore_mm", "5", "1500", None, _BY_SIZE),
    Number("filled_pct", "0", "100", "100"),
)


def pipe_density(default: str | None = None) -> Number:
    """A pipeline may hold a product of any group."""
    return Number("density_kgm3", "200", "1300", default)
