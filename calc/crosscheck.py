"""The comparison of the two arithmetic paths."""

from .arrays import backend
from .fixed import to_float
from .hints import Callable, Values
from .refusal import Refusal

LIMIT_PCT = 0.005


def deviation_pct(exact: int, approximate: float) -> float:
    reference = to_float(exact)
    return 100 * abs(approximate - reference) / (abs(reference) or 1)


def compare(result: Values, floats: dict[str, float]) -> None:
    """Refuse a result unless every array figure agrees with its integer twin.

    A figure that a standard rounds is compared by its value in `result["unrounded"]`.
    """
    unrounded = result.get("unrounded", ())
    for name, value in floats.items():
        deviation = deviation_pct(unrounded[name] if name in unrounded else result[name], value)
        if not deviation <= LIMIT_PCT:  # written so that NaN fails
            raise Refusal("crosscheck", name=name, value=f"{deviation:.4f}")
    result["array"] = floats
    result["check"] = "agreed"


def check(result: Values, array_path: Callable[[], dict[str, float]]) -> Values:
    """Run the array path and compare. Without ulab the result is marked unchecked."""
    if backend.np is None:
        result["check"] = "unchecked"
    else:
        compare(result, array_path())
    return result
