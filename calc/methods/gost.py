"""What the methods of ГОСТ 26976-86 share."""

from ..accuracy import bounds
from ..accuracy.bounds import Floats, rss
from ..accuracy.limits import BITUMEN_PCT
from ..fixed import Fixed, fx
from ..forms import inputs
from ..forms.fields import Choice, Number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import Result
    from .types import DynamicInputs, GostInputs, StaticState, Thermal


SPLIT_KG = fx("100000")
_LARGE_LIMIT_PCT = fx("0.5")
_SMALL_LIMIT_PCT = fx("0.8")

GOODS = Choice("goods", "crude products waste bitumen", "crude")
BETA = Number("beta_perc", "0", "0.002")
COMPUTER_ERROR = inputs.percent("computer_error_pct", "0.1")
THERMOMETERS = (
    Number("temp_error_c", "0", "10", "0.5"),
    Number("density_temp_error_c", "0", "10", "0.5"),
)


def limit_pct(given: "GostInputs", mass_kg: Fixed) -> Fixed:
    """§3.1, for every indirect method but the dynamic one with crude."""
    if given["goods"] == "bitumen":
        return BITUMEN_PCT
    small = given["goods"] == "waste" or given["goods"] == "products" and mass_kg < SPLIT_KG
    return _SMALL_LIMIT_PCT if small else _LARGE_LIMIT_PCT


def judge(result: "Result", given: "GostInputs", mass_kg: Fixed, is_static: bool = False) -> None:
    """Give the verdict. Among the indirect methods, only the static one has a limit for bitumen."""
    if given["goods"] == "bitumen" and not is_static:
        result["notes"] = ["no_limit"]
    else:
        bounds.judge(result, dict.fromkeys(("gross", "net"), limit_pct(given, mass_kg)))


def temperature(name: str) -> Number:
    return inputs.temperature(name).varying("goods", {"bitumen": inputs.TEMP_ENDS["bitumen"]})


def thermal_pct(given: "Thermal", state: "StaticState | DynamicInputs") -> float:
    """The term 100·β·Δδt/(1 + β·δt) of formulas 2, 4 and 11."""
    known, temps = Floats(given), Floats(state)
    beta = known["beta_perc"]
    error_c = rss(known["temp_error_c"], known["density_temp_error_c"])
    return 100 * beta * error_c / (1 + beta * (temps["density_temp_c"] - temps["temp_c"]))


def bound(result: "Result", name: str, given: "GostInputs", *terms: float) -> None:
    """Every error model ends the same way: 1.1·√(Σ terms² + ΔM²)."""
    value = bounds.COVERAGE * rss(Floats(given)["computer_error_pct"], *terms)
    bounds.record(result, **{name: value})
