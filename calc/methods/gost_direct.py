"""ГОСТ 26976-86: the direct method, which weighs a product with its container and without."""

from .. import crosscheck
from ..accuracy import bounds
from ..accuracy.bounds import rss
from ..accuracy.limits import BITUMEN_PCT
from ..arrays.methods import gost as array_path
from ..fixed import fx
from ..forms import inputs
from ..forms.fields import Choice, Number
from ..refusal import Refusal
from . import gost
from .method import Method

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .types import DirectInputs, GostResult


_LIMITS_PCT = {"products": fx("0.5"), "bitumen": BITUMEN_PCT, "grease": fx("0.3")}  # §3.1


def weigh(given: "DirectInputs") -> "GostResult":
    """The standard has no model of this method's error, so it ends as its other models do."""
    net_kg = given["loaded_kg"] - given["tare_kg"]
    if net_kg <= 0:
        raise Refusal("tare_above_gross")
    result: GostResult = {"net_kg": net_kg, "conditions": []}
    scale = 100 * rss(given["loaded_error_kg"] / net_kg, given["tare_error_kg"] / net_kg)
    gost.bound(result, "net_error_pct", given, scale)
    if given["goods"] == "products" and net_kg > gost.SPLIT_KG:
        result["notes"] = ["no_limit"]
    else:
        bounds.judge(result, {"net": _LIMITS_PCT[given["goods"]]})
    crosscheck.confirm(result, lambda: array_path.direct(given))
    return result


DIRECT = Method(
    (
        Choice("goods", "products bitumen grease", "products"),
        Number("loaded_kg", "0.1", "20000000"),
        Number("tare_kg", "0", "20000000"),
        Number("loaded_error_kg", "0", "100000"),
        Number("tare_error_kg", "0", "100000"),
        inputs.percent("computer_error_pct", "0"),
    ),
    weigh,
    """
    *net_kg m = m₂ − m₁
    *net_error_pct 1.1·√(100²·(Δm₁² + Δm₂²)/m² + ΔM²)
    net_limit_pct
    """,
)
