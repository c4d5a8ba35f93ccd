"""Natural loss, and the shortage or surplus that remains.

The rules are those of the Ministry of Energy's recommendations on applying the norms (§1.8 and
examples 1–3 and 6). That a surplus counts only beyond the bound is our own reading.
"""

from .. import crosscheck
from ..arrays.methods import inventory as array_path
from ..fixed import Fixed, mul, rounded
from ..forms import inputs
from ..forms.fields import OPTIONAL, Number, Rows, Whole
from .method import Method

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .types import LossInputs, LossResult, LossTerm


_MONTH_DAYS = 30
_KG_IN_A_TONNE = 1000
_MOST_KG = "4000000000"


def loss_by_norms_kg(terms: "Sequence[LossTerm]") -> Fixed:
    """E = Σ n·M, where a norm for storage counts as n·M·(full days)/30. It is rounded once."""
    total = 0
    for term in terms:
        days = _MONTH_DAYS if term["idle_days"] is None else term["idle_days"]
        total += mul(term["norm_kgt"], term["gross_kg"]) * days
    return rounded(total // (_MONTH_DAYS * _KG_IN_A_TONNE), 0)


def judge(given: "LossInputs") -> "LossResult":
    """Only what is missing beyond the bound can be written off, and no more than the norms give."""
    measured_kg = rounded(given["actual_kg"], 0)
    difference_kg = measured_kg - rounded(given["book_kg"], 0)
    allowed_kg = rounded(mul(measured_kg, given["legal_error_pct"]) // 100, 0)
    natural_loss_kg = loss_by_norms_kg(given["losses"] or ())
    excess_kg = max(0, -difference_kg - allowed_kg)
    written_off_kg = min(natural_loss_kg, excess_kg)
    result: LossResult = {
        "book_difference_kg": difference_kg,
        "allowed_kg": allowed_kg,
        "natural_loss_kg": natural_loss_kg,
        "excess_kg": excess_kg,
        "written_off_kg": written_off_kg,
        "shortage_kg": excess_kg - written_off_kg,
        "surplus_kg": max(0, difference_kg - allowed_kg),
        "conditions": [],
    }
    return crosscheck.check_all(result, lambda: array_path.natural_loss(given))


_TERM = (inputs.NORM, Number("gross_kg", "0", _MOST_KG), Whole("idle_days", "0", "3660", OPTIONAL))

NATURAL_LOSS = Method(
    (
        Number("book_kg", "0", _MOST_KG),
        Number("actual_kg", "0", _MOST_KG),
        Number("legal_error_pct", "0", "100"),
        Rows("losses", _TERM, 0, 400),
    ),
    judge,
    """
    book_difference_kg D = M − M₀
    allowed_kg Δ = δ·M/100
    excess_kg X = max(0, −D − Δ)
    *natural_loss_kg E = Σn·m·d/30
    *written_off_kg min(E, X)
    *shortage_kg X − min(E, X)
    *surplus_kg max(0, D − Δ)
    """,
)
