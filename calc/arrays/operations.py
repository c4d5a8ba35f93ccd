"""The other operations on the array path. Their inputs are stocks that have been checked."""

from ..fixed import ONE, Fixed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import Figures, OperationResult, StockResult


def _whole(value: Fixed) -> int:
    return (2 * value + ONE) // (2 * ONE)


def _fall_m3(before_m3: Fixed, after_m3: Fixed) -> float:
    return (_whole(1000 * before_m3) - _whole(1000 * after_m3)) / 1000


def change(first: "StockResult", second: "StockResult") -> "Figures":
    before, after = [_whole(s["gross_kg"] + s.get("vapour_kg", 0)) for s in (first, second)]
    found: Figures = {"before_kg": float(before), "after_kg": float(after)}
    return dict(found, change_kg=float(after - before), gross_kg=float(abs(after - before)))


def draw_off(first: "StockResult", second: "StockResult") -> "Figures":
    return {
        "drawn_water_m3": _fall_m3(first["water_volume_m3"], second["water_volume_m3"]),
        "drawn_m3": _fall_m3(first["total_volume_m3"], second["total_volume_m3"]),
    }


def both_ways(
    result: "OperationResult", incoming_kg: Fixed, outgoing_kg: Fixed, document_pct: Fixed
) -> "Figures":
    documents = (incoming_kg / 1e12) ** 2 + (outgoing_kg / 1e12) ** 2
    squares = (result["closer_error_kg"] / 1e12) ** 2 + documents * (document_pct / 1e14) ** 2
    expected_kg = result["before_kg"] + incoming_kg - outgoing_kg
    return {
        "document_difference_kg": (result["after_kg"] - expected_kg) / 1e12,
        "difference_error_kg": squares**0.5,
    }


def agreement(
    sent_kg: Fixed, sent_error_kg: Fixed, arrived_kg: Fixed, arrived_error_kg: Fixed
) -> "Figures":
    return {
        "sent_kg": sent_kg / 1e12,
        "arrived_kg": arrived_kg / 1e12,
        "transit_kg": (arrived_kg - sent_kg) / 1e12,
        "transit_error_kg": ((sent_error_kg / 1e12) ** 2 + (arrived_error_kg / 1e12) ** 2) ** 0.5,
    }
