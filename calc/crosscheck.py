"""Compares the figures of the integer path with those of the array path.

A figure agrees if it is within 0.005 % of its array result, or within a fifth of its last shown
digit. A density (`rho…`) is never near zero, and has only the first limit. A temperature must be
within 0.002 °C. An error bound or a coefficient may differ by 0.05 %, since it is shown to three
digits. For a small difference of large figures, the array path gives their size as
`size_of_<name>`, and the limit is a share of that.
"""

from .arrays import backend
from .cast import cast
from .fixed import Fixed
from .forms.units import places_of
from .jobs import row_by_row
from .refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Mapping, Sequence
    from typing import TypeVar

    from .types import Figures, Job, Record, Result

    R = TypeVar("R", bound=Result)


LIMIT_PCT = 0.005
ESTIMATE_LIMIT_PCT = 0.05
TEMPERATURE_LIMIT_C = 0.002
_COEFFICIENTS = ("shape_factor", "gain_factor", "student")


def deviation_pct(exact: int, approximate: float) -> float:
    reference = exact / 1e12
    return 100 * abs(approximate - reference) / (abs(reference) or 1)


def is_estimate(name: str) -> bool:
    """Whether a figure is an error bound, a statistic or a coefficient."""
    return "error" in name or name in _COEFFICIENTS or name.endswith(("_pct", "_perc", "_permpa"))


def has_relative_limit(name: str, floats: "Figures") -> bool:
    """Whether a figure's deviation in per cent means something: it does not pass through zero."""
    return not (is_estimate(name) or name.endswith(("_c", "_api")) or "size_of_" + name in floats)


def _limit(name: str, value: float, floats: "Figures") -> float:
    if name.endswith("_c"):
        return TEMPERATURE_LIMIT_C
    near_zero: float = 0 if name.startswith("rho") else 10 ** -places_of(name) / 5
    size = floats.get("size_of_" + name)
    if size is not None:
        return max(near_zero, abs(size) * LIMIT_PCT / 100)
    limit_pct = ESTIMATE_LIMIT_PCT if is_estimate(name) else LIMIT_PCT
    return max(near_zero, abs(value) * limit_pct / 100)


def _require_close(name: str, exact: Fixed, approximate: float | None, floats: "Figures") -> None:
    if approximate is None:
        raise Refusal("crosscheck", name=name, value="100")
    if not abs(approximate - exact / 1e12) <= _limit(name, exact / 1e12, floats):  # NaN fails too
        raise Refusal("crosscheck", name=name, value=f"{deviation_pct(exact, approximate):.4f}")


def figures_of(result: "Record") -> list[str]:
    """The names of all the numbers in a result. Each is shown, stored or sent."""
    return [name for name in result if type(result[name]) is int]


def require_agreement(result: "Record", floats: "Figures", names: "Iterable[str]") -> None:
    """Refuse unless each named figure agrees with its array result. It must have one.

    Where a standard rounds a figure, `result["unrounded"]` has it from before. The array path then
    gives the unrounded figure, and the rounded one as `rounded_<name>` if the step is coarse.
    """
    figures = cast("Mapping[str, Fixed]", result)
    unrounded = cast("Mapping[str, Fixed]", result.get("unrounded", ()))
    share = LIMIT_PCT / 100
    for name in names:
        approximate = floats.get(name)
        if name in unrounded:
            _require_close(name, unrounded[name], approximate, floats)
            approximate = floats.get("rounded_" + name, approximate)
        elif approximate is not None and not name.endswith("_c"):
            if abs(figures[name] / 1e12 - approximate) <= abs(approximate) * share:
                continue  # the usual case, in which no other limit need be looked up
        _require_close(name, figures[name], approximate, floats)


def compare(result: "Result", floats: "Figures", names: "Iterable[str] | None" = None) -> None:
    """Mark a result as agreed, or refuse it. `names` are by default those of `floats`."""
    require_agreement(result, floats, floats if names is None else names)
    result["array"] = floats
    result["check"] = "agreed"


def check(
    result: "R", array_path: "Callable[[], Figures]", names: "Iterable[str] | None" = None
) -> "R":
    """Run the array path and compare. Without ulab the result is marked unchecked."""
    if backend.np is None:
        result["check"] = "unchecked"
    else:
        compare(result, array_path(), names)
    return result


def check_all(result: "R", array_path: "Callable[[], Figures]") -> "R":
    """The last step of a method: every figure of its result is compared."""
    return check(result, array_path, figures_of(result))


def confirm(
    record: "Record", array_path: "Callable[[], Figures]", names: "Iterable[str] | None" = None
) -> None:
    """The same comparison for a record that carries no `check` mark of its own."""
    if backend.np is not None:
        require_agreement(record, array_path(), figures_of(record) if names is None else names)


def confirm_rows(rows: "Sequence[Record]", array_path: "Callable[[], Sequence[Figures]]") -> None:
    """`confirm` for the rows of a result, which the array path computes together."""
    if backend.np is not None:
        for row, floats in zip(rows, array_path()):
            require_agreement(row, floats, figures_of(row))


def check_rows(
    rows: "Sequence[Result]", array_path: "Callable[[], Sequence[Figures]]"
) -> "Job[None]":
    """`check_all` for the rows of a result, with a pause after each. A refusal names its row."""
    found = iter(array_path() if backend.np is not None else ())
    yield from row_by_row(rows, lambda row: check_all(row, lambda: next(found)))
