"""Inputs that several methods and the tank settings share. Defaults are VEKTOR's."""

from .fields import OPTIONAL, Choice, Number, Series

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .fields import Field


HYDROSTATIC = ("method", "hydrostatic")
WITH_VAPOUR = ("vapour_gauged", "yes")


def level(name: str, default: str | None = None, when: tuple[str, ...] = ()) -> Number:
    return Number(name, "0", "50000", default, when)


def temperature(name: str, default: str | None = None, when: tuple[str, ...] = ()) -> Number:
    return Number(name, "-50", "150", default, when)


def density(name: str, default: str | None = None, when: tuple[str, ...] = ()) -> Number:
    return Number(name, "400", "1300", default, when)


def percent(name: str, default: str | None = None, when: tuple[str, ...] = ()) -> Number:
    return Number(name, "0", "10", default, when)


PRODUCT = (Choice("standard", "r50 api"), Choice("group", "crude products lube"))
INSTRUMENT = Choice("instrument", "meter hydrometer15 hydrometer20", "meter")
CONSTRUCTION = (
    Choice("shape", "vertical horizontal", "horizontal"),
    Choice("method", "static hydrostatic", "static"),
    Choice("document", "vektor mi3242", "vektor"),
)
BOTTOM = Choice("bottom", "dry water", "dry")  # what lies under the table's zero
EXPANSION = (
    Number("wall_alpha_ppm", "0", "30", "12.5"),
    Number("gauge_alpha_ppm", "0", "30", "12.5"),
    Choice("mass_route", "at15 at20 in_tank", "at15"),
)
POINT_HEIGHTS = Series("point_heights_mm", "0", "50000", OPTIONAL)
PRESSURE_SENSOR = (
    Number("gravity_ms2", "9.7", "9.9", None, HYDROSTATIC),
    level("sensor_height_mm", "0", HYDROSTATIC),
    Number("gas_density_kgm3", "0", "10", "0", HYDROSTATIC),
    Number("water_density_kgm3", "950", "1250", "1000", HYDROSTATIC),
    Choice("vapour_gauged", "no yes", "no", HYDROSTATIC),
    level("vapour_height_mm", None, WITH_VAPOUR),
    Number("air_density_kgm3", "0", "2", "1.2", WITH_VAPOUR),  # 0 if the sensors are absolute
    Number("vapour_error_pa", "0", "10000", None, WITH_VAPOUR),
)
_WITH_PONTOON = ("pontoon", "yes")
PONTOON = (
    Choice("pontoon", "no yes", "no"),
    Number("pontoon_kg", "1", "2000000", None, _WITH_PONTOON),
    density("pontoon_density_kgm3", None, _WITH_PONTOON),
    level("pontoon_rest_mm", None, _WITH_PONTOON),
    level("pontoon_float_mm", None, _WITH_PONTOON),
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
    temperature("temp_c", OPTIONAL),
    Series("point_temps_c", "-200", "300", OPTIONAL),
    POINT_HEIGHTS,
    Number("pressure_pa", "-1000", "1000000", OPTIONAL, HYDROSTATIC),
    density("held_density_kgm3", OPTIONAL, HYDROSTATIC),
    Number("vapour_pressure_pa", "-100000", "1000000", OPTIONAL, WITH_VAPOUR),
)
SAMPLE = (
    density("density_kgm3", OPTIONAL),
    temperature("density_temp_c", OPTIONAL),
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
    + (percent("pressure_error_pct", "0.075", HYDROSTATIC),)
    + BALLAST_ERRORS
)
