"""Mass received or dispatched, from the stocks before and after (VEKTOR §13, МИ 3242 §12)."""

from math import sqrt

from . import crosscheck
from .accuracy import bounds, limits
from .accuracy.bounds import COVERAGE, rss
from .arrays import transfer as array_path
from .fixed import ONE, Fixed, from_float, rounded, to_float
from .refusal import Refusal
from .tank_stock import SETTLING_MIN as SETTLING_MIN

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .types import StockResult, TransferResult


def accounted_kg(stock: "StockResult") -> Fixed:
    """The mass that the books count: the gross mass, or for LPG the total with its vapour."""
    return stock.get("total_kg", stock["gross_kg"])


def _bound_pct(
    first: "StockResult", second: "StockResult", moved_kg: float, computer_pct: float
) -> float:
    """МИ 3242 formula 20; with the hydrostatic C it stands for VEKTOR §14.2.2."""
    shares = (to_float(s["gross_kg"]) * to_float(s.get("combined_pct", 0)) for s in (first, second))
    return COVERAGE * rss(rss(*shares) / moved_kg, computer_pct)


def _column_pct(first: "StockResult", second: "StockResult", moved_kg: float) -> float:
    """What a bitumen's unknown column adds. With one sample, both stocks have the same column."""
    before, after = (
        to_float(s["gross_kg"]) * to_float(s.get("column_error_pct", 0)) for s in (first, second)
    )
    is_one_sample = first.get("rho15") == second.get("rho15")
    return (abs(after - before) if is_one_sample else after + before) / moved_kg


def shared_net_pct(first: "StockResult", second: "StockResult", gross_pct: float) -> float:
    """The net bound with one sample, when one error of ballast falls on the mass moved."""
    ballast = to_float(max(s.get("ballast_pct", 0) for s in (first, second)))
    error = to_float(max(s.get("ballast_error_pct", 0) for s in (first, second)))
    return bounds.net_pct(gross_pct, ballast, error)


def _separate_net_pct(
    first: "StockResult", second: "StockResult", net_kg: Fixed, computer_pct: float
) -> float:
    """The net bound with two samples, whose errors each fall on a whole stock.

    It stands for VEKTOR §14.1.4, which is illegible.
    """
    shares = [to_float(s["net_kg"]) * to_float(s["combined_pct"]) for s in (first, second)]
    shares += [to_float(s["gross_kg"]) * to_float(s["ballast_error_pct"]) for s in (first, second)]
    return COVERAGE * rss(rss(*shares) / to_float(max(abs(net_kg), ONE)), computer_pct)


def between(
    first: "StockResult", second: "StockResult", document: str, computer_error_pct: Fixed
) -> "TransferResult":
    """VEKTOR formulas 16 and 17; МИ 3242 formula 11.

    Masses are rounded to 1 kg before they are subtracted, so that a ticket adds up.
    """
    before_kg, after_kg = rounded(first["gross_kg"], 0), rounded(second["gross_kg"], 0)
    if before_kg == after_kg:
        raise Refusal("zero_transfer")
    sign = 1 if after_kg > before_kg else -1
    conditions = sorted(set(first["conditions"] + second["conditions"]))
    result: TransferResult = {
        "direction": "receipt" if sign > 0 else "dispatch",
        "before_kg": before_kg,
        "after_kg": after_kg,
        "gross_kg": abs(after_kg - before_kg),
        "conditions": conditions,
        "check": "agreed" if first.get("check") == second.get("check") == "agreed" else "unchecked",
    }
    moved_kg = to_float(result["gross_kg"])
    gross = _bound_pct(first, second, moved_kg, to_float(computer_error_pct))
    gross += _column_pct(first, second, moved_kg)
    result["judged_by"] = document, computer_error_pct
    result["gross_error_pct"] = from_float(gross)
    result["gross_error_kg"] = bounds.share_of(result["gross_kg"], result["gross_error_pct"])
    if "net_kg" in first and "net_kg" in second:
        net_kg = sign * (rounded(second["net_kg"], 0) - rounded(first["net_kg"], 0))
        if "assay" in first and "assay" in second and first["assay"] != second["assay"]:
            net = _separate_net_pct(first, second, net_kg, to_float(computer_error_pct))
            conditions += ["net_implausible"] * (not 0 < net_kg <= result["gross_kg"])
        else:
            net = shared_net_pct(first, second, gross)
        result["net_kg"], result["net_error_pct"] = net_kg, from_float(net)
    if "air_weight_kg" in first and "air_weight_kg" in second:
        weights = [rounded(stock["air_weight_kg"], 0) for stock in (first, second)]
        result["air_weight_kg"] = sign * (weights[1] - weights[0])
    if "total_kg" in first and "total_kg" in second:
        result["total_kg"] = sign * (rounded(second["total_kg"], 0) - rounded(first["total_kg"], 0))
        result["vapour_kg"] = result["total_kg"] - result["gross_kg"]
    if "notes" in first or "notes" in second:
        result["notes"] = sorted(set(first.get("notes", []) + second.get("notes", [])))
    if document == "mi3242" and not limits.levels_admissible(first["level_mm"], second["level_mm"]):
        conditions.append("levels_inadmissible")
    if bool(first.get("water_level_mm")) != bool(second.get("water_level_mm")):
        if limits.dead_volume_matters(first, result) or limits.dead_volume_matters(second, result):
            conditions.append("dead_volume_crossed")
    bounds.judge(result, limits.permitted_pct(document, result["gross_kg"]))
    crosscheck.confirm(
        result, lambda: array_path.between(first, second, document, computer_error_pct)
    )
    return result


def against_document(result: "TransferResult", document_kg: Fixed) -> None:
    """Compare a transfer with its document by the standard's bound, as records before 1.6.0 did.

    `tank_stock.change.judge_document` is today's rule.
    """
    difference = result["gross_kg"] - document_kg
    result["document_kg"], result["document_difference_kg"] = document_kg, difference
    is_explained = abs(difference) <= rounded(result["gross_error_kg"], 0)
    result["document_verdict"] = (
        "explained" if is_explained else "short" if difference < 0 else "over"
    )
    names = ("document_kg", "document_difference_kg")
    crosscheck.confirm(result, lambda: array_path.against_document(result, document_kg), names)


def shortfall_kg(
    first: "StockResult",
    now: "StockResult",
    receipt: bool,
    document: str,
    computer_error_pct: Fixed,
) -> Fixed | None:
    """How much more must move for the gross bound to meet its limit; None if no amount will,
    or if there is no limit.

    An estimate: C is taken to stay as it is now.
    """
    if not limits.permitted_pct(document, 0):
        return None
    start, sign = to_float(first["gross_kg"]), 1 if receipt else -1
    moved = sign * to_float(now["gross_kg"] - first["gross_kg"])
    c1, c2 = (to_float(stock.get("combined_pct", 0)) for stock in (first, now))
    split = to_float(limits.SPLIT_KG)
    for least, most in ((0.0, split), (split, None)):
        limit = to_float(limits.permitted_pct(document, int(least + 1) * ONE)["gross"])
        # Formula 20 as a·M² − 2·b·M − c ≥ 0, with M in units of the starting mass.
        a = (limit / COVERAGE) ** 2 - to_float(computer_error_pct) ** 2 - c2 * c2
        b, c = sign * c2 * c2, c1 * c1 + c2 * c2
        if b * b + a * c < 0 or (a <= 0 and (receipt or not c)):
            continue
        enough = max(start * c / (sqrt(b * b + a * c) - b) if c else 0.0, least, moved)
        if (most is None or enough < most) and (receipt or enough <= start):
            return from_float(enough - moved)
    return None
