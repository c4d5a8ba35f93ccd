"""The paper of a balance."""

from ...calc.cast import cast
from ...firmware.balance.objects import has_figures
from ..text import balance as words
from ..text.exports import Stamp
from . import parts
from .paper import Bold, Note, Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence

    from ...calc.fixed import Fixed
    from ...calc.types import Job
    from ...firmware.balance.types import Balance, Line
    from ..text.words import Words
    from ..types import Cell, Local
    from .paper import Paper
    from .types import Origin


_RUN_COLUMNS = 12  # two for each tank


def _lines(balance: "Balance") -> "list[Line]":
    """A product's total is left out where it would only repeat its one tank, or the depot."""
    tanks, products = balance["tanks"], balance["products"]

    def repeats(total: "Line") -> bool:
        own = [n for n in tanks if (n["product"], n["group"]) == (total["product"], total["group"])]
        return not products[1:] or len(own) == 1 and "product_changed" not in total["remarks"]

    return tanks + [total for total in products if not repeats(total)] + [balance["depot"]]


def _masses(t: "Words", line: "Line", names: "Sequence[str]") -> "list[Cell]":
    masses = cast("Mapping[str, Fixed]", line)
    return [parts.tonnes(t, masses[name] if has_figures(line) else None) for name in names]


def _account(t: "Words", balance: "Balance") -> "Job[list[Table | Note]]":
    """A line's remarks are numbers, which are explained under the table."""
    lines = _lines(balance)
    names, said = words.account_of(lines), cast("list[str]", [])
    rows = [parts.headings(t, ["name", "product"] + names + ["verdict", "remarks"])]
    for line in lines:
        remarks = [t("balance." + code) for code in line["remarks"]]
        if line["marked"] and not line["name"]:  # one remark names them for all the totals
            remarks.append(t("marked_tanks", text=", ".join(balance["depot"]["marked"])))
        said += [text for text in remarks if text not in said]
        numbers = sorted([said.index(text) + 1 for text in remarks])
        row: list[Cell] = [line["name"] or Bold(t("total")), words.product_of(t, line)]
        row += _masses(t, line, names) + [t("brief." + line["finding"])]
        rows.append(row + [" ".join([f"({number})" for number in numbers])])
        yield None
    explained = " ".join([f"({place + 1}) {text}." for place, text in enumerate(said)])
    found: list[Table | Note] = [Table(rows, headline=2 + names.index("unaccounted_kg"))]
    return found + [Note(explained)] * bool(said) + [Note(t("balance_rule"))]


def _run(t: "Words", balance: "Balance", local: "Local") -> "Job[list[Table]]":
    """How each tank's difference grew, beside its bound."""
    lines, points = balance["tanks"] + [balance["depot"]], balance["depot"]["run"]
    runs = [{point["time"]: point for point in line["run"]} for line in lines]
    rows: list[list[Cell]] = [[t("time")]]
    for line in lines:
        rows[0] += [words.name_of(t, line), "±"]
    for time in [point["time"] for point in points] if points[1:] else ():
        rows.append([Stamp(t.time(local(time)))])
        for point in [run.get(time) for run in runs]:
            masses = (point["unaccounted_kg"], point["bound_kg"]) if point else ()
            rows[-1] += [parts.tonnes(t, mass) for mass in masses] or ["", ""]
        yield None
    title = t("print.run") + ", " + t("unit.t")
    return parts.in_blocks(rows, _RUN_COLUMNS, title) if rows[1:] else []


def _adjustments(t: "Words", balance: "Balance", local: "Local") -> "list[list[Cell]]":
    rows = [parts.headings(t, ("name", "first_seen", "cause", "adjustment_kg"))]
    for each in balance["depot"]["adjustments"]:
        time, mass = Stamp(t.time(local(each["time"]))), parts.tonnes(t, each["adjustment_kg"])
        rows.append([each["name"], time, t("adjustment." + each["cause"]), mass])
    return rows


def _against_documents(t: "Words", balance: "Balance") -> "list[list[Cell]]":
    rows = [parts.headings(t, ("name",) + words.AGAINST_DOCUMENTS)]
    for line in _lines(balance):
        if any(line[name] for name in words.AGAINST_DOCUMENTS):
            rows.append([words.name_of(t, line)])
            rows[-1] += _masses(t, line, words.AGAINST_DOCUMENTS)
    return rows


def paper_of(
    t: "Words", balance: "Balance", origin: "Origin", notes: "Sequence[str]"
) -> "Job[Paper]":
    paper, local = parts.begin(t("balance"), origin.panel, is_landscape=True), origin.local
    times = parts.time_row(t, "print.began", balance["opening"], local)
    times += parts.time_row(t, "print.ended", balance["closing"], local)
    paper.body = parts.warnings(notes) + [parts.facts([times])]
    paper.conclusion = yield from _account(t, balance)
    paper.signers = parts.signers(t, "print.drawn_up", "print.checked")
    paper.annex = [
        parts.listed(t, t("adjustment_kg"), _adjustments(t, balance, local)),
        parts.listed(t, t("against_documents"), _against_documents(t, balance)),
    ]
    paper.annex += yield from _run(t, balance, local)
    for line in [each for each in [balance["depot"]] + balance["tanks"] if each["budget"]]:
        title = t("budget") + ": " + words.name_of(t, line)
        paper.annex.append(parts.budget(t, title, line["budget"]))
        yield None
    return paper
