"""Each method's inputs, as its fields parse them, and its result."""

from typing import TypedDict

from ..calibration import Fill, Table
from ..fixed import Fixed
from ..types import (
    Expansion,
    InstrumentErrors,
    Oil,
    Product,
    Result,
    TankConstants,
    TankInputs,
    TankState,
    TapeReadings,
)
from .mazut import Mazut


class DensityInputs(Product):
    density_unit: str
    density_kgm3: Fixed
    gravity_api: Fixed
    density_rd: Fixed
    temp_c: Fixed
    pressure_mpa: Fixed
    instrument: str
    base: str
    to_temp_c: Fixed | None
    to_pressure_mpa: Fixed
    volume_m3: Fixed | None


class DensityResult(Result, total=False):
    rho_in_air: Fixed
    band: str
    iterations: list[Fixed]
    solution: str
    rho_base: Fixed
    beta_perc: Fixed
    gamma_permpa: Fixed
    cpl: Fixed
    ctpl: Fixed
    to_gamma_permpa: Fixed
    to_ctl: Fixed
    to_cpl: Fixed
    to_ctpl: Fixed
    rho_target: Fixed
    reduced_volume_m3: Fixed


class TankTransferInputs(TankConstants):
    states: list[TankState]
    two_samples: str
    waybill_kg: Fixed | None
    waybill_error_pct: Fixed


class ComparisonInputs(TankInputs, TapeReadings):
    water_readings_mm: list[Fixed] | None
    tape_error_mm: Fixed
    tape_alpha_ppm: Fixed
    vapour_temp_c: Fixed | None
    temps_c: list[Fixed]
    thermometer_error_c: Fixed
    densities_kgm3: list[Fixed]
    hand_temp_c: Fixed | None
    hand_instrument: str
    hydrometer_error_kgm3: Fixed


class Deviation(Result, total=False):
    quantity: str  # its name gives the unit of the other figures
    by_panel: Fixed
    by_hand: Fixed
    deviation: Fixed
    joint_error: Fixed  # the root of the sum of both sides' squared errors
    summed_error: Fixed  # their plain sum, which is the limit


class ComparisonResult(Result, total=False):
    deviation_pct: Fixed
    mass_limit_pct: Fixed


# Gauging by hand: МИ 3242.


class GaugedTank(Product, InstrumentErrors, Expansion):
    table: str
    calibration: Table
    taken_by: str
    base_height_mm: Fixed
    measured_base_mm: Fixed
    temp_rule: str
    diameter_mm: Fixed
    bottom: str
    instrument: str


class Gauging(TypedDict):
    readings_mm: list[Fixed]
    water_readings_mm: list[Fixed] | None
    temps_c: list[Fixed]
    densities_kgm3: list[Fixed]
    density_temp_c: Fixed | None


class GaugingInputs(GaugedTank, Gauging, TapeReadings):
    pass


class GaugedTransferInputs(GaugedTank):
    gaugings: list[Gauging]
    two_samples: str
    waybill_kg: Fixed | None
    waybill_error_pct: Fixed


class RelativeErrors(TypedDict):
    volume_error_pct: Fixed
    density_error_pct: Fixed
    temp_error_pct: Fixed
    computer_error_pct: Fixed
    gross_kg: Fixed | None


class KnownState(TypedDict):
    gross_kg: Fixed
    level_mm: Fixed
    water_level_mm: Fixed
    shape_factor: Fixed


class TransferErrorInputs(Product, InstrumentErrors):
    states: list[KnownState]
    temp_c: Fixed
    density_kgm3: Fixed
    density_temp_c: Fixed


# Rail cars: ГОСТ Р 8.787.


class MazutInputs(TypedDict):
    grade: str
    density_kgm3: Fixed
    density_temp_c: Fixed
    instrument: str
    meniscus: str
    water_pct: Fixed
    solids_pct: Fixed
    water_reproducibility_pct: Fixed
    water_repeatability_pct: Fixed
    solids_reproducibility_pct: Fixed
    solids_repeatability_pct: Fixed
    tests: int


class CarInputs(TypedDict):
    car_number: str | None
    car_type: str
    calibration: Table
    level_mm: Fixed
    water_level_mm: Fixed
    temp_c: Fixed
    density_kgm3: Fixed  # None for a car that was not sampled
    density_temp_c: Fixed
    in_sample: str
    near_mm: list[Fixed]
    far_mm: list[Fixed]
    water_near_mm: list[Fixed] | None
    water_far_mm: list[Fixed] | None


class RailInputs(MazutInputs, InstrumentErrors):
    sampling: str
    dipping: str
    cars: list[CarInputs]
    gauge_alpha_ppm: Fixed


class Car(CarInputs, Result, total=False):
    fill: Fill
    oil: Mazut
    total_volume_m3: Fixed
    water_volume_m3: Fixed


class Load(TypedDict):
    car_number: str | None
    car_type: str | None
    tare_kg: Fixed
    loaded_kg: Fixed


class WeighingInputs(MazutInputs):
    weighed: str
    cars: list[Load]
    division_kg: Fixed
    scale_class: str
    capacity_kg: Fixed
    tare_error_kg: Fixed
    loaded_error_kg: Fixed
    air_pressure_mmhg: Fixed
    air_temp_c: Fixed


class WeighedCar(Load, Result, total=False):
    rho_air: Fixed


class TrainResult(Result, total=False):
    car_count: Fixed
    rho_air: Fixed
    buoyancy_factor: Fixed


class LevelCheckInputs(TypedDict):
    level_mm: Fixed
    readings_mm: list[Fixed]


class LevelCheckResult(Result, total=False):
    tape_level_mm: Fixed
    tape_error_mm: Fixed
    difference_mm: Fixed
    limit_mm: Fixed


# An inventory.


class LossTerm(TypedDict):
    norm_kgt: Fixed
    gross_kg: Fixed
    idle_days: int | None  # only with a norm for storage


class LossInputs(TypedDict):
    book_kg: Fixed
    actual_kg: Fixed
    legal_error_pct: Fixed
    losses: list[LossTerm] | None


class LossResult(Result, total=False):
    book_difference_kg: Fixed
    allowed_kg: Fixed
    natural_loss_kg: Fixed
    excess_kg: Fixed
    written_off_kg: Fixed
    shortage_kg: Fixed
    surplus_kg: Fixed


class Pipe(TypedDict):
    capacity_from: str
    pipe_volume_m3: Fixed
    pipe_length_m: Fixed
    pipe_bore_mm: Fixed
    filled_pct: Fixed


class PipelineInputs(Pipe):
    density_kgm3: Fixed


# ГОСТ 26976.


class GostInputs(TypedDict):
    goods: str
    computer_error_pct: Fixed


class Thermal(TypedDict):
    beta_perc: Fixed
    temp_error_c: Fixed
    density_temp_error_c: Fixed


class Ballast(TypedDict):
    water_volume_pct: Fixed
    water_density_kgm3: Fixed
    salts_kgm3: Fixed
    solids_pct: Fixed
    water_volume_error_pct: Fixed
    water_density_error_kgm3: Fixed
    salts_error_kgm3: Fixed


class OilWithBallast(GostInputs, Ballast):
    density_kgm3: Fixed
    density_error_kgm3: Fixed


class DynamicInputs(OilWithBallast, Thermal):
    volume_m3: Fixed
    temp_c: Fixed
    pressure_mpa: Fixed
    density_temp_c: Fixed
    density_pressure_mpa: Fixed
    gamma_permpa: Fixed
    volume_error_pct: Fixed
    ballast: str


class NetInputs(OilWithBallast):
    gross_kg: Fixed
    gross_error_pct: Fixed


class DirectInputs(GostInputs):
    loaded_kg: Fixed
    tare_kg: Fixed
    loaded_error_kg: Fixed
    tare_error_kg: Fixed


class GostTank(GostInputs):
    table_error_pct: Fixed
    level_error_mm: Fixed


class StaticState(TypedDict):
    level_mm: Fixed
    volume_m3: Fixed
    temp_c: Fixed
    air_temp_c: Fixed
    density_kgm3: Fixed
    density_temp_c: Fixed


class StaticInputs(GostTank, Thermal, Ballast):
    states: list[StaticState]
    ballast: str
    wall_alpha_ppm: Fixed
    calibration_temp_c: Fixed
    density_error_kgm3: Fixed


class HydrostaticState(TypedDict):
    level_mm: Fixed
    volume_m3: Fixed
    pressure_pa: Fixed


class HydrostaticInputs(GostTank):
    formula: str
    states: list[HydrostaticState]
    gravity_ms2: Fixed
    air_density_kgm3: Fixed
    pressure_error_pct: Fixed


class GostResult(Result, total=False):
    cpl: Fixed
    wall_temp_c: Fixed
    wall_factor: Fixed
    area_m2: Fixed
    pressure_drop_pa: Fixed
    density_error_kgm3: Fixed


# Mass meters.


class RunReadings(TypedDict):
    time_s: Fixed
    pulse_count: Fixed
    reference_kg: Fixed
    temp_c: Fixed
    pressure_mpa: Fixed
    density_kgm3: Fixed
    density_temp_c: Fixed
    density_pressure_mpa: Fixed
    rod_temp_c: Fixed


class RunInputs(RunReadings):
    point: int


class MeterInputs(Oil):
    reference: str
    runs: list[RunInputs]
    pulses_pert: Fixed
    set_meter_factor: Fixed
    set_calibration_factor: Fixed | None
    duty: str
    working_limit_pct: Fixed
    control_limit_pct: Fixed
    prover_volume_m3: Fixed
    bore_mm: Fixed
    wall_mm: Fixed
    modulus_mpa: Fixed
    area_alpha_ppm: Fixed
    rod_alpha_ppm: Fixed
    wall_alpha_ppm: Fixed


class ProvingInputs(MeterInputs):
    reference_error_pct: Fixed
    density_error_pct: Fixed
    thermal_error_pct: Fixed
    computer_error_pct: Fixed
    zero_error_pct: Fixed
    least_runs: int
    sd_limit_pct: Fixed
    least_ratio: Fixed
    most_ratio: Fixed
    service: str
    nominal_flow_th: Fixed
    temp_effect_pct: Fixed
    proving_temp_c: Fixed
    service_min_c: Fixed
    service_max_c: Fixed
    pressure_effect_pct: Fixed
    proving_pressure_mpa: Fixed
    pressure_min_mpa: Fixed
    pressure_max_mpa: Fixed


class Factors(Result, total=False):
    meter_factor: Fixed
    calibration_factor: Fixed


class Run(RunReadings, Factors, total=False):
    point: str
    rho_prover: Fixed
    meter_kg: Fixed
    flow_th: Fixed
    deviation_pct: Fixed


class FlowPoint(Factors, total=False):
    point: str
    run_count: Fixed
    flow_th: Fixed
    sd_pct: Fixed
    sd_mean_pct: Fixed
    student: Fixed
    random_pct: Fixed


class MeterResult(Factors, total=False):
    min_flow_th: Fixed
    max_flow_th: Fixed
    sd_pct: Fixed
    sd_limit_pct: Fixed
    service_temp_pct: Fixed
    service_pressure_pct: Fixed
    sd_mean_pct: Fixed
    random_pct: Fixed
    curve_pct: Fixed
    systematic_pct: Fixed
    meter_error_pct: Fixed
    meter_limit_pct: Fixed
