"""An inventory's figures, a second time. Whole kilograms are counted in integers, since a float32
cannot tell on which side of a half a large mass lies."""

from math import pi

from ...fixed import ONE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...methods.types import LossInputs, PipelineInputs
    from ...types import Figures


def _nearest(numerator: int, denominator: int) -> int:
    return (2 * numerator + denominator) // (2 * denominator)


def natural_loss(given: "LossInputs") -> "Figures":
    book, actual = _nearest(given["book_kg"], ONE), _nearest(given["actual_kg"], ONE)
    allowed = _nearest(actual * given["legal_error_pct"], 100 * ONE)
    terms = [
        row["norm_kgt"] * row["gross_kg"] * (30 if row["idle_days"] is None else row["idle_days"])
        for row in given["losses"] or ()
    ]
    loss, least = _nearest(sum(terms), 30_000 * ONE * ONE), book - allowed
    return {
        "book_difference_kg": float(actual - book),
        "allowed_kg": float(allowed),
        "natural_loss_kg": float(loss),
        "excess_kg": float(least - min(actual, least)),
        "written_off_kg": float(least - min(max(actual, least - loss), least)),
        "shortage_kg": float(least - loss - min(actual, least - loss)),
        "surplus_kg": float(max(actual, book + allowed) - book - allowed),
    }


def pipeline(given: "PipelineInputs") -> "Figures":
    if given["capacity_from"] == "certificate":
        capacity = given["pipe_volume_m3"] / 1e12
    else:
        capacity = pi * (given["pipe_bore_mm"] / 2e15) ** 2 * (given["pipe_length_m"] / 1e12)
    volume = capacity * (given["filled_pct"] / 1e14)
    return {"volume_m3": volume, "gross_kg": volume * (given["density_kgm3"] / 1e12)}
