"""Proposes every way to read a sheet, keeps those that its words and its figures allow, and takes
one only if it is alone."""

from ...calc.calibration import UM
from ...calc.cast import cast
from ...calc.fixed import ONE, Fixed, fx, to_text
from ...calc.refusal import Refusal

from .tables import grid, weighing  # isort: skip
from .figures import evidence, is_number
from .headings import Heading
from .rows import origin_in
from .tables.columns import Columns
from .tables.head import Head
from .tables.plan import ColumnPlan
from .tables.question import Question, few
from .tables.titles import Titles
from .vocabulary import dimension, is_same

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...calc.types import Job
    from .cells import Sheet
    from .tables.columns import Column
    from .tables.head import Row
    from .types import Answers


_LIKELY_SCALES = (ONE, 1000 * ONE, 100 * ONE, ONE // 1000)


def is_matrix_heading(cells: list[str]) -> bool:
    """Ten evenly rising numbers from zero, with no number before them."""
    values = grid.across(cells)
    return len(cells) in (10, 11) and len(values) == 10 and not values[0]


def looks_like_row(cells: list[str]) -> bool:
    return bool(cells) and is_number(cells[0])


class Layout:
    """After `survey`, `plan` is the way to read the rows, and the rest tells the lines around them.

    `most_cells`, unless it is 0, is as many as a row may have: a further one is half of a number.
    """

    def __init__(self, sheet: "Sheet", answers: "Answers") -> None:
        self._sheet = sheet
        self._answers = answers
        self._head = Head(sheet)
        self._titles = Titles()
        self.plan = ColumnPlan([])
        self.pairs: list[tuple[int, int]] = []
        self.level_unit = self.volume_unit = self.comma = ""
        self.first_line = 1  # the line after the heading
        self.most_cells = 0
        self.labels = ("", "")  # the headings of level and volume
        self.unused_columns: list[int] = []
        self.page_lines: list[str] = []  # which each page may repeat
        self.heading_lines: list[str] = []
        self.certified = "yes"  # as a tank's setting: a computed table's file says that it is one
        self.understood: list[int] = []  # the lines over the rows that the plan is made from
        self.across: list[str] = []  # a grid's heading
        self.runs_down = False  # a grid's levels, column by column

    def survey(self) -> "Job[None]":
        head = self._head
        yield from head.survey()
        found = grid.find(head) if "level_column" not in self._answers else None
        plans = yield from (self._grid_plans(found) if found else self._column_plans())
        self.plan = plan = yield from weighing.choose(*self._with_marks(plans))
        self._doubt_the_scale(plan)
        self.pairs, self.comma, self.first_line = plan.pairs, plan.comma, head.first_line
        self.level_unit, self.volume_unit = plan.level_unit, plan.volume_unit
        self.understood += [
            row.number for row in head.heading if found or len(row.figures) in (0, head.width)
        ]
        titles = [row for row in head.titles if row.number < head.first_line or not row.figures]
        self.page_lines = [row.line for row in head.heading + titles]
        self.heading_lines = [row.line.strip() for row in head.heading]
        self.certified = origin_in(self.page_lines)
        if not head.heading:  # a broken first row is no title
            lines = [r.number for r in head.titles if not looks_like_row(r.cells[head.core[0] :])]
            self.first_line = max(lines + [0]) + 1

    def has_falling_volumes(self) -> bool:
        """Whether they fall all the way as the levels rise, as they do beside ullages."""
        rows = sorted(weighing.Trial(self.plan, self._head.sample).rows)
        is_falling = all(b[1] <= a[1] for a, b in zip(rows, rows[1:]))
        return len(rows) > 2 and is_falling and self.plan.reference_um is None

    def _doubt_the_scale(self, plan: ColumnPlan) -> None:
        """If the tank would be an odd one, an unknown word of the heading may be a multiplier."""
        tags = Heading(self.labels[1]).tags
        is_answered = "volume_scale" in self._answers or "volume_unit" in self._answers
        if not is_answered and plan.volume_scale == ONE and ("" in tags or "number" in tags):
            plans = _with_scales([plan], (plan.level_scale,), _LIKELY_SCALES)
            weighing.ask_if_unusual(plans, self._head.sample, self.labels[1])

    def _grid_plans(self, found: grid.Grid) -> "Job[list[ColumnPlan]]":
        head, titles = self._head, self._titles
        head.take_out(found.row)
        self.across, self.runs_down = found.row.cells[-len(found.offsets) :], found.runs_down
        corner = Heading(found.corner)
        yield from titles.read(head.titles + head.footers, corner)
        plan = ColumnPlan(found.pairs)
        plan.offsets, self.labels = found.offsets, (found.corner, "")
        answered = self._answers.get("level_unit")
        units = [answered] if answered else found.row_units([corner] + titles.statements)
        if not units:
            raise self._ask_unit("level", found.pairs[0][0])
        scales = self._settle_volume(plan, "", (ONE,))
        plans = []
        for unit in units:
            plans.append(plan.with_answers({"level_unit": unit} if units[1:] else {}))
            plans[-1].level_unit = unit
        self._turn_ullage(plans, "ullage" in corner.tags)
        return _with_scales(plans, (ONE,), scales)

    def _column_plans(self) -> "Job[list[ColumnPlan]]":
        head, answers = self._head, self._answers
        yield from head.read_heading()
        yield from self._titles.read(head.titles + head.footers)
        columns = Columns(head)
        yield from columns.survey()
        pairs = columns.choose(answers)
        level, volume = pairs[0]
        plan = ColumnPlan([(a.at, b.at) for a, b in pairs])
        plan.minor = (level.minor.at - level.at, level.minor.unit) if level.minor else None
        self.labels = columns.label(level), columns.label(volume)
        self.unused_columns = [at for at in sorted(columns.all) if at not in plan.columns()]
        self._limit_cells(plan)
        level_scales = self._settle_level(plan, level)
        unit, scales = volume.unit, volume.scales
        named = {(c.unit, c.scales) for c in columns.all.values() if c.role == "volume" and c.unit}
        if volume.text and not unit and len(named) == 1:  # "even keel", beside a volume in m³
            unit, scales = named.pop()
        volume_scales = self._settle_volume(plan, unit, scales)
        self._turn_ullage([plan], level.role == "ullage")
        return _with_scales([plan], level_scales, volume_scales)

    def _limit_cells(self, plan: ColumnPlan) -> None:
        head, delimiter, used = self._head, self._sheet.delimiter, max(plan.columns()) + 1
        texts = {} if "level_column" in self._answers else head.texts
        if delimiter in (",", " ") and texts:
            notes = [at for at in texts if at >= used and "note" in Heading(texts[at]).tags]
            self.most_cells = max(used, min(notes + [max(texts) + 1]))
        elif delimiter[0] in ", ":
            self.most_cells = max(used, head.width)

    def _ask_unit(self, kind: str, column: int) -> Question:
        cells = [row.cells[column] for row in self._head.sample if column in row.figures]
        return Question(f"ask_{kind}_unit", text=" … ".join(few(cells)))

    def _settle_level(self, plan: ColumnPlan, level: "Column") -> "Sequence[Fixed]":
        """Its unit; and it returns what it may have to be multiplied by."""
        answered = self._answers.get("level_unit")
        unit = level.unit if dimension(level.unit) == "level" else ""
        scales = level.scales if not answered or answered == unit else (ONE,)
        plan.level_unit = answered or unit or self._titles.unit("level")
        fractions = [cell.replace(",", ".").partition(".")[2] for cell in level.cells]
        fractions = [digits for digits in fractions if digits.isdigit()]
        plan.inches_have_two_digits = any(len(d) == 2 and d[0] == "0" for d in fractions)
        if plan.level_unit in ("ft", "ftin") and not answered and not level.minor:
            if _are_inches(fractions, plan) == (plan.level_unit == "ft"):  # the figures say not
                plan.level_unit = "" if "".join(fractions).strip("0") else plan.level_unit
        if not plan.level_unit:
            raise self._ask_unit("level", level.at)
        return (fx(self._answers["level_scale"]),) if "level_scale" in self._answers else scales

    def _settle_volume(
        self, plan: ColumnPlan, unit: str, scales: "Sequence[Fixed]"
    ) -> "Sequence[Fixed]":
        answered, titles = self._answers.get("volume_unit"), self._titles
        unit = unit if dimension(unit) == "volume" else ""
        if scales == (ONE,) and titles.scales != scales:
            is_certain = (
                not unit or is_same(unit, titles.unit("volume")) and len(titles.scales) == 1
            )
            scales = titles.scales if is_certain else (ONE,) + titles.scales
        unit = unit or titles.unit("volume")
        unit = (titles.gallon() if unit == "gal" else unit).replace("usgal", "gal")
        plan.volume_unit = answered or unit
        if not plan.volume_unit:
            raise self._ask_unit("volume", plan.pairs[0][1])
        if "volume_scale" in self._answers:
            return (fx(self._answers["volume_scale"]),)
        if not unit and scales == (ONE,):
            return titles.scales_of(plan.volume_unit)
        return scales if not unit or is_same(plan.volume_unit, unit) else (ONE,)

    def _turn_ullage(self, plans: list[ColumnPlan], is_named: bool) -> None:
        """If the levels are ullages, find the height that they are taken from."""
        answered, titles = self._answers.get("reference_height_mm"), self._titles
        if not (is_named or answered or "ullage" in titles.tags):
            return
        trials = [weighing.Trial(p, self._head.sample) for p in self._with_marks(plans[:1])[0]]
        rows = sorted(min(trials, key=lambda trial: (trial.unread, trial.height_m > 50)).rows)
        if not (is_named or rows and rows[0][1] > rows[-1][1]):
            return
        hidden = self._sheet.text.hidden  # another tank's height is not this one's
        least_um, after_line = rows[-1][0] if rows else 0, hidden[0][1] if hidden[1:] else 0
        found = titles.reference(least_um, plans[0].level_unit, after_line)
        if not (answered or found):
            raise Refusal("ask_reference_height")
        if found and not answered:
            self.understood.append(found[1])
        for plan in plans:
            plan.reference_um = fx(answered) // UM if answered else found and found[0]

    def _with_marks(
        self, plans: list[ColumnPlan]
    ) -> "tuple[list[ColumnPlan], list[Row], tuple[int, str]]":
        """Each plan with each meaning that the comma and the point may have; the sample to try
        them on; and a doubtful cell."""
        sample, used = self._head.sample, plans[0].columns()
        used = used if plans[0].level_unit != "ftin" else [at for _, at in plans[0].pairs]
        cells = [(row.number, row.cells[at]) for row in sample for at in used if at in row.figures]
        example = (sample[0].number, " → ".join(self.labels).strip(" →"))
        for name, mark in (("dot", "."), ("comma", ",")):
            meanings = [str(self._answers.get(name, ""))]
            doubtful = None
            for cell in cells if not meanings[0] else ():
                found = evidence(cell[1], mark)
                doubtful = doubtful or (cell if found == "either" else None)
                if found in ("decimal", "thousands"):
                    meanings = [found]
                    break
            if not meanings[0]:
                meanings = ["decimal", "thousands"] if doubtful else ["decimal"]
                example = doubtful or example
            plans = _varied(plans, name, meanings, meanings)
        return plans, sample, example

    def disagrees_with(self, headings: list[Heading]) -> bool:
        """Whether a heading further down gives other units than the plan's."""
        plan = self.plan
        own = {plan.level_unit, plan.volume_unit, plan.minor and plan.minor[1]}
        own |= {"ft", "in"} if plan.level_unit == "ftin" else set()
        own |= {"gal", "usgal"} if plan.volume_unit == "gal" else set()
        own |= {"gal"} if plan.volume_unit == "impgal" else set()
        for heading in headings:
            is_scaled = heading.role == "volume" and heading.unit
            if heading.role != "other" and not plan.offsets and set(heading.units) - own:
                return True
            if is_scaled and plan.volume_scale not in heading.scales + self._titles.scales[:1] * (
                self._titles.scales != (ONE,)
            ):
                return True
        return False


def _are_inches(fractions: list[str], plan: ColumnPlan) -> bool:
    """Whether the digits after the point of a level in feet count inches: 3.10, 3.11, 4.00."""
    counts = sorted(
        {int(d + "0" * (plan.inches_have_two_digits and len(d) == 1)) for d in fractions} | {0}
    )
    steps = {b - a for a, b in zip(counts, counts[1:] + [12])}
    if not plan.inches_have_two_digits and plan.level_unit == "ft":
        return counts[-1] == 11
    return counts[-1] < 12 and (len(steps) == 1 or plan.inches_have_two_digits or counts[-1] > 9)


def _varied(
    plans: list[ColumnPlan], name: str, texts: "Sequence[str]", values: "Sequence[object]"
) -> list[ColumnPlan]:
    """Each plan with each of these values. `texts` are the answers that would give them."""
    found = []
    for plan in plans:
        for text, value in zip(texts, values):
            found.append(plan.with_answers(cast("Answers", {name: text} if texts[1:] else {})))
            setattr(found[-1], name, value)
    return found


def _with_scales(
    plans: list[ColumnPlan], level: "Sequence[Fixed]", volume: "Sequence[Fixed]"
) -> list[ColumnPlan]:
    for name, scales in (("level_scale", level), ("volume_scale", volume)):
        plans = _varied(plans, name, [to_text(scale) for scale in scales], scales)
    return plans
