"""Tank stock as a method: the same function that the panel runs on every scan."""

from .. import inputs, stock
from ..fields import OPTIONAL, Number, Series, TableName
from .method import Method

READINGS = (
    inputs.level("level_mm"),
    inputs.level("water_level_mm", "0"),
    inputs.temperature("temp_c", OPTIONAL),
    Series("point_temps_c", "-200", "300", OPTIONAL),
    inputs.POINT_HEIGHTS,
    Number("pressure_pa", "-1000", "1000000", OPTIONAL, inputs.HYDROSTATIC),
    inputs.density("held_density_kgm3", OPTIONAL, inputs.HYDROSTATIC),
)
SAMPLE = (
    inputs.density("density_kgm3", OPTIONAL),
    inputs.temperature("density_temp_c", OPTIONAL),
    inputs.INSTRUMENT,
) + inputs.BALLAST

STEPS = """
    level_mm H
    water_level_mm Hw
    total_volume_m3 V(H)
    water_volume_m3 V(Hw)
    point_count N
    temp_c t
    rho_observed ρ
    solution
    rho15
    rho20
    rho_tank ρt = ρ₁₅·CTL
    ctl exp(−β·Δt·(1 + 0.8·β·Δt))
    pontoon_volume_m3 ΔVp = M·(1/ρ₀ − 1/ρt)
    base_volume_m3 V₀ = V(H) − V(Hw) + ΔVp
    wall_factor K = 1 + (2·α + αs)·(t − 20)
    *volume_m3 V = V₀·K
    volume15_m3 V₁₅ = V·CTL
    volume20_m3 V₂₀ = V·ρt/ρ₂₀
    *gross_kg m = V₁₅·ρ₁₅ = V₂₀·ρ₂₀ = V·ρt
    ballast_pct ΣW = Ww + Ws + 0.1·φ/ρ₁₅
    *net_kg m·(1 − ΣW/100)
    beta_perc β
    shape_factor Kf = ΔV·H/V₀
    height_error_pct δH = 100·√(ΔH² + ΔHw²)/(H − Hw)
    gain_factor G = (1 + 2β·t)/(1 + 2β·tρ)
    combined_pct C
    *gross_error_pct δm = 1.1·√(C² + δN²)
    gross_error_kg
    gross_limit_pct
    net_error_pct 1.1·√((δm/1.1)² + ΣΔW²/(1 − ΣW/100)²)
    net_error_kg
    net_limit_pct
    volume_error_pct δV = √(δK² + δH²)
    volume_limit_pct
    std_volume_error_pct 1.1·√(δV² + (100β·Δt)²)
    std_volume_limit_pct
"""

TANK = Method(
    (TableName("table"),)
    + inputs.PRODUCT
    + inputs.CONSTRUCTION
    + READINGS
    + SAMPLE
    + inputs.PRESSURE_SENSOR
    + inputs.EXPANSION
    + inputs.PONTOON
    + inputs.ERRORS,
    lambda given: stock.measure(given["calibration"], given),
    STEPS,
)
