"""ГОСТ 26976-86: water, salts and solids, as its formulas 9–12 take them."""

from ..accuracy.bounds import Floats, rss
from ..arrays.backend import Columns
from ..arrays.methods import gost as array_path
from ..fixed import ONE, Fixed, mul
from ..forms import inputs
from ..forms.fields import Choice, Number
from ..refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..forms.fields import Field
    from ..types import Array
    from .types import OilWithBallast


def in_kgm3(given: "OilWithBallast") -> Fixed:
    """Water and salts in a cubic metre. Real oil is nowhere near half ballast."""
    ballast = (
        mul(given["water_volume_pct"], given["water_density_kgm3"]) // 100 + given["salts_kgm3"]
    )
    if 2 * ballast >= given["density_kgm3"]:
        raise Refusal("ballast_too_high")
    return ballast


def error_kgm3(known: Floats) -> float:
    """Formula 11 prints φв where its error is meant."""
    return rss(
        known["water_volume_pct"] / 100 * known["water_density_error_kgm3"],
        known["water_density_kgm3"] / 100 * known["water_volume_error_pct"],
        known["salts_error_kgm3"],
    )


def net_kg(given: "OilWithBallast", gross_kg: Fixed, volume_m3: Fixed) -> Fixed:
    """Formula 9. The volume is that at the density's temperature."""
    return mul(gross_kg, ONE - given["solids_pct"] // 200) - mul(volume_m3, in_kgm3(given))


def oil_pct(given: "OilWithBallast") -> float:
    """What density and ballast add to formula 11."""
    known = Floats(given)
    error = rss(known["density_error_kgm3"], error_kgm3(known))
    return 100 * error / ((given["density_kgm3"] - in_kgm3(given)) / 1e12)


def twin(given: "OilWithBallast") -> "tuple[Array, Array]":
    """A released name for the array path's `ballast`."""
    return array_path.ballast(Columns([given]))


def fields(when: tuple[str, ...]) -> "tuple[Field, ...]":
    return (
        Number("water_volume_pct", "0", "100", None, when),
        Number("water_density_kgm3", "950", "1250", "1000", when),
        Number("salts_kgm3", "0", "100", None, when),
        inputs.percent("solids_pct", "0.05", when),
        inputs.percent("water_volume_error_pct", "0.18", when),
        Number("water_density_error_kgm3", "0", "20", "0.5", when),
        Number("salts_error_kgm3", "0", "10", "0.25", when),
    )


OPTIONAL_FIELDS = (Choice("ballast", "no yes", "no"),) + fields(("ballast", "yes"))
