"""A balance in words and as a table, for the screen, the terminal, a file and print."""

from ...calc.cast import cast
from ...calc.fixed import Fixed, to_text
from ...firmware.balance.objects import has_figures
from . import report
from .exports import Figure, Stamp, heading

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence
    from typing import Final

    from ...firmware.balance.types import Balance, Line, Point
    from ..types import Cell, Local
    from .words import Words


_SAID = ("verdict", "remark")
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
AGAINST_DOCUMENTS: "Final" = (
    "short_receipts_kg",
    "excess_receipts_kg",
    "excess_dispatches_kg",
    "short_dispatches_kg",
)
_BETWEEN: "Final" = ("moved_in_kg", "moved_out_kg", "regraded_kg")
_PARTS: "Final" = ("drained_kg", "transit_kg", "unticketed_kg")  # of what is unaccounted for
# A file's new columns go last.
_LATER: "Final" = ("adjustment_kg",) + AGAINST_DOCUMENTS + _BETWEEN + _PARTS
# For people, in the order in which they add up.
ACCOUNT: "Final" = FIGURES[:3] + ("adjustment_kg",) + FIGURES[3:7]


def account_of(lines: "Sequence[Line]") -> list[str]:
    """`ACCOUNT`, with those of the rarer figures that any of the lines has."""
    names = ACCOUNT[:3] + _BETWEEN + ACCOUNT[3:] + _PARTS
    masses = cast("Sequence[Mapping[str, Fixed]]", lines)
    return [name for name in names if name in ACCOUNT or any(line[name] for line in masses)]


def account_table(t: "Words", balance: "Balance") -> "list[list[Cell]]":
    """For people to read, so its headings are the screens' and not those of the exported file."""
    names = account_of(_every_line(balance))
    titles: list[Cell] = [t.heading(n) for n in ("name", "product") + tuple(names) + _SAID]
    return [titles] + table(t, balance, names, ())[1:]


def product_of(t: "Words", line: "Line") -> str:
    return report.product(t, line) if line["product"] or line["group"] else t("whole_depot")


def name_of(t: "Words", line: "Line") -> str:
    return line["name"] or product_of(t, line)


def span(t: "Words", balance: "Balance", local: "Local") -> str:
    return " — ".join([report.when(t, balance[end], local) for end in ("opening", "closing")])


def difference(t: "Words", point: "Line | Point") -> str:
    """What is unaccounted for, beside its bound."""
    signed = "+" * (point["unaccounted_kg"] > 0) + t.number("gross_kg", point["unaccounted_kg"])
    return signed + " ± " + t.quantity("gross_kg", point["bound_kg"])


def remarks(t: "Words", line: "Line") -> list[str]:
    """A total also names the tanks in it whose figures are marked."""
    found = [t("balance." + code) for code in line["remarks"]]
    if line["marked"] and not line["name"]:
        found.append(t("marked_tanks", text=", ".join(line["marked"])))
    return found


def _every_line(balance: "Balance") -> "list[Line]":
    return balance["tanks"] + balance["products"] + [balance["depot"]]


def _masses(line: "Line", names: "Sequence[str]") -> "list[Cell]":
    masses = cast("Mapping[str, Fixed]", line)
    return [Figure(to_text(masses[name], 0) if has_figures(line) else "") for name in names]


def table(
    t: "Words",
    balance: "Balance",
    names: "Sequence[str]" = FIGURES,
    later: "Sequence[str]" = _LATER,
) -> "list[list[Cell]]":
    """The columns of `later` stand after the verdict and the remarks."""
    titles = ("name", "product") + tuple(names) + _SAID + tuple(later)
    rows: list[list[Cell]] = [[heading(t, name) for name in titles]]
    for line in _every_line(balance):
        row: list[Cell] = [line["name"] or t("total"), product_of(t, line)]
        said: list[Cell] = [t("finding." + line["finding"]), ". ".join(remarks(t, line))]
        rows.append(row + _masses(line, names) + said + _masses(line, later))
    return rows


def documents_table(t: "Words", balance: "Balance") -> "list[list[Cell]]":
    """Empty if no ticket differs from its document."""
    rows: list[list[Cell]] = [[heading(t, name) for name in ("name",) + AGAINST_DOCUMENTS]]
    for line in _every_line(balance):
        if any(line[name] for name in AGAINST_DOCUMENTS):
            title: list[Cell] = [name_of(t, line)]
            rows.append(title + _masses(line, AGAINST_DOCUMENTS))
    return rows if rows[1:] else []


def adjustments_table(t: "Words", balance: "Balance", local: "Local") -> "list[list[Cell]]":
    """Empty if there are none."""
    rows: list[list[Cell]] = [
        [heading(t, n) for n in ("name", "first_seen", "cause", "adjustment_kg")]
    ]
    for each in balance["depot"]["adjustments"]:
        time, mass = Stamp(t.time(local(each["time"]))), Figure(to_text(each["adjustment_kg"], 0))
        rows.append([each["name"], time, t("adjustment." + each["cause"]), mass])
    return rows if rows[1:] else []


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


def sheet(t: "Words", balance: "Balance", local: "Local") -> "list[list[Cell]]":
    """All three tables, for a file."""
    rows, adjustments = table(t, balance) + [[]], adjustments_table(t, balance, local)
    return rows + run_table(t, balance, local) + [[]] * bool(adjustments) + adjustments
