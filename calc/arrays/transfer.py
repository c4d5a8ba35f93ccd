"""A transfer over arrays. Its inputs are two stocks, each of which has been checked."""

from ..fixed import ONE, Fixed
from . import bounds
from .backend import Columns, np, total
from .bounds import COVERAGE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import Array, Figures, StockResult, TransferResult


def _whole_kg(mass_kg: Fixed) -> int:
    return (2 * mass_kg + ONE) // (2 * ONE)


def _bound_pct(shares: "Array", moved_kg: int, computer_pct: Fixed) -> float:
    squares = total((shares / float(moved_kg)) ** 2) + (computer_pct / 1e12) ** 2
    return COVERAGE * float(squares**0.5)


def between(
    first: "StockResult", second: "StockResult", document: str, computer_pct: Fixed
) -> "Figures":
    before, after = _whole_kg(first["gross_kg"]), _whole_kg(second["gross_kg"])
    moved, sign, stocks = abs(after - before), 1 if after > before else -1, Columns((first, second))
    gross = _bound_pct(stocks["gross_kg"] * stocks["combined_pct"], max(1, moved), computer_pct)
    columns = (stocks["gross_kg"] * stocks["column_error_pct"]).tolist()
    sign_of_first = -1 if first.get("rho15") == second.get("rho15") else 1
    gross += abs(columns[1] + sign_of_first * columns[0]) / max(1, moved)
    found = bounds.tank_limits(document, moved * ONE)
    found.update(before_kg=float(before), after_kg=float(after), gross_kg=float(moved))
    found.update(gross_error_pct=gross, gross_error_kg=moved * gross / 100)
    total_kg = sign * (_whole_kg(second.get("total_kg", 0)) - _whole_kg(first.get("total_kg", 0)))
    found.update(total_kg=float(total_kg), vapour_kg=float(total_kg - moved))
    weights = [_whole_kg(stock.get("air_weight_kg", 0)) for stock in (first, second)]
    net_kg = sign * (_whole_kg(second.get("net_kg", 0)) - _whole_kg(first.get("net_kg", 0)))
    found.update(air_weight_kg=float(sign * (weights[1] - weights[0])), net_kg=float(net_kg))
    if first.get("assay", ()) and second.get("assay", first["assay"]) != first["assay"]:
        own = stocks["net_kg"] * stocks["combined_pct"]
        shares = bounds.rss(own, stocks["gross_kg"] * stocks["ballast_error_pct"])
        found["net_error_pct"] = _bound_pct(shares, max(1, abs(net_kg)), computer_pct)
    else:
        oil = (100 * ONE - max(first.get("ballast_pct", 0), second.get("ballast_pct", 0))) / 1e12
        ballast = COVERAGE * 100 * float(np.max(stocks["ballast_error_pct"])) / oil
        found["net_error_pct"] = (gross * gross + ballast * ballast) ** 0.5
    return found


def against_document(result: "TransferResult", document_kg: Fixed) -> "Figures":
    difference_kg = (result["gross_kg"] - document_kg) / 1e12
    return {"document_kg": document_kg / 1e12, "document_difference_kg": difference_kg}


def judge_document(
    result: "TransferResult", document_kg: Fixed, document_pct: Fixed, is_backwards: bool
) -> "Figures":
    moved_kg = result["gross_kg"] + result.get("vapour_kg", 0)
    errors = (result["closer_error_kg"] / 1e12, document_kg / 1e12 * (document_pct / 1e12) / 100)
    return {
        "document_kg": document_kg / 1e12,
        "document_difference_kg": (moved_kg * (1 - 2 * is_backwards) - document_kg) / 1e12,
        "difference_error_kg": (errors[0] ** 2 + errors[1] ** 2) ** 0.5,
    }
