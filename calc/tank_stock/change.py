"""What is concluded from the change between two stocks. These rules are our own.

The standards' bound of a transfer takes its two stocks as independent, and so is far too wide to
judge a waybill by. The closer bound here cancels the errors that both stocks share.
"""

from .. import crosscheck
from ..accuracy.bounds import rss
from ..arrays import transfer as array_path
from ..fixed import Fixed, from_float, mul, rounded, to_float
from . import sources

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..types import ComputedStock, TransferResult


def add_closer_bound(
    result: "TransferResult", stocks: "Sequence[ComputedStock]", two_samples: bool = False
) -> None:
    """Samples that gave the same figures count as one, unless there were `two_samples`."""
    from ..arrays.sources import change_error_kg

    result["closer_error_kg"] = sources.budget_of(stocks, two_samples).bound_kg()
    crosscheck.confirm(
        result,
        lambda: {"closer_error_kg": change_error_kg(stocks[0], stocks[1], two_samples)},
        ("closer_error_kg",),
    )


def judge_document(
    result: "TransferResult", document_kg: Fixed, document_pct: Fixed, is_backwards: bool = False
) -> None:
    """Hold the mass against its document, within √(ΔR² + (δdoc·Mdoc/100)²).

    Product that moved the wrong way counts as negative, and is never explained.
    """
    moved_kg = result.get("total_kg", result["gross_kg"]) * (-1 if is_backwards else 1)
    difference_kg = moved_kg - document_kg
    documents_own_kg = to_float(mul(document_kg, document_pct)) / 100
    limit_kg = from_float(rss(to_float(result["closer_error_kg"]), documents_own_kg))
    result["document_kg"], result["document_difference_kg"] = document_kg, difference_kg
    result["difference_error_kg"] = limit_kg
    if abs(difference_kg) <= rounded(limit_kg, 0) and not is_backwards:
        result["document_verdict"] = "explained"
    else:
        result["document_verdict"] = "short" if difference_kg < 0 else "over"
    if result["document_verdict"] == "short" and not is_backwards:
        if -difference_kg <= rounded(result["gross_error_kg"], 0):
            result["notes"] = result.get("notes", []) + ["shortage_within_legal_bound"]
    crosscheck.confirm(
        result,
        lambda: array_path.judge_document(result, document_kg, document_pct, is_backwards),
        ("document_kg", "document_difference_kg", "difference_error_kg"),
    )
