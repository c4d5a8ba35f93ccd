"""Error bounds of tank measurements, in per cent, in floats (VEKTOR §14, МИ 3242 §13)."""

from math import sqrt

from ..cast import cast
from ..fixed import ONE, Fixed, from_float, rounded, to_float

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

    from ..liquids.density import Liquid
    from ..types import Curve, Quantity, Record, Result, Values


COVERAGE = 1.1  # for a confidence of 0.95
_WHOLE_PCT = 100 * ONE

# ГОСТ Р 8.787 table Г.1: β for each 10 kg/m³ from 690 to 1000.
# fmt: off
_BETA_PERC = (
    0.00130, 0.00126, 0.00123, 0.00119, 0.00116, 0.00113, 0.00109, 0.00106, 0.00103, 0.00100,
    0.00097, 0.00094, 0.00092, 0.00089, 0.00086, 0.00084, 0.00081, 0.00079, 0.00076, 0.00074,
    0.00072, 0.00070, 0.00067, 0.00065, 0.00063, 0.00061, 0.00059, 0.00057, 0.00055, 0.00053,
    0.00052,
)
# fmt: on

# Each quantity that has a limit: the name of its bound, and that of its limit.
_JUDGED = {
    "gross": ("gross_error_pct", "gross_limit_pct"),
    "net": ("net_error_pct", "net_limit_pct"),
    "volume": ("volume_error_pct", "volume_limit_pct"),
    "std_volume": ("std_volume_error_pct", "std_volume_limit_pct"),
    "meter": ("meter_error_pct", "meter_limit_pct"),
}


def rss(*terms: float) -> float:
    """The root of the sum of squares."""
    total = 0.0
    for term in terms:
        total += term * term
    return sqrt(total)


class Floats:
    """Fixed values read as floats: `Floats(values)["level_mm"]`. What is left out is zero."""

    def __init__(self, values: "Record") -> None:
        self._values = cast("Mapping[str, Fixed | None]", values)

    def __getitem__(self, name: "Quantity") -> float:
        return (self._values[name] or 0) / 1e12


def beta_perc(liquid: "Liquid") -> float:
    """β from table Г.1 by ρ15, and from the density standard's formula outside that table."""
    index = liquid.rho15 // (10 * ONE) - 69
    if 0 <= index < len(_BETA_PERC):
        return _BETA_PERC[index]
    return to_float(cast("Curve", liquid.curve).beta_perc)


def level_pct(height_mm: float, level_error_mm: float, water_error_mm: float) -> float:
    """δH, VEKTOR formula 20. A dead volume, which has no height, is 100 % uncertain."""
    error_mm = sqrt(level_error_mm * level_error_mm + water_error_mm * water_error_mm)
    return 100 * error_mm / height_mm if height_mm else 100.0


def temperature_gain(beta: float, temp_c: float, density_temp_c: float) -> float:
    """G, VEKTOR formula 22."""
    return (1 + 2 * beta * temp_c) / (1 + 2 * beta * density_temp_c)


def sample_pct(errors: Floats, beta: float, density: float) -> float:
    """What a sample's density and temperature add to VEKTOR formula 18, before G."""
    return rss(
        100 * errors["density_error_kgm3"] / density, 100 * beta * errors["density_temp_error_c"]
    )


def response(liquid: "Liquid", temp_c: Fixed, sample_c: Fixed) -> tuple[float, float, float]:
    """β in the tank, β in the sample, and G."""
    if liquid.kind:
        from ..products import slopes

        betas = slopes.beta_perc(liquid, temp_c), slopes.beta_perc(liquid, sample_c)
        return betas[0], betas[1], slopes.gain(liquid, temp_c, sample_c)
    beta = beta_perc(liquid)
    return beta, beta, temperature_gain(beta, to_float(temp_c), to_float(sample_c))


def share_of(value: Fixed, pct: Fixed) -> Fixed:
    return value * pct // _WHOLE_PCT


def net_pct(gross_pct: float, ballast_pct: float, ballast_error_pct: float) -> float:
    """VEKTOR formulas 25–26; ГОСТ Р 8.787 formulas 29–30."""
    return COVERAGE * rss(gross_pct / COVERAGE, ballast_error_pct / (1 - ballast_pct / 100))


def record(result: "Result", **bounds: float) -> None:
    for name, value in bounds.items():
        cast("Values", result)[name] = from_float(value)


def judge(result: "Result", limits: "Mapping[str, Fixed | None]") -> None:
    """Judge each bound, as it is shown, by its limit. No limits give no verdict."""
    if limits:
        result["verdict"] = "within"
    figures = cast("dict[str, Fixed]", result)
    for name in limits:
        bound_name, limit_name = _JUDGED[name]
        bound, limit = figures.get(bound_name), limits[name]
        if limit is not None and bound is not None:
            figures[limit_name] = limit
            if bound > limit and rounded(bound, 3) > limit:
                result["verdict"] = "exceeded"
