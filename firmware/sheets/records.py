"""Reads a list of records (cars, runs, a gauge's points) from a sheet with named columns."""

from ...calc.cast import cast
from ...calc.fixed import ONE, Fixed, fx, mul, ratio, to_text
from ...calc.forms import units
from ...calc.forms.fields import Choice, Number, Series, Whole
from ...calc.refusal import Refusal
from . import figures, headings, vocabulary
from .cells import DELIMITERS, Sheet, split
from .text import TextFile, lower

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...calc.forms.fields import Field
    from ...calc.types import Job, Texts
    from ..types import Opener
    from .types import Column, Labels, NamesOf


_MOST_RECORDS = 5000
# For each of our units: the words that may name it or its kin, and the factor from each.
# Lengths and volumes have all the units of a calibration table.
_UNIT_WORDS = {
    "kg": {"kg kgs кг килограммы": "1", "t т тн tonne tonnes тонн тонны тоннах": "1000"},
    "kgm3": {"kgm3 kg~per~m3 кг~per~м3": "1", "g~per~cm3 г~per~см3": "1000"},
    "mpa": {"mpa мпа": "1", "kpa кпа": "0.001", "bar бар": "0.1"},
    "pa": {"pa па": "1", "kpa кпа": "1000"},
    "c": {"c °c °с с": "1"},
    "s": {"s с sec сек": "1"},
    "pct": {"pct %": "1"},
    "count": {"count": "1"},
    "m": {"m м": "1", "km км": "1000"},
    "kgt": {"kgt kg~per~t кг~per~т": "1"},
    "days": {"days сут": "1"},
}
_MUST_STATE = ("mm", "kg", "m3", "mpa", "pa")  # people use several units for these


def _labels(fields: "Sequence[Field]", names: "NamesOf") -> "Labels":
    found: Labels = {}
    for field in fields:
        unit = units.unit_of(field.name)
        for label in [field.name[: -len(unit) - 1] if unit else field.name] + names(field.name):
            words = headings.words_of(label)
            found.setdefault("".join(words[:1]), []).append((field, words))
    return found


def _factor(unit: str, text: str) -> Fixed | None:
    """From the unit that the text names, with any multiplier, to that one of ours."""
    found = headings.Heading(text)
    scale = found.scales[-1] if len(found.scales) == 1 or found.scales[0] == ONE else None
    if unit in ("mm", "m3"):
        sizes = vocabulary.LEVEL_UNITS if unit == "mm" else vocabulary.VOLUME_UNITS
        size = sizes.get(found.unit.replace("usgal", "gal")) if found.unit != "ftin" else None
        if size and scale and "" not in found.tags:
            return ratio(scale * size[0], size[1] * sizes[unit][0])
        return None
    words = [word for word in headings.words_of(text) if word not in ("in", "в")]
    words = words[-1:] if scale != ONE and len(words) == 2 else words
    for names, factor in _UNIT_WORDS.get(unit, {}).items():
        if scale and "~".join(words) in names.split():
            return mul(fx(factor), scale)
    return None


def _match(heading: str, labels: "Labels") -> "Column | None":
    """The field that a heading names, and the factor to our unit: 0 if each cell must state one."""
    words = headings.words_of(heading)
    for field, start in labels.get("".join(words[:1]), ()):
        if words[: len(start)] == start:
            unit, rest = units.unit_of(field.name), " ".join(words[len(start) :])
            if not rest or unit == "mm" and headings.Heading(rest).unit == "ftin":
                return field, 0 if unit in _MUST_STATE else ONE
            if factor := _factor(unit, rest):
                return field, factor
    return None


def _columns(cells: list[str], labels: "Labels") -> "dict[int, Column]":
    matches = [(column, _match(cell, labels)) for column, cell in enumerate(cells) if cell]
    return {column: match for column, match in matches if match}


def _number(cell: str, column: "Column", marks: tuple[str, str]) -> str:
    """In our unit. One that the cell states comes before the heading's."""
    (field, factor), unit = column, units.unit_of(column[0].name)
    value, stated = figures.quantity(cell, *marks) or (None, "")
    found = figures.pieces(cell) if value is None else []
    if len(found) == 1:
        value, stated = figures.number(found[0][0], *marks), found[0][1]
    if stated:
        factor = _factor(unit, "inch" if stated == "in" else stated) or 0
    if value is None and isinstance(field, Whole):
        return cell  # perhaps hexadecimal
    if value is None or stated and not factor:
        raise Refusal("not_a_number", name=field.name, text=cell)
    if not factor:
        raise Refusal("column_needs_unit", text=cell, known=field.name)
    return to_text(mul(value, factor))


def _text(cell: str, column: "Column", marks: tuple[str, str], names: "NamesOf") -> str:
    field = column[0]
    if isinstance(field, Choice):
        for choice in field.choices:
            if lower(cell) in [lower(name) for name in [choice] + names(field.name, choice)]:
                return choice
        return "yes" if cell == "+" and "yes" in field.choices else cell
    is_one_number = isinstance(field, Number) and not isinstance(field, Series)
    if not is_one_number and column[1] not in (0, ONE):  # only single numbers are converted
        raise Refusal("column_needs_unit", text=cell, known=field.name)
    if isinstance(field, Series):
        return cell
    if not isinstance(field, Number):  # a car's type or number that was once stored as 66.0
        return cell[:-2] if cell.endswith(".0") and cell[:-2].isdigit() else cell
    return _number(cell, column, marks)


def read(
    opener: "Opener", fields: "Sequence[Field]", names: "NamesOf", comma: str = "", dot: str = ""
) -> "Job[list[Texts]]":
    """Input texts, one dictionary for each row under the heading.

    `names(field)` and `names(field, choice)` give what people call them, in every language.
    """
    text = TextFile(opener)
    yield from text.survey()
    sheet = Sheet(text)
    heading_line, heading, columns = yield from _find_heading(sheet, fields, names)
    _check_heading(heading_line, heading, columns)
    _take_units_from_titles(sheet, heading_line, columns)
    numeric = [column for column, (field, _) in columns.items() if isinstance(field, Number)]
    stated = comma or (yield from sheet.meaning(",", heading_line + 1, numeric))
    if isinstance(stated, Refusal):
        raise stated
    comma = stated or "decimal"
    meaning = dot or (yield from sheet.meaning(".", heading_line + 1, numeric)) or "decimal"
    if not isinstance(meaning, Refusal):
        return (yield from _records(sheet, heading_line, heading, columns, (comma, meaning), names))
    outcomes: list[list[Texts] | Refusal] = []
    for each in ("decimal", "thousands"):
        try:
            job = _records(sheet, heading_line, heading, columns, (comma, each), names)
            outcomes.append((yield from job))
        except Refusal as refusal:
            outcomes.append(refusal)
    sound = [outcome for outcome in outcomes if not isinstance(outcome, Refusal)]
    if not sound:
        raise cast("Refusal", outcomes[0])
    if sound[1:] and not stated and sheet.delimiter != ",":  # which goes with a decimal point
        raise meaning
    return sound[-1 if stated == "decimal" else 0]


def _records(
    sheet: Sheet,
    heading_line: int,
    heading: list[str],
    columns: "dict[int, Column]",
    marks: tuple[str, str],
    names: "NamesOf",
) -> "Job[list[Texts]]":
    records: list[Texts] = []
    repeated: list[list[str]] = []  # on each page
    for line_number, line, cells in sheet.rows():
        used = [column for column in sorted(columns) if column < len(cells) and cells[column]]
        repeated += [cells] * (heading_line - 2 < line_number <= heading_line)
        if line_number <= heading_line or cells in repeated or not used or _is_aside(line, cells):
            continue
        if not records and all(_repeats_unit(cells[at], columns[at]) for at in used):
            continue
        if sheet.delimiter == "," and len(cells) > len(heading):
            raise Refusal("extra_cells", line=line_number, text=line.strip()[:60])
        if len(records) >= _MOST_RECORDS:
            raise Refusal("too_many_rows", high=_MOST_RECORDS, line=line_number)
        record = {}
        try:
            for column in used:
                field = columns[column][0]
                record[field.name] = _text(cells[column], columns[column], marks, names)
                field.parse(record[field.name])
        except Refusal as refusal:
            if refusal.code == "column_needs_unit":
                raise refusal.at(line=heading_line, text=heading[column])
            raise refusal.at(line=line_number)
        records.append(record)
        yield None
    if not records:
        raise Refusal("no_rows", line=heading_line)
    return records


def _repeats_unit(cell: str, column: "Column") -> bool:
    """Whether the cell says no more than the heading over it has said."""
    return _factor(units.unit_of(column[0].name), cell.strip("()[]")) == column[1]


def _is_aside(line: str, cells: list[str]) -> bool:
    """A total, a signature, a page heading, or a lone remark."""
    filled = [cell for cell in cells if cell]
    first = headings.words_of(filled[0])[:1]
    if first in (["итого"], ["всего"], ["total"]) or not line.strip("-=_+|:;,\t "):
        return True
    return not filled[0][0].isdigit() and (
        len(filled) == 1 or headings.is_page_furniture(filled[0])
    )


def _find_heading(
    sheet: Sheet, fields: "Sequence[Field]", names: "NamesOf"
) -> "Job[tuple[int, list[str], dict[int, Column]]]":
    """The heading is the first line that names two of the fields; it also shows the delimiter.

    It takes in the next line, if that has no figures and then as much or more is understood.
    """
    labels, above = _labels(fields, names), ""
    best: tuple[int, list[str], dict[int, Column]] = (0, [], {})
    for line_number, line in sheet.text.lines():
        is_found = len(best[2]) >= 2
        for delimiter in [sheet.delimiter] if is_found else DELIMITERS:
            own = split(line, delimiter) if delimiter in line + above else []
            ways = [] if is_found else [own]
            if any(own) and not any(figures.is_figure(cell) for cell in own):
                ways.append(_joined(split(above, delimiter), own))
            for cells in ways:
                columns = _columns(cells, labels)
                if len(columns) > len(best[2]) - is_found:
                    best, sheet.delimiter = (line_number, cells, columns), delimiter
            yield None
        above = line
        if is_found:
            break
        if line_number > 50 and len(best[2]) < 2:
            break
    if len(best[2]) < 2:
        raise Refusal("no_heading", known=", ".join(field.name for field in fields))
    return best


def _joined(upper: list[str], lower_: list[str]) -> list[str]:
    upper, lower_ = upper + [""] * len(lower_), lower_ + [""] * len(upper)
    cells = [(a + " " + b).strip() for a, b in zip(upper, lower_)]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _take_units_from_titles(sheet: Sheet, heading_line: int, columns: "dict[int, Column]") -> None:
    """From a line such as "All masses in tonnes". Without the "all", it must have one taker."""
    for line_number, line in sheet.text.lines():
        if line_number >= heading_line:
            break
        tags = vocabulary.read(line)[1]
        if "within" in tags and "number" not in tags:
            words = headings.words_of(line)
            start = max([0] + [at for at, word in enumerate(words) if word in ("in", "в")])
            text = " ".join(words[start:])
            lacking = [at for at in columns if not columns[at][1]]
            factors = {at: _factor(units.unit_of(columns[at][0].name), text) for at in lacking}
            takers = [(at, factor) for at, factor in factors.items() if factor]
            if len(takers) == 1 or "units" in tags:
                columns.update({at: (columns[at][0], factor) for at, factor in takers})


def _check_heading(line: int, heading: list[str], columns: "dict[int, Column]") -> None:
    """A column that is not understood may be a misspelt one, whose default would then be used."""
    seen = []
    for column, cell in enumerate(heading):
        if column not in columns:
            is_needless = headings.classify(cell)[0] == "other"
            if cell and (not is_needless or "foreign" in vocabulary.read(cell)[1]):
                raise Refusal("unknown_column", line=line, text=cell)
        elif columns[column][0] in seen:
            raise Refusal("repeated_column", line=line, text=cell)
        else:
            seen.append(columns[column][0])
