"""Reads a calibration table: the one parser behind the panel's import and `tankpanel table`."""

from ...calc.forms.fields import OPTIONAL, Choice, Number, Whole
from ...calc.refusal import Refusal

from .tables import parts, walk  # isort: skip
from .cells import Sheet
from .layout import Layout
from .text import MAX_BYTES, TextFile

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.calibration import Table
    from ...calc.types import Job
    from ..types import Opener
    from .types import Answers, Aside


# What the reader asks when the file does not say.
QUESTIONS = (
    Choice("level_unit", "mm cm m in dm ft ftin", OPTIONAL),
    Choice("volume_unit", "l dm3 m3 gal impgal kl bbl dal hl ft3", OPTIONAL),
    Choice("comma", "decimal thousands", OPTIONAL),
    Whole("level_column", "1", "99", OPTIONAL),
    Whole("volume_column", "1", "99", OPTIONAL),
    Choice("dot", "decimal thousands", OPTIONAL),
    Number("level_scale", "0.000001", "1000000", OPTIONAL),
    Number("volume_scale", "0.000001", "1000000", OPTIONAL),
    Number("reference_height_mm", "1", "50000", OPTIONAL),
    Choice("blocks", "all first", OPTIONAL),
    Whole("part", "1", str(parts.MOST), OPTIONAL),
)
_OF_THE_WHOLE_FILE = (
    "too_many_rows",
    "no_memory",
    "mostly_text",
    "ask_level_unit",
    "ask_volume_unit",
)


class Reading:
    """A table, and how its file was read. Columns and lines count from one.

    `aside` lists the first of the `lines_aside` that have numbers in them and gave no row.
    """

    def __init__(self, table: "Table", layout: Layout, done: walk.Walk) -> None:
        self.table = table
        self.plan = plan = layout.plan
        self.labels = layout.labels
        self.certified = layout.certified
        self.volume_columns = sorted({at + 1 for _, at in plan.pairs})
        self.level_columns = [at + 1 for at in plan.columns() if at + 1 not in self.volume_columns]
        self.unused_columns = sorted([at + 1 for at in done.unused])
        self.lines_used, self.lines_aside = done.lines_used, done.lines_aside
        self.aside: list[Aside] = done.aside


def _read_sheet(sheet: Sheet, answers: "Answers") -> "Job[Reading]":
    layout = Layout(sheet, answers)
    yield from layout.survey()
    done = walk.Walk(sheet, layout)
    yield from done.run()
    try:
        return Reading((yield from done.rows.finish()), layout, done)
    except Refusal as refusal:
        if refusal.code == "volume_falls" and layout.has_falling_volumes():
            raise Refusal("ask_reference_height", text="")
        raise


def _read_part(
    sheet: Sheet, answers: "Answers", found: list[parts.Part], part: parts.Part
) -> "Job[Reading]":
    """The first table's titles stay, since they may speak for all."""
    before = found[: found.index(part)]
    end = MAX_BYTES if part is found[-1] else part.last + 1
    sheet.text.hidden = [(found[0].first, before[-1].last)] if before else []
    sheet.text.hidden.append((end, MAX_BYTES))
    yield from sheet.survey()
    reading = yield from _read_sheet(sheet, answers)
    for other in found:
        if other is not part:
            reading.lines_aside += other.count
            reading.aside.append({"first": other.first, "last": other.last, "text": other.name()})
    reading.aside.sort(key=lambda aside: aside["first"])
    return reading


def examine(opener: "Opener", answers: "Answers") -> "Job[Reading]":
    """A refusal whose code begins with `ask_` wants some of QUESTIONS answered."""
    sheet, trouble = Sheet(TextFile(opener)), None
    yield from sheet.survey()
    if "part" not in answers:
        try:
            return (yield from _read_sheet(sheet, answers))
        except Refusal as refusal:
            if refusal.code in _OF_THE_WHOLE_FILE:
                raise
            trouble = refusal
    found = yield from parts.find(sheet)
    tables, number = [part for part in found if not part.is_appendix()], int(answers.get("part", 1))
    if trouble and tables[1:]:
        # With no line between them they may yet be one table, which the answer would show.
        is_first = trouble.code.startswith("ask_") and not any(part.title for part in tables[1:])
        raise trouble if is_first else parts.question(tables)
    if trouble and not (tables and found[0].is_appendix()):
        raise trouble
    if number > len(tables):
        raise Refusal("no_such_part", count=len(tables))
    return (yield from _read_part(sheet, answers, found, tables[number - 1]))


def read(opener: "Opener", answers: "Answers") -> "Job[tuple[Table, str, str]]":
    """The Table in a file, and the level and volume units it was read in."""
    reading = yield from examine(opener, answers)
    return reading.table, reading.plan.level_unit, reading.plan.volume_unit
