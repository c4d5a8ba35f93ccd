"""A balance in words and as a table, for the screen, the terminal, a file and print."""

from ...calc.fixed import to_text
from ...firmware.balance.objects import has_figures
from . import report
from .exports import Figure, Stamp, heading

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Final

    from ...firmware.balance.types import Balance, Line, Point
    from ..types import Cell, Local
    from .words import Words


FIGURES: "Final" = (
    "opening_kg",
    "received_kg",
    "dispatched_kg",
    "closing_kg",
    "unaccounted_kg",
    "bound_kg",
    "unopened_kg",
    "document_difference_kg",
)


def _product_of(t: "Words", line: "Line") -> str:
    return report.product(t, line) if line["product"] or line["group"] else t("whole_depot")


def name_of(t: "Words", line: "Line") -> str:
    return line["name"] or _product_of(t, line)


def span(t: "Words", balance: "Balance", local: "Local") -> str:
    return " — ".join([report.when(t, balance[end], local) for end in ("opening", "closing")])


def difference(t: "Words", point: "Line | Point") -> str:
    """What is unaccounted for, beside its bound."""
    signed = "+" * (point["unaccounted_kg"] > 0) + t.number("gross_kg", point["unaccounted_kg"])
    return signed + " ± " + t.quantity("gross_kg", point["bound_kg"])


def remarks(t: "Words", line: "Line") -> list[str]:
    return [t("balance." + code) for code in line["remarks"]]


def table(t: "Words", balance: "Balance") -> "list[list[Cell]]":
    titles: list[Cell] = [t("name"), t("product")]
    rows = [titles + [heading(t, name) for name in FIGURES] + [t("verdict"), t("remark")]]
    for line in balance["tanks"] + balance["products"] + [balance["depot"]]:
        row: list[Cell] = [line["name"] or t("total"), _product_of(t, line)]
        row += [Figure(to_text(line[name], 0) if has_figures(line) else "") for name in FIGURES]
        rows.append(row + [t("finding." + line["finding"]), ". ".join(remarks(t, line))])
    return rows


def run_table(t: "Words", balance: "Balance", local: "Local") -> "list[list[Cell]]":
    """What is unaccounted for from the opening to each day."""
    titles: list[Cell] = [t("name"), t("time")]
    rows = [titles + [heading(t, "unaccounted_kg"), heading(t, "bound_kg")]]
    for line in balance["tanks"] + [balance["depot"]]:
        for point in line["run"]:
            figures = [Figure(to_text(point[name], 0)) for name in ("unaccounted_kg", "bound_kg")]
            row: list[Cell] = [name_of(t, line), Stamp(t.time(local(point["time"])))]
            rows.append(row + list(figures))
    return rows
