"""What the error bounds of several methods share, over arrays. All are in per cent."""

from ..cast import cast
from ..fixed import ONE, Fixed
from .backend import floats, np

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..types import Array, Figures, Reduced
    from .oils import Liquids


COVERAGE = 11 / 10
# ГОСТ Р 8.787 table Г.1, in units of 1e-5: β for each 10 kg/m³ from 690 to 1000.
# fmt: off
_BETAS = (
    130, 126, 123, 119, 116, 113, 109, 106, 103, 100, 97, 94, 92, 89, 86, 84,
    81, 79, 76, 74, 72, 70, 67, 65, 63, 61, 59, 57, 55, 53, 52,
)
# fmt: on
# The limits of the tank documents, in hundredths of a per cent: below 120 t, and from 120 t.
_TANK_LIMITS = {
    "vektor": (
        ("gross_limit_pct", 35, 30),
        ("net_limit_pct", 75, 60),
        ("volume_limit_pct", 27, 27),
    ),
    "mi3242": (("gross_limit_pct", 65, 50), ("std_volume_limit_pct", 60, 40)),
}
_BITUMEN_PCT = 50  # at any mass


def rss(first: "Array", *others: "Array") -> "Array":
    """The root of the sum of squares. The first term is an array."""
    total = first * first
    for term in others:
        total = total + term * term
    return np.sqrt(total)


def oil_beta_perc(liquids: "Reduced", rho15s: "Sequence[Fixed]") -> "Array":
    """β from table Г.1, or outside it from the density standard.

    The row is chosen by the integer path's ρ15, which is itself compared.
    """
    rows = [rho15 // (10 * ONE) - 69 for rho15 in rho15s]
    listed = floats([_BETAS[row] / 10**5 if 0 <= row < len(_BETAS) else 0 for row in rows])
    return listed + cast("Liquids", liquids).beta_perc() * (listed <= 0)


def temperature_gain(beta: "Array", temps: "Array", sample_temps: "Array") -> "Array":
    return (beta * temps * 2 + 1) / (beta * sample_temps * 2 + 1)


def level_pct(heights_mm: "Array", errors_mm: "Array") -> "Array":
    """δH. A dead volume has no height, and is 100 % uncertain."""
    flat = (heights_mm * 0 + 1) * (heights_mm <= 0)
    return (errors_mm * (1 - flat) + flat) / (heights_mm + flat) * 100


def net_pct(gross_pct: "Array", oil_share: "Array", ballast_error_pct: "Array") -> "Array":
    return rss(gross_pct, ballast_error_pct / oil_share * COVERAGE)


def tank_limits(document: str, mass_kg: Fixed) -> "Figures":
    """The permitted errors. The side of 120 t is that of the integer path's mass."""
    if document == "gost26976":
        return dict.fromkeys(("gross_limit_pct", "net_limit_pct"), _BITUMEN_PCT / 100)
    column = 2 if mass_kg >= 120_000 * ONE else 1
    return {row[0]: cast("int", row[column]) / 100 for row in _TANK_LIMITS.get(document, ())}
