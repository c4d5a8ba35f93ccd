"""Operations other than a plain receipt or dispatch. No standard has them: the rules are our own.

Each is a change from one stock to another. Masses are rounded to 1 kg, and volumes to 0.001 m³,
before they are subtracted, so that a paper adds up.
"""

from . import crosscheck
from .accuracy.bounds import rss
from .arrays import operations as array_path
from .fixed import Fixed, from_float, mul, rounded, to_float
from .transfer import accounted_kg

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .types import Agreement, OperationResult, StockResult


STEPS = """
    *drawn_water_m3 Vw₁ − Vw₂
    drawn_m3 V₁ − V₂
    *before_kg m₁
    *after_kg m₂
    *change_kg m₂ − m₁
    gross_kg M = |m₁ − m₂|
    *closer_error_kg ΔR = 1.1·√Σ(s₂ − s₁)²
    *incoming_kg Min
    *outgoing_kg Mout
    *document_difference_kg (m₂ − m₁) − (Min − Mout)
    *difference_error_kg √(ΔR² + (δdoc·Min/100)² + (δdoc·Mout/100)²)
"""
AGREEMENT_STEPS = """
    *sent_kg
    *arrived_kg
    *transit_kg
    *transit_error_kg √(ΔR₁² + ΔR₂²)
"""


def change(first: "StockResult", second: "StockResult") -> "OperationResult":
    """The change of the mass that the books count. It may be zero."""
    before_kg, after_kg = rounded(accounted_kg(first), 0), rounded(accounted_kg(second), 0)
    result: OperationResult = {
        "before_kg": before_kg,
        "after_kg": after_kg,
        "change_kg": after_kg - before_kg,
        "gross_kg": abs(after_kg - before_kg),
        "conditions": sorted(set(first["conditions"] + second["conditions"])),
        "check": "agreed" if first.get("check") == second.get("check") == "agreed" else "unchecked",
    }
    crosscheck.confirm(result, lambda: array_path.change(first, second))
    return result


def judge_draw_off(result: "OperationResult", first: "StockResult", second: "StockResult") -> None:
    """Water has been drawn off. The product's mass should be as it was, within its bound."""
    water_m3 = rounded(first["water_volume_m3"], 3) - rounded(second["water_volume_m3"], 3)
    liquid_m3 = rounded(first["total_volume_m3"], 3) - rounded(second["total_volume_m3"], 3)
    result["drawn_water_m3"], result["drawn_m3"] = water_m3, liquid_m3
    crosscheck.confirm(
        result, lambda: array_path.draw_off(first, second), ("drawn_water_m3", "drawn_m3")
    )
    if water_m3 <= 0:
        result["conditions"].append("no_water_drawn")
    if result["gross_kg"] <= rounded(result["closer_error_kg"], 0):
        result["notes"] = ["no_product_drained"]
    elif result["change_kg"] < 0:
        result["conditions"].append("product_drained")
    elif "dead_volume_m3" in second and not second["water_level_mm"] and water_m3:
        result["conditions"].append("dead_volume_crossed")
    else:
        result["conditions"].append("product_came_in")


def _verdict(difference_kg: Fixed, limit_kg: Fixed) -> str:
    if abs(difference_kg) <= rounded(limit_kg, 0):
        return "explained"
    return "short" if difference_kg < 0 else "over"


def judge_both_ways(
    result: "OperationResult", incoming_kg: Fixed, outgoing_kg: Fixed, document_pct: Fixed
) -> None:
    """The tank shows only what came in less what went out, so only that difference is judged."""
    own_kg = [to_float(mul(mass_kg, document_pct)) / 100 for mass_kg in (incoming_kg, outgoing_kg)]
    difference_kg = result["change_kg"] - (incoming_kg - outgoing_kg)
    limit_kg = from_float(rss(to_float(result["closer_error_kg"]), *own_kg))
    result["document_difference_kg"], result["difference_error_kg"] = difference_kg, limit_kg
    result["document_verdict"] = _verdict(difference_kg, limit_kg)
    crosscheck.confirm(
        result,
        lambda: array_path.both_ways(result, incoming_kg, outgoing_kg, document_pct),
        ("document_difference_kg", "difference_error_kg"),
    )


def agreement(
    sent_kg: Fixed, sent_error_kg: Fixed, arrived_kg: Fixed, arrived_error_kg: Fixed
) -> "Agreement":
    """What arrived in one tank, against what left another. The two tanks share no error."""
    limit_kg = from_float(rss(to_float(sent_error_kg), to_float(arrived_error_kg)))
    result: Agreement = {
        "sent_kg": sent_kg,
        "arrived_kg": arrived_kg,
        "transit_kg": arrived_kg - sent_kg,
        "transit_error_kg": limit_kg,
        "transit_verdict": _verdict(arrived_kg - sent_kg, limit_kg),
    }
    crosscheck.confirm(
        result, lambda: array_path.agreement(sent_kg, sent_error_kg, arrived_kg, arrived_error_kg)
    )
    return result
