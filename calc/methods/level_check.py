"""The yearly check of a dip rod against a tape (ГОСТ Р 8.787 §14)."""

from .. import crosscheck
from ..arrays.methods import tape as array_path
from ..fixed import ONE, fx, mean
from ..forms import inputs
from ..forms.fields import Series
from ..refusal import Refusal
from .method import Method

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .types import LevelCheckInputs, LevelCheckResult


_LEAST_READINGS = 10
_LIMIT_MM = fx("3")
_TAPE_FIRST_METRE_MM = fx("0.3")
_TAPE_PER_METRE_MM = fx("0.15")


def check(given: "LevelCheckInputs") -> "LevelCheckResult":
    """Formulas 40–42."""
    readings = given["readings_mm"]
    if len(readings) < _LEAST_READINGS:
        raise Refusal("few_readings", count=len(readings), low=_LEAST_READINGS)
    tape_mm = mean(readings)
    further_metres = max(0, (tape_mm - 1) // (1000 * ONE))
    difference_mm = given["level_mm"] - tape_mm
    result: LevelCheckResult = {
        "tape_level_mm": tape_mm,
        "tape_error_mm": _TAPE_FIRST_METRE_MM + _TAPE_PER_METRE_MM * further_metres,
        "difference_mm": difference_mm,
        "limit_mm": _LIMIT_MM,
        "verdict": "within" if abs(difference_mm) <= _LIMIT_MM else "exceeded",
        "conditions": [],
    }
    crosscheck.confirm(result, lambda: array_path.level_check(given, result["tape_level_mm"]))
    return result


LEVEL_CHECK = Method(
    (inputs.level("level_mm"), Series("readings_mm", "0", "50000")),
    check,
    """
    tape_level_mm ΣH/n
    tape_error_mm 0.3 + 0.15·(L − 1)
    *difference_mm
    limit_mm
    """,
)
