"""The numbered formulas of VEKTOR §12 and МИ 3242 §11, in fixed point.

Formulas 2 and 6, which read the table, are in `calibration`. Formula 8 is in `liquids.density`.
"""

from ..fixed import ONE, Fixed, div, fx, mean, mul, ratio
from ..refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


_CALIBRATION_C = fx("20")
_SALTS_PCT = fx("0.1")  # mg/dm³ over kg/m³, in per cent


def wall_factor(temp_c: Fixed, wall_alpha_ppm: Fixed, gauge_alpha_ppm: Fixed) -> Fixed:
    """The tank's expansion from 20 °C, in VEKTOR formula 1: K = 1 + (2α + αs)(t − 20).

    >>> wall_factor(fx("30"), fx("12.5"), fx("12.5")) == fx("1.000375")
    True
    """
    return ONE + mul(2 * wall_alpha_ppm + gauge_alpha_ppm, temp_c - _CALIBRATION_C) // 1_000_000


def tank_volume_m3(base_volume_m3: Fixed, wall: Fixed) -> Fixed:
    """The volume at the tank's temperature, in VEKTOR formula 1: V = V₀·K."""
    return mul(base_volume_m3, wall)


def standard_volume_m3(volume_m3: Fixed, ctl: Fixed) -> Fixed:
    """The volume at 15 or 20 °C, in VEKTOR formula 1 and МИ 3242 formula 2: V·CTL."""
    return mul(volume_m3, ctl)


def mean_temp_c(temps_c: "Sequence[Fixed]") -> Fixed:
    """The product's temperature, VEKTOR formula 3: t = Σtᵢ/N.

    >>> mean_temp_c([fx("10"), fx("11"), fx("15")]) == fx("12")
    True
    """
    return mean(temps_c)


def base_volume_m3(product_m3: Fixed, pontoon_m3: Fixed) -> Fixed:
    """The product's volume by the table, VEKTOR formula 4: V₀ = V(H) − V(Hw) + ΔVp."""
    return product_m3 + pontoon_m3


def pontoon_m3(pontoon_kg: Fixed, calibration_kgm3: Fixed, rho_tank: Fixed) -> Fixed:
    """The correction for a floating pontoon, VEKTOR formula 5: ΔVp = M·(1/ρ₀ − 1/ρt).

    >>> pontoon_m3(fx("6000"), fx("800"), fx("750")) == fx("-0.5")
    True
    """
    return div(pontoon_kg, calibration_kgm3) - div(pontoon_kg, rho_tank)


def gross_kg(volume_m3: Fixed, density_kgm3: Fixed) -> Fixed:
    """The gross mass, VEKTOR formulas 9 and 10 and МИ 3242 formulas 6–8: m = V·ρ.

    Both are at one temperature: the tank's, 15 °C or 20 °C.
    """
    return mul(volume_m3, density_kgm3)


def load_gm2(pressure_pa: Fixed, gravity_ms2: Fixed) -> Fixed:
    """The mass over a square metre, in VEKTOR formula 12: P/g. A g/m² is a kg/m³ times a mm."""
    return div(1000 * pressure_pa, gravity_ms2)


def weighed_density_kgm3(product_gm2: Fixed, head_mm: Fixed, gas_kgm3: Fixed) -> Fixed:
    """The density for which V·ρ is the P·S/g of VEKTOR formulas 12 and 13: P/(g·H) + ρgas.

    >>> weighed_density_kgm3(load_gm2(fx("39200"), fx("9.8")), fx("5000"), 0) == fx("800")
    True
    """
    return div(product_gm2, head_mm) + gas_kgm3


def net_share(ballast_pct: Fixed) -> Fixed:
    """The share of the gross mass that is oil, in VEKTOR formula 14: 1 − ΣW/100."""
    if ballast_pct >= 100 * ONE:
        raise Refusal("ballast_too_high")
    return ONE - ratio(ballast_pct, 100)


def net_kg(gross_kg: Fixed, ballast_pct: Fixed) -> Fixed:
    """The net mass, VEKTOR formula 14: m·(1 − ΣW/100).

    >>> net_kg(fx("400000"), fx("0.5")) == fx("398000")
    True
    """
    return mul(gross_kg, net_share(ballast_pct))


def salts_pct(salts_mgdm3: Fixed, rho15: Fixed) -> Fixed:
    """The mass fraction of chloride salts, VEKTOR formula 15: 0.1·φ/ρ.

    >>> salts_pct(fx("400"), fx("800")) == fx("0.05")
    True
    """
    return div(mul(_SALTS_PCT, salts_mgdm3), rho15)
