"""Tank stock as a method: the same function that the panel runs on every scan."""

from ..forms import inputs
from ..forms.fields import OPTIONAL, Choice, TableName
from ..forms.inputs import READINGS, SAMPLE
from ..tank_stock import checked
from .method import Method

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import Job, StockResult, TankInputs


__all__ = ["READINGS", "SAMPLE", "STEPS", "TANK"]

STEPS = """
    level_mm H
    water_level_mm Hw
    total_volume_m3 V(H)
    water_volume_m3 V(Hw)
    point_count N
    temp_c t
    rho_observed ρ
    reduced_by
    solution
    rho15
    rho20
    base_gravity_api 141.5·999.016/ρ(60 °F) − 131.5
    base_density_rd ρ(60 °F)/999.016
    rho_tank ρt = ρ₁₅·CTL
    ctl exp(−β·Δt·(1 + 0.8·β·Δt)); reduced_by: ρt/ρ₁₅
    pontoon_volume_m3 ΔVp = M·(1/ρ₀ − 1/ρt)
    base_volume_m3 V₀ = V(H) − V(Hw) + ΔVp
    wall_temp_c tw
    wall_factor K = 1 + (2·α + αs)·(t − 20); wall_temp_c: K = (1 + α·(tw − t₀))²
    tank_gravity_api
    roof_volume_m3 ΔVr = −W/(ρa·CTL); tank_gravity_api: ΔVr = (°API₀ − °API)·v
    *volume_m3 V = V₀·K; roof_volume_m3: V = V₀·K + ΔVr
    volume15_m3 V₁₅ = V·CTL
    volume20_m3 V₂₀ = V·ρt/ρ₂₀
    *gross_kg m = V₁₅·ρ₁₅ = V₂₀·ρ₂₀ = V·ρt
    air_weight_kg m·(1.000149926 − 1.199407795/ρ₁₅); gross_in_air: m·1.000149926
    vapour_volume_m3 Vv = (Vvessel − V(H))·K
    rho_vapour ρv = P·M/(Z·R·T)
    *vapour_kg mv = Vv·ρv
    *total_kg m + mv
    ballast_pct ΣW = Ww + Ws + 0.1·φ/ρ₁₅
    *net_kg m·(1 − ΣW/100)
    beta_perc β
    shape_factor Kf = ΔV·H/V₀
    height_error_pct δH = 100·√(ΔH² + ΔHw²)/(H − Hw)
    gain_factor G = (1 + 2β·t)/(1 + 2β·tρ); reduced_by: G = δρt/δρ
    combined_pct C
    column_error_pct δAB = 100·|1 − (B(t)/B(tρ))/(A(t)/A(tρ))|
    *gross_error_pct δm = 1.1·√(C² + δN²); column_error_pct: δm = 1.1·√(C² + δN²) + δAB
    gross_error_kg
    total_error_kg √(Δm² + (1.1·0.1·mv)²)
    gross_limit_pct
    net_error_pct 1.1·√((δm/1.1)² + ΣΔW²/(1 − ΣW/100)²)
    net_error_kg
    net_limit_pct
    volume_error_pct δV = √(δK² + δH²)
    volume_limit_pct
    std_volume_error_pct 1.1·√(δV² + (100β·Δt)²)
    std_volume_limit_pct
"""


def measure(given: "TankInputs") -> "StockResult":
    from ..tank_stock import sources  # a scan has no use for it

    result = checked.measure(given["calibration"], given)
    result["budget"] = sources.budget_of([(given["calibration"], given, result)])
    return result


def measuring(given: "TankInputs") -> "Job[StockResult]":
    """A released name: `measure` as a job."""
    yield None
    return measure(given)


# What describes the tank, what one state of it has, and its constants.
VESSEL = (
    (TableName("table"),)
    + inputs.PRODUCT
    + inputs.CONSTRUCTION
    + (inputs.BOTTOM,)
    + inputs.PRESSURE_SENSOR
    + inputs.VESSEL
    + (inputs.DENSITY_UNIT,)
)
STATE = (
    READINGS
    + inputs.typed_density(OPTIONAL)
    + SAMPLE[1:]
    + (inputs.PROFILE, inputs.VESSEL_PRESSURE, inputs.MOLAR_MASS)
)
CONSTANTS = (
    inputs.EXPANSION
    + inputs.PONTOON
    + inputs.SHELL
    + (inputs.AIR_TEMP,)
    + inputs.ERRORS
    + (Choice("air_weight", "no yes", "yes"),)
)
TANK = Method(VESSEL + STATE + CONSTANTS, measure, STEPS)
