"""The lines of a balance: a blank one, its finding, and the total of several."""

from ...calc.accuracy import budget
from ...calc.accuracy.bounds import rss
from ...calc.cast import cast
from ...calc.fixed import from_float, rounded, to_float

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Final

    from .types import Line, Point


# A day's stored account has them in this order, so a new one goes last.
SUMMED: "Final" = (
    "opening_kg",
    "closing_kg",
    "unaccounted_kg",
    "received_kg",
    "dispatched_kg",
    "adjustment_kg",
    "document_difference_kg",
    "short_receipts_kg",
    "excess_receipts_kg",
    "excess_dispatches_kg",
    "short_dispatches_kg",
    "moved_in_kg",
    "moved_out_kg",
    "unopened_kg",
    "drained_kg",
    "regraded_kg",
    "transit_kg",
    "unticketed_kg",
)
MARKED = "marked"  # among the remarks of a stored day
_MARKING = ("doubtful", "part_of_span", "no_figure")


def blank_line(number: int = 0, name: str = "", product: str = "", group: str = "") -> "Line":
    line: dict[str, object] = {"number": number, "name": name, "product": product, "group": group}
    line.update(dict.fromkeys(SUMMED, 0), bound_kg=0, finding="unknown")
    line.update(remarks=[], marked=[], adjustments=[], budget=[], run=[])
    return cast("Line", line)


def add_remark(line: "Line", code: str) -> None:
    line["remarks"] += [code] * (code not in line["remarks"])


def finding(line: "Line") -> str:
    """What is unaccounted for on days that lost tickets may be one of those tickets."""
    sure_kg = line["unaccounted_kg"] - line["unticketed_kg"]
    if abs(sure_kg) > line["bound_kg"]:
        return "loss" if sure_kg < 0 else "surplus"
    return "balanced" if abs(line["unaccounted_kg"]) <= line["bound_kg"] else "unknown"


def conclude(line: "Line") -> None:
    """Of one tank, once its figures and its remarks are whole."""
    if "no_figure" not in line["remarks"]:
        line["finding"] = finding(line)
    if any(code in _MARKING for code in line["remarks"]):
        line["marked"] = [line["name"]]


def _run_of(lines: "Sequence[Line]") -> "list[Point]":
    """A tank's last point stands for it at any later record."""
    by_number: dict[int, list[tuple[int, Point]]] = {}
    for place, line in enumerate(lines):
        for point in line["run"]:
            by_number.setdefault(point["n"], []).append((place, point))
    masses_kg, bounds_kg = [0] * len(lines), [0.0] * len(lines)
    run: list[Point] = []
    for number in sorted(by_number):
        for place, point in by_number[number]:
            masses_kg[place] = point["unaccounted_kg"]
            bounds_kg[place] = to_float(point["bound_kg"])
        run.append(
            {
                "n": number,
                "time": point["time"],
                "unaccounted_kg": sum(masses_kg),
                "bound_kg": rounded(from_float(rss(*bounds_kg)), 0),
            }
        )
    return run


def total_of(
    lines: "Sequence[Line]", product: str = "", group: str = "", judged: "Sequence[Line]" = ()
) -> "Line":
    """The tanks' errors are independent. `judged` has their own findings, if `lines` have not."""
    total = blank_line(0, "", product, group)
    for name in SUMMED:
        total[name] = sum([line[name] for line in lines])
    total["remarks"] = sorted({code for line in lines for code in line["remarks"]})
    for tank in [tank for line in lines for tank in line["marked"]]:
        total["marked"] += [tank] * (tank not in total["marked"])
    total["adjustments"] = [each for line in lines for each in line["adjustments"]]
    total["budget"] = budget.merged([row for line in lines for row in line["budget"]])
    total["run"] = _run_of(lines)
    total["bound_kg"] = total["run"][-1]["bound_kg"] if total["run"] else 0
    if any("no_figure" not in line["remarks"] for line in lines):
        total["finding"] = finding(total)
    is_any_off = any(line["finding"] in ("loss", "surplus") for line in judged or lines)
    if total["finding"] == "balanced" and is_any_off:
        total["remarks"].insert(0, "tank_off")  # which a larger tank's bound would hide
    return total


def of_tank(parts: "Sequence[Line]") -> "Line":
    """A tank's line, from one for each product that it held. It goes by the last."""
    last = parts[-1]
    if len(parts) == 1:
        return last
    line = total_of(parts, last["product"], last["group"])
    line["number"], line["name"] = last["number"], last["name"]
    line["remarks"] = [code for code in line["remarks"] if code != "tank_off"]
    return line
