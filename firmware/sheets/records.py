"""Reads a list of records (cars, runs, a gauge's points) from a sheet with named columns."""

from ...calc import units
from ...calc.fields import Choice, Number, Series, Whole
from ...calc.fixed import fx, mul, to_text
from ...calc.refusal import Refusal
from . import headings
from .cells import Sheet, plain, split
from .text import TextFile, lower

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...calc.fields import Field
    from ...calc.types import Job, Texts
    from ..types import Opener
    from .types import Labels, NamesOf


_MOST_RECORDS = 5000
# For each of our units: the words that may name it or its kin, and the factor from each.
_UNIT_WORDS = {
    "mm": {"mm мм": "1", "cm см": "10", "m м": "1000"},
    "kg": {"kg кг": "1", "t т tonnes тонн": "1000"},
    "m3": {"m3 м3": "1", "l л dm3 дм3": "0.001"},
    "kgm3": {"kgm3 kg~per~m3 кг~per~м3": "1", "g~per~cm3 г~per~см3": "1000"},
    "mpa": {"mpa мпа": "1", "kpa кпа": "0.001", "bar бар": "0.1"},
    "pa": {"pa па": "1", "kpa кпа": "1000"},
    "c": {"c °c °с с": "1"},
    "s": {"s с sec сек": "1"},
    "pct": {"pct %": "1"},
    "count": {"count": "1"},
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


def _match(heading: str, labels: "Labels") -> "tuple[Field, str] | None":
    """The field that a heading names, and the factor to our unit: "" if it omits one it needs."""
    words = headings.words_of(heading)
    for field, start in labels.get("".join(words[:1]), ()):
        if words[: len(start)] == start:
            unit, rest = units.unit_of(field.name), "~".join(words[len(start) :])
            if not rest:
                return field, "" if unit in _MUST_STATE else "1"
            for names, factor in _UNIT_WORDS.get(unit, {}).items():
                if rest in names.split():
                    return field, factor
    return None


def _columns(cells: list[str], labels: "Labels") -> "dict[int, tuple[Field, str]]":
    matches = [(column, _match(cell, labels)) for column, cell in enumerate(cells) if cell]
    return {column: match for column, match in matches if match}


def _text(cell: str, field: "Field", factor: str, comma: str, names: "NamesOf") -> str:
    if isinstance(field, Choice):
        for choice in field.choices:
            if lower(cell) in [lower(name) for name in [choice] + names(field.name, choice)]:
                return choice
        return "yes" if cell == "+" and "yes" in field.choices else cell
    if isinstance(field, Series):
        return cell
    if not isinstance(field, Number):  # a car's type or number that was once stored as 66.0
        return cell[:-2] if cell.endswith(".0") and cell[:-2].isdigit() else cell
    digits = plain(cell, comma)
    if digits is None and isinstance(field, Whole):
        return cell  # perhaps hexadecimal
    return to_text(mul(fx(cell + "?" if digits is None else digits, field.name), fx(factor)))


def read(
    opener: "Opener", fields: "Sequence[Field]", names: "NamesOf", comma: str = ""
) -> "Job[list[Texts]]":
    """Input texts, one dictionary for each row under the heading.

    `names(field)` and `names(field, choice)` give what people call them, in every language.
    """
    text = TextFile(opener)
    yield from text.survey()
    sheet = Sheet(text)
    heading_line, heading, columns = yield from _find_heading(sheet, fields, names)
    _check_heading(heading_line, heading, columns)
    numeric = [column for column, (field, _) in columns.items() if isinstance(field, Number)]
    comma = comma or (yield from sheet.comma_meaning(heading_line + 1, numeric))
    records: list[Texts] = []
    for line_number, line, cells in sheet.rows():
        used = [column for column in sorted(columns) if column < len(cells) and cells[column]]
        if line_number <= heading_line or cells == heading or not used or _is_aside(line, cells):
            continue
        if sheet.delimiter == "," and len(cells) > len(heading):
            raise Refusal("extra_cells", line=line_number, text=line.strip()[:60])
        if len(records) >= _MOST_RECORDS:
            raise Refusal("too_many_rows", high=_MOST_RECORDS, line=line_number)
        record = {}
        try:
            for column in used:
                field, factor = columns[column]
                record[field.name] = _text(cells[column], field, factor, comma, names)
                field.parse(record[field.name])
        except Refusal as refusal:
            if refusal.code == "not_a_number":
                refusal.details["text"] = cells[column]
            raise refusal.at(line=line_number)
        records.append(record)
        yield None
    return records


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
) -> "Job[tuple[int, list[str], dict[int, tuple[Field, str]]]]":
    """The heading is the first line that names two of the fields; it also shows the delimiter."""
    labels = _labels(fields, names)
    for line_number, line in sheet.text.lines():
        best: tuple[dict[int, tuple[Field, str]], str, list[str]] = ({}, "", [])
        for delimiter in ("\t", ";", "|", ",", "  ", " "):
            if delimiter in line:
                cells = split(line, delimiter)
                columns = _columns(cells, labels)
                if len(columns) > len(best[0]):
                    best = (columns, delimiter, cells)
                yield None
        if len(best[0]) >= 2:
            sheet.delimiter = best[1]
            return line_number, best[2], best[0]
        if line_number > 50:
            break
    raise Refusal("no_heading", known=", ".join(field.name for field in fields))


def _check_heading(line: int, heading: list[str], columns: "dict[int, tuple[Field, str]]") -> None:
    """A column that is not understood may be a misspelt one, whose default would then be used."""
    seen = []
    for column, cell in enumerate(heading):
        if column not in columns:
            if cell and headings.classify(cell)[0] != "other":
                raise Refusal("unknown_column", line=line, text=cell)
        elif not columns[column][1]:
            raise Refusal("column_needs_unit", line=line, text=cell, known=columns[column][0].name)
        elif columns[column][0] in seen:
            raise Refusal("repeated_column", line=line, text=cell)
        else:
            seen.append(columns[column][0])
