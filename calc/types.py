"""The records of calc. Only mypy reads a `types` module: at run time each is a plain dict.

An input that may be left out is `X | None`. One that applies only under some choice, such as a
pontoon's mass, is None under the others, and is read only under its own.
"""

from collections.abc import Generator, Mapping, Sequence
from typing import Any, Literal, NotRequired, Protocol, TypeAlias, TypedDict, TypeVar

from .accuracy.budget import Budget
from .calibration import Table
from .fixed import Fixed

T = TypeVar("T")
# Long work that gives a T. It pauses at each `yield`, which may tell the share that is done.
Job: TypeAlias = Generator[float | None, None, T]

Array: TypeAlias = Any  # type: ignore[explicit-any]  # of ulab or NumPy, or one number for all
Json: TypeAlias = Any  # type: ignore[explicit-any]  # as read from a file, or about to be written

Texts: TypeAlias = dict[str, Json]  # a form: each number as decimal text, each list as more Texts
Values: TypeAlias = dict[str, object]  # a parsed form, before it is cast to its own record
Record: TypeAlias = Mapping[str, object]  # any record, for code that reads it by a field's name

Variants: TypeAlias = Mapping[object, tuple[str, ...]]  # low, high and perhaps a default

Segment: TypeAlias = tuple[Fixed, Fixed, Fixed, Fixed]  # two rows: level and volume of each
Observation: TypeAlias = tuple[Fixed, Fixed, str]  # a density, its temperature, the instrument
Figures: TypeAlias = dict[str, float]  # the array path's result: a float for each figure
Bands: TypeAlias = tuple[str, str]  # of a liquid: where its search ended, and where its result lies
ComputedStock: TypeAlias = tuple[Table, "TankInputs", "StockResult"]

# The names that `Floats` and `need` may be asked for.
# fmt: off
Quantity: TypeAlias = Literal[
    "area_alpha_ppm", "per_api_m3", "rod_alpha_ppm", "rod_temp_c", "roof_air_kg", "shell_alpha_ppm",
    "table_gravity_api", "density_error_pct", "gas_density_error_kgm3", "molar_mass",
    "sensor_height_error_mm", "temp_error_pct", "vapour_error_pa",
    "air_temp_c", "beta_perc", "bore_mm", "calibration_temp_c", "computer_error_pct",
    "density_error_kgm3", "density_kgm3", "density_pressure_mpa", "density_temp_c",
    "density_temp_error_c", "gamma_permpa", "gas_density_kgm3", "gauge_alpha_ppm", "gravity_ms2",
    "gross_error_pct", "gross_kg", "level_error_mm", "level_mm", "modulus_mpa",
    "pressure_error_pct", "pressure_mpa", "pressure_pa", "prover_volume_m3", "pulse_count",
    "pulses_pert", "salts_error_kgm3", "salts_error_mgdm3", "salts_kgm3", "shape_factor",
    "solids_error_pct", "solids_pct", "solids_repeatability_pct", "solids_reproducibility_pct",
    "table_error_pct", "temp_c", "temp_error_c", "vapour_pressure_pa", "volume_error_pct",
    "volume_m3", "wall_alpha_ppm", "wall_mm",
    "water_density_error_kgm3", "water_density_kgm3", "water_error_mm",
    "water_error_pct", "water_level_mm", "water_repeatability_pct", "water_reproducibility_pct",
    "water_volume_error_pct", "water_volume_pct",
]
# The names that the array path may read from a record, or give to a figure.
ColumnName: TypeAlias = Quantity | Literal[
    "air_density_kgm3", "air_pressure_mmhg", "air_weight_kg", "alpha_perc", "area_m2",
    "ballast_error_pct", "ballast_pct", "base_density_rd", "base_gravity_api", "base_height_mm",
    "base_volume_m3", "buoyancy_factor", "by_hand", "by_panel", "calibration_factor", "capacity_kg",
    "combined_pct", "control_limit_pct", "cpl", "ctl", "ctpl", "curve_pct", "dead_volume_m3",
    "density_rd", "deviation", "deviation_pct", "diameter_mm", "difference_mm",
    "division_kg", "document_difference_kg", "document_kg", "flow_th", "gain_factor", "gravity_api",
    "gross_error_kg", "gross_limit_pct", "hand_temp_c", "height_error_pct", "held_density_kgm3",
    "hold_band_mm", "joint_error", "least_level_mm", "limit_mm", "loaded_error_kg", "loaded_kg",
    "mass_limit_pct", "meter_error_pct", "meter_factor", "meter_kg", "meter_limit_pct",
    "net_error_kg", "net_error_pct", "net_kg", "net_limit_pct", "nominal_flow_th", "point_count",
    "pontoon_density_kgm3", "pontoon_float_mm", "pontoon_kg", "pontoon_volume_m3",
    "pressure_drop_pa", "pressure_effect_pct", "pressure_max_mpa", "pressure_min_mpa",
    "proving_pressure_mpa", "proving_temp_c", "random_pct", "reduced_volume_m3",
    "reference_error_pct", "reference_kg", "rho15", "rho20", "rho_air", "rho_base", "rho_in_air",
    "rho_observed", "rho_prover", "rho_tank", "rho_target", "roof_volume_m3", "rounded_rho15",
    "salts_mgdm3", "sd_limit_pct", "sd_mean_pct", "sd_pct", "sensor_height_mm", "service_max_c",
    "service_min_c", "service_pressure_pct", "service_temp_pct", "set_calibration_factor",
    "set_meter_factor", "size_of_deviation_pct", "size_of_pontoon_volume_m3",
    "std_volume_error_pct", "std_volume_limit_pct", "tank_gravity_api", "tape_error_mm",
    "tape_level_mm", "tare_error_kg", "tare_kg", "temp_effect_pct", "thermal_error_pct",
    "thermometer_error_c", "time_s", "to_cpl", "to_ctl", "to_ctpl", "to_gamma_permpa",
    "to_pressure_mpa", "to_temp_c", "total_volume_m3", "unrounded",
    "vapour_height_mm", "volume15_m3", "volume20_m3", "volume_limit_pct", "wall_factor",
    "wall_temp_c", "water_pct", "water_volume_m3", "working_limit_pct", "zero_error_pct",
    "column_error_pct", "column_volume_pct", "rho_vapour", "size_of_vapour_kg",
    "size_of_vapour_volume_m3", "summed_error", "total_error_kg", "total_kg", "vapour_kg",
    "vapour_volume_m3",
]
# fmt: on
NamedArrays: TypeAlias = dict[ColumnName, Array]


class Details(TypedDict, total=False):
    """What a refusal may say, and where it happened."""

    name: str
    other: str
    text: str
    known: str
    value: str | int
    low: str | int
    high: str | int
    count: int
    level: str
    volume: str
    point: str
    channel: str
    fault: str
    role: str
    file: str
    source: str
    line: int
    row: int


class Thermal(Protocol):
    """How one liquid expands, by one standard."""

    band: str
    base_kgm3: Fixed

    def ctl(self, temp_c: Fixed) -> Fixed: ...


class Curve(Thermal, Protocol):
    """How one liquid expands and compresses, where its standard gives both."""

    beta_perc: Fixed

    def cpl(self, temp_c: Fixed, pressure_mpa: Fixed) -> Fixed: ...
    def gamma_permpa(self, temp_c: Fixed) -> Fixed: ...
    def improve(
        self, observed: Fixed, temp_c: Fixed, pressure_mpa: Fixed
    ) -> tuple[Fixed, bool]: ...


class Standard(Protocol):
    """The module of a density standard."""

    BANDS: dict[str, tuple[Fixed, Fixed, Fixed, Fixed]]
    HIGHEST: dict[str, Fixed]
    MAX_PRESSURE_MPA: Fixed
    MAX_STEPS: int

    def Curve(self, band: str, base_kgm3: Fixed) -> Curve: ...


class Reduced(Protocol):
    """Liquids on the array path."""

    base: Array

    def densities(self, temps: Array, pressures: Array = None) -> Array: ...


class Oil(TypedDict):
    standard: str
    group: str


class Product(Oil):
    alpha_perc: Fixed


class TypedDensity(TypedDict):
    density_kgm3: Fixed | None
    gravity_api: Fixed | None
    density_rd: Fixed | None


class InstrumentErrors(TypedDict):
    table_error_pct: Fixed
    level_error_mm: Fixed
    water_error_mm: Fixed
    temp_error_c: Fixed
    density_error_kgm3: Fixed
    density_temp_error_c: Fixed
    computer_error_pct: Fixed


class Expansion(TypedDict):
    wall_alpha_ppm: Fixed
    gauge_alpha_ppm: Fixed
    mass_route: str


class TankConstants(Product, InstrumentErrors, Expansion):
    """What stays the same from one measurement of a tank to the next."""

    table: str | None
    shape: str
    method: str
    document: str
    bottom: str
    gravity_ms2: Fixed
    sensor_height_mm: Fixed
    gas_density_kgm3: Fixed
    water_density_kgm3: Fixed
    vapour_gauged: str
    vapour_height_mm: Fixed
    air_density_kgm3: Fixed
    vapour_error_pa: Fixed
    least_level_mm: Fixed
    hold_band_mm: Fixed
    density_unit: str
    air_weight: str
    shell: str
    shell_alpha_ppm: Fixed
    calibration_temp_c: Fixed
    table_gravity_api: Fixed
    per_api_m3: Fixed
    roof_air_kg: Fixed
    pontoon: str
    pontoon_kg: Fixed
    pontoon_density_kgm3: Fixed
    pontoon_rest_mm: Fixed
    pontoon_float_mm: Fixed
    vessel_m3: Fixed | None
    vessel_sensor: str
    pressure_error_pct: Fixed
    sensor_height_error_mm: Fixed
    gas_density_error_kgm3: Fixed
    water_error_pct: Fixed
    solids_error_pct: Fixed
    salts_error_mgdm3: Fixed


class Sample(TypedDict):
    density_kgm3: Fixed | None
    density_temp_c: Fixed | None
    instrument: str
    water_pct: Fixed | None
    solids_pct: Fixed | None
    salts_mgdm3: Fixed | None


class TankState(Sample, TypedDensity, total=False):
    """What changes. While a gauge has failed, its reading is None."""

    air_temp_c: Fixed | None
    point_heights_mm: list[Fixed] | None
    level_mm: Fixed
    water_level_mm: Fixed
    temp_c: Fixed | None
    point_temps_c: list[Fixed] | None
    pressure_pa: Fixed | None
    held_density_kgm3: Fixed | None
    vapour_pressure_pa: Fixed | None
    was_held: str | None  # the density was held in the scan before
    vessel_pressure_pa: Fixed | None
    molar_mass: Fixed | None
    profile_kgm3: list[Fixed] | None  # in place of one density: those read down through the tank


class TankInputs(TankConstants, TankState, total=False):
    """All that a stock is computed from."""

    calibration: Table  # put there by `Method.run`


class TapeReadings(TypedDict):
    taken_by: str
    base_height_mm: Fixed
    measured_base_mm: Fixed
    readings_mm: list[Fixed]


class BudgetRow(TypedDict):
    """One source of error. A row that stands for many readings has only the first three."""

    source: str  # the name of its limit
    uncertainty_kg: Fixed  # its contribution to the standard uncertainty
    share_pct: Fixed  # of the variance
    state: NotRequired[str]  # "before" or "after", if it is of one state alone
    value: NotRequired[Fixed | None]
    limit: NotRequired[Fixed]
    distribution: NotRequired[str]
    sensitivity: NotRequired[Fixed]  # in kg for each unit of the limit


class Result(TypedDict, total=False):
    """What any method's result may hold. A figure that does not apply is absent."""

    check: str
    verdict: str
    conditions: list[str]
    notes: list[str]  # said beside the figures, though nothing is amiss
    reduced_by: str  # the product's own curve, if it has one
    rho_observed: Fixed
    base_gravity_api: Fixed
    base_density_rd: Fixed
    air_weight_kg: Fixed
    array: Figures
    bands: Bands
    unrounded: dict[str, Fixed]  # the figures that a standard rounds, before it does
    rows: Sequence["Result"]
    points: Sequence["Result"]
    rho15: Fixed
    rho20: Fixed
    rho_tank: Fixed
    ctl: Fixed
    volume_m3: Fixed
    volume_error_pct: Fixed
    gross_kg: Fixed
    gross_error_pct: Fixed
    gross_error_kg: Fixed
    gross_limit_pct: Fixed
    ballast_pct: Fixed
    net_kg: Fixed
    net_error_pct: Fixed
    net_limit_pct: Fixed
    vapour_kg: Fixed
    total_kg: Fixed  # of LPG: the liquid and its vapour
    budget: Budget


class StockResult(Result, total=False):
    level_mm: Fixed
    water_level_mm: Fixed
    total_volume_m3: Fixed
    water_volume_m3: Fixed
    dead_volume_m3: Fixed  # of a dry bottom, which the first trace of water turns to water
    point_count: Fixed
    temp_c: Fixed
    solution: str
    pontoon_volume_m3: Fixed
    base_volume_m3: Fixed
    wall_temp_c: Fixed
    wall_factor: Fixed
    tank_gravity_api: Fixed
    roof_volume_m3: Fixed
    response: tuple[float, float, float]  # β in the tank, β in the sample, and G
    assay: tuple[object, ...]  # alike in two stocks whose ballast is that of one sample
    volume15_m3: Fixed
    volume20_m3: Fixed
    beta_perc: Fixed
    shape_factor: Fixed
    height_error_pct: Fixed
    gain_factor: Fixed
    combined_pct: Fixed
    ballast_error_pct: Fixed
    net_error_kg: Fixed
    volume_limit_pct: Fixed
    std_volume_error_pct: Fixed
    std_volume_limit_pct: Fixed
    column_error_pct: Fixed  # of a bitumen whose column of the table is unknown
    column_volume_pct: Fixed  # the same for its standard volumes
    vapour_volume_m3: Fixed
    rho_vapour: Fixed
    total_error_kg: Fixed


class TransferResult(Result, total=False):
    direction: str
    before_kg: Fixed
    after_kg: Fixed
    settled_min: Fixed
    document_kg: Fixed
    document_difference_kg: Fixed
    document_verdict: str
    closer_error_kg: Fixed  # with the errors that both stocks share cancelled
    difference_error_kg: Fixed  # what a difference from the document may be
    judged_by: tuple[str, Fixed]  # the standard whose limits hold, and the computer's error


class OperationResult(TransferResult, total=False):
    """Of a water draw-off, a change of product, or a receipt and a dispatch at once."""

    change_kg: Fixed  # with its sign
    drawn_water_m3: Fixed
    drawn_m3: Fixed  # water and product
    incoming_kg: Fixed  # by the documents
    outgoing_kg: Fixed


class Agreement(TypedDict):
    """Of the two tanks of an internal transfer."""

    sent_kg: Fixed
    arrived_kg: Fixed
    transit_kg: Fixed  # what arrived, less what was sent
    transit_error_kg: Fixed
    transit_verdict: str
