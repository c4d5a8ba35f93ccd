"""The comparison of the two arithmetic paths."""

from .arrays import backend
from .cast import cast
from .fixed import Fixed
from .refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeVar

    from .types import Result

    R = TypeVar("R", bound=Result)


LIMIT_PCT = 0.005


def deviation_pct(exact: int, approximate: float) -> float:
    reference = exact / 1e12
    return 100 * abs(approximate - reference) / (abs(reference) or 1)


def compare(result: "Result", floats: dict[str, float]) -> None:
    """Refuse a result unless every array figure agrees with its integer twin.

    A figure that a standard rounds is compared by its value in `result["unrounded"]`.
    """
    figures, unrounded = cast("dict[str, Fixed]", result), result.get("unrounded")
    near = LIMIT_PCT / 200
    low, high = (1 - near) / 1e12, (1 + near) / 1e12
    for name in floats:
        exact = unrounded[name] if unrounded and name in unrounded else figures[name]
        if exact and low < floats[name] / exact < high:  # well inside the limit, by one division
            continue
        deviation = deviation_pct(exact, floats[name])
        if not deviation <= LIMIT_PCT:  # written so that NaN fails
            raise Refusal("crosscheck", name=name, value=f"{deviation:.4f}")
    result["array"] = floats
    result["check"] = "agreed"


def check(result: "R", array_path: "Callable[[], dict[str, float]]") -> "R":
    """Run the array path and compare. Without ulab the result is marked unchecked."""
    if backend.np is None:
        result["check"] = "unchecked"
    else:
        compare(result, array_path())
    return result
