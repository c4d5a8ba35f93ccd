"""A balance as the command and the web view give it."""

from ...calc.cast import cast
from ...calc.fixed import ONE, scaled

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Record
    from .types import Balance, Line


def _whole_kg(record: "Record", known: bool = True) -> dict[str, object]:
    masses = {name: cast("int", record[name]) // ONE for name in record if name.endswith("_kg")}
    return dict(record, **(masses if known else dict.fromkeys(masses)))


def has_figures(line: "Line") -> bool:
    return not (line["finding"] == "unknown" and "no_figure" in line["remarks"] and not line["run"])


def of_line(line: "Line") -> dict[str, object]:
    found = _whole_kg(line, has_figures(line))
    found["run"] = [_whole_kg(point) for point in line["run"]]
    found["adjustments"] = [_whole_kg(each) for each in line["adjustments"]]
    found["budget"] = [
        {
            "source": row["source"],
            "uncertainty_kg": scaled(row["uncertainty_kg"], 0),
            "share_pct": scaled(row["share_pct"], 0),
        }
        for row in line["budget"]
    ]
    return found


def of_depot(balance: "Balance") -> dict[str, object]:
    ends = {"from": balance["opening"]["time"], "to": balance["closing"]["time"]}
    return dict(ends, depot=of_line(balance["depot"]))


def of_balance(balance: "Balance") -> dict[str, object]:
    """Masses are whole kilograms, or None for a tank that had no figure."""
    tanks, products = [[of_line(line) for line in balance[name]] for name in ("tanks", "products")]
    return dict(of_depot(balance), tanks=tanks, products=products)
