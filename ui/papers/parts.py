"""What several papers have: the heading, tonnes, times, the working, and the small print."""

from ...calc.accuracy import budget as _budget  # noqa: F401  # or its import would nest
from ...calc.cast import cast
from ...firmware import NAME, VERSION
from ...firmware.calendar import is_untimed
from ..text import budget as budgets
from ..text import report
from ..text.exports import Stamp
from .paper import Bold, Note, Paper, Table, Value

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping, Sequence

    from ...calc.fixed import Fixed
    from ...calc.types import BudgetRow, Record, Texts
    from ...firmware.records import State
    from ...firmware.records.types import BlobSource
    from ...firmware.storage.types import Stamp as TimeStamp
    from ..text.words import Words
    from ..types import Cell, Local


def begin(title: str, panel: "Texts", is_landscape: bool = False) -> Paper:
    """A paper under the firm's heading. `panel` has the panel's own settings."""
    paper = Paper(title, is_landscape)
    names = ("firm_name", "firm_details", "site_name")
    paper.firm = [str(panel[name]) for name in names if panel.get(name)]
    return paper


def tonnes(t: "Words", mass_kg: "Fixed | None", unit: str = "", sign: str = "") -> Value:
    return Value(t.rough(None) if mass_kg is None else t.figure(mass_kg // 1000, 3, unit, sign))


def number(t: "Words", name: str, value: "Fixed | None") -> Value:
    """For a column whose `heading` has the unit."""
    return tonnes(t, value) if name.endswith("_kg") else Value(t.number(name, value))


def quantity(t: "Words", name: str, value: "Fixed") -> Value:
    if name.endswith("_kg"):
        return tonnes(t, value, t("unit.t"), "±" * ("_error_" in name))
    return Value(t.quantity(name, value))


def label(t: "Words", name: str) -> str:
    """A column is narrow, so a paper may have a shorter name for it."""
    return t.phrases.get("heading." + name) or t.label(name)


def heading(t: "Words", name: str) -> str:
    unit = t("unit.t") if name.endswith("_kg") else t.unit(name)
    return label(t, name) + (", " + unit) * bool(unit)


def headings(t: "Words", names: "Iterable[str]") -> "list[Cell]":
    return [heading(t, name) for name in names]


def moment(t: "Words", stamp: "TimeStamp", local: "Local") -> "Cell":
    """A time that cannot be trusted says so, and is then no date for a spreadsheet."""
    text = report.when(t, stamp, local)
    return text if is_untimed(stamp) else Stamp(text)


def time_row(t: "Words", key: str, stamp: "TimeStamp", local: "Local") -> "list[Cell]":
    return [t(key) + ", " + report.zone(stamp, local), moment(t, stamp, local)]


def facts(rows: "Sequence[Sequence[Cell]]", title: str = "") -> Table:
    """Labels and what they stand for. Those that are empty are left out."""
    return Table([row for row in rows if row[1]], title, has_heading=False)


def stock(state: "State", blobs: "BlobSource", version: str | None) -> "Mapping[str, Fixed]":
    """A record holds few of a state's figures, so it is computed again, by that version's rules."""
    from ...calc import rules  # here, or the imports would nest too deep

    settings = blobs.settings_of(state.settings)
    found = state.recompute(settings, blobs.table_of(settings["table"]), rules.of(version))
    return cast("Mapping[str, Fixed]", found)


def quality(t: "Words", state: "State") -> str:
    """Without the sign that stands before it on a screen."""
    return report.recorded_quality(t, state).partition(" ")[2]


def warnings(texts: "Iterable[str]") -> "list[Table | Note]":
    return [Note(text, True) for text in texts]


def remarks(found: "Iterable[tuple[str, str]]") -> "list[Table | Note]":
    return [Note(text, tone in ("warn", "alarm")) for text, tone in found]


def listed(t: "Words", title: str, rows: "Sequence[Sequence[Cell]]") -> Table | Note:
    """A table under its title, or else the word that there is nothing."""
    return Table(rows, title) if rows[1:] else Note(title + ": " + t("print.nothing"))


def working(t: "Words", title: str, description: str, result: "Record") -> Table:
    rows = [
        (Bold(name) if is_headline else name, formula, value if " → " in value else Value(value))
        for name, formula, value, is_headline in report.steps(t, description, result)
    ]
    return Table(rows, title, has_heading=False)


def budget(t: "Words", title: str, rows: "Sequence[BudgetRow]") -> Table:
    table = budgets.table(t, rows)
    body = [[row[0]] + [Value(text) for text in row[1:]] for row in table[1:]]
    return Table(table[:1] + body, title)


def in_blocks(rows: "Sequence[Sequence[Cell]]", columns: int, title: str = "") -> list[Table]:
    """A wide table, cut into blocks that fit a page, each with the first column."""
    return [
        Table([[row[0]] + list(row[start : start + columns]) for row in rows], title)
        for start in range(1, len(rows[0]), columns)
    ]


def signers(t: "Words", *keys: str) -> list[tuple[str, str]]:
    return [(t(key), "") for key in keys]


def software(t: "Words", checksum: str, is_recomputed: bool = False) -> str:
    line = f"{NAME} {VERSION} · SHA-256 {checksum} · " + t("not_approved") + ". "
    return line + t("print.recomputed") * is_recomputed
