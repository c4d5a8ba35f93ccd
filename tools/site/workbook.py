"""A site as a workbook: a sheet for each part, with a row for each tank, product or device.

A list, such as the tanks' instruments, has a sheet too, whose first column names each row's owner.
"""

import difflib
import io
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from pathlib import Path

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from ...calc.calibration import Table
from ...calc.fixed import to_text
from ...calc.forms.fields import Field, Rows
from ...calc.refusal import Refusal
from ...calc.types import Json
from ...firmware import links
from ...firmware.links.switchboard import is_private
from ...ui.text.words import Words
from ..workbooks import spreadsheets
from .outline import DEFAULTS, NAMED, SINGLE, Outline, Where, fields_of

_OWNERS = {"tanks": "number"}  # the heading of a part's first column, if it is not "name"
_UPRIGHT = ("site", "panel", "books", DEFAULTS)  # these have a row for each setting
_SETTING, _VALUE = "setting", "value"
_REMARK = "#"
_REMARK_COLUMNS = (_REMARK, "remark", "note", "comment", "примеч", "коммент")
Grid = list[list[str]]


def _fields(part: str) -> list[Field]:
    kind = (SINGLE | NAMED)[part]
    keys = [f"link/{name}" for name in links.NAMES] if kind == "link" else [kind]
    return [field for key in keys for field in fields_of(key)]


def _lists() -> dict[str, tuple[str, Rows]]:
    """By the name of its sheet: each list's part, and its field."""
    return {
        f"{part} {field.name}": (part, field)
        for part in ("books", "profiles", "tanks")
        for field in _fields(part)
        if isinstance(field, Rows)
    }


def _records(
    outline: Outline, t: Words, sheet: str, grid: Grid, first: str
) -> Iterator[tuple[str, dict[str, tuple[str, str]]]]:
    """Under the heading that has `first`: each row's place, and its filled cells with theirs."""
    heading: list[str] = []
    for number, row in enumerate(grid, 1):
        cells = [cell.strip() for cell in row]
        places = [f"{sheet}!{get_column_letter(at + 1)}{number}" for at in range(len(cells))]
        filled = [at for at, cell in enumerate(cells) if cell]
        if not filled or cells[filled[0]].startswith(_REMARK) or _REMARK in cells:
            continue
        if not heading and first in [cell.lower() for cell in cells]:
            heading = [cell.lower() for cell in cells]
            twice = [at for at in filled if heading[at] in heading[:at]]
            outline.mistakes += [(places[at], t("site.repeated", text=cells[at])) for at in twice]
        elif heading:
            filled = [at for at in filled if not heading[at].startswith(_REMARK_COLUMNS)] or filled
            unheaded = [at for at in filled if not heading[at]]
            outline.mistakes += [(places[at], t("site.no_heading")) for at in unheaded]
            yield (
                places[filled[0]],
                {heading[n]: (cells[n], places[n]) for n in filled if heading[n]},
            )
    if not heading and any(map(any, grid)):
        outline.mistakes.append((sheet, t("site.no_column", text=first)))


def _put(outline: Outline, where: Where, place: str, cells: Mapping[str, tuple[str, str]]) -> Json:
    outline.places[where] = place
    outline.places.update({(*where, name): cell[1] for name, cell in cells.items()})
    return {name: cell[0] for name, cell in cells.items()}


def _read_settings(outline: Outline, t: Words, part: str, grid: Grid) -> None:
    where: Where = () if part == "site" else (part,)
    cells: dict[str, tuple[str, str]] = {}
    for place, row in _records(outline, t, part, grid, _SETTING):
        name = row.get(_SETTING, ("", ""))[0]
        if name in cells:
            outline.mistakes.append((place, t("site.repeated", text=name)))
        elif _VALUE in row:
            cells[name] = row[_VALUE]
    texts = _put(outline, where, part, cells)
    outline.data.update({part: texts} if where and texts else texts)


def _read_named(outline: Outline, t: Words, part: str, grid: Grid) -> None:
    first, named = _OWNERS.get(part, "name"), outline.data.setdefault(part, {})
    for place, row in _records(outline, t, part, grid, first):
        name = row.pop(first, ("", ""))[0]
        if name in named or not name:
            said = t("site.repeated", text=name) if name else t("site.no_column", text=first)
            outline.mistakes.append((place, said))
        else:
            named[name] = _put(outline, (part, name), place, row)


def _read_list(outline: Outline, t: Words, sheet: str, grid: Grid) -> None:
    part, field = _lists()[sheet]
    first = field.fields[0].name if part in SINGLE else _OWNERS.get(part, "name")
    for place, row in _records(outline, t, sheet, grid, first):
        where: Where = (part,) if part in SINGLE else (part, row.pop(first, ("", ""))[0])
        owner = outline.data.setdefault(part, {})
        owner = owner if part in SINGLE else owner.get(where[1])
        if owner is None or not isinstance(rows := owner.setdefault(field.name, []), list):
            outline.mistakes.append((place, t("site.no_owner", text=where[-1], known=part)))
        else:
            outline.places.setdefault((*where, field.name), place)
            rows.append(_put(outline, (*where, field.name, len(rows)), place, row))


def read(path: Path, t: Words) -> Outline:
    outline = Outline(path)
    known = [*_UPRIGHT, *NAMED, *_lists()]
    sheets, names = spreadsheets.cells(path, known)
    if not sheets:
        raise Refusal("site_no_sheets", known=", ".join([*_UPRIGHT, *NAMED]))
    for sheet, grid in sheets.items():
        reader = (
            _read_settings if sheet in _UPRIGHT else _read_named if sheet in NAMED else _read_list
        )
        reader(outline, t, sheet, grid)
    owners = [texts for part in ("tanks", "cars") for texts in outline.data.get(part, {}).values()]
    by_name = {name.strip().casefold(): name for name in names}
    for texts in owners:  # a table may be on a sheet of this workbook
        if sheet := by_name.get(texts.get("table", "").casefold(), ""):
            texts.update(table=path.name, table_sheet=sheet)
    used = {texts.get("table_sheet", "").strip().casefold() for texts in owners} | set(known)
    idle = [name for key, name in by_name.items() if key not in used and key[0] != _REMARK]
    for name in idle:
        is_misspelt = difflib.get_close_matches(name.casefold(), known, 1, 0.85)
        (outline.mistakes if is_misspelt else outline.warnings).append(
            (name, t("site.unknown_sheet"))
        )
    return outline


def _add_sheet(book: Workbook, title: str, rows: Sequence[Sequence[Json]], headings: int) -> None:
    sheet = book.create_sheet(title)
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            value = " ".join(map(str, value)) if isinstance(value, list) else value
            cell = sheet.cell(number, column, value)
            if isinstance(value, str):
                cell.data_type, cell.number_format = "s", "@"  # never a formula or a date
            if number <= headings:
                cell.font, cell.alignment = Font(bold=number == 1), Alignment(wrap_text=True)
            sheet.column_dimensions[get_column_letter(column)].width = 24
    sheet.freeze_panes = f"B{headings + 1}"


def _listing(
    t: Words,
    first: str,
    fields: Sequence[Field],
    records: Sequence[tuple[Json, Mapping[str, Json]]],
) -> list[list[Json]]:
    """With a column for every setting, and under each heading what the screens call it."""
    hidden = ("certified",)
    plain = [f.name for f in fields if not (isinstance(f, Rows) or is_private(f))]
    names = [name for name in dict.fromkeys(plain) if name not in hidden]
    rows: list[list[Json]] = [[first, *names], [_REMARK, *(_label(t, name) for name in names)]]
    rows += [[owner, *(texts.get(name) for name in names)] for owner, texts in records]
    if not first:
        rows = [row[1:] for row in rows]
        rows[1][0] = f"{_REMARK} {rows[1][0]}"
    return rows


def _label(t: Words, name: str) -> str:
    return t.label(name) + f", {t.unit(name)}" * bool(t.unit(name))


def write(data: dict[str, Json], tables: Mapping[str, tuple[Table, str]], t: Words) -> bytes:
    """`tables` are by the names of their sheets, each with the third cell of its heading."""
    book = Workbook()
    book.remove(book.worksheets[0])
    for part in reversed(NAMED):
        first, named = _OWNERS.get(part, "name"), data.get(part, {})
        owners = [(int(name) if part == "tanks" else name, named[name]) for name in named]
        _add_sheet(book, part, _listing(t, first, _fields(part), owners), 2)
    for part in SINGLE:
        names = [field.name for field in _fields(part) if not isinstance(field, Rows)]
        rows = [[name, data.get(part, {}).get(name), _label(t, name)] for name in names]
        _add_sheet(book, part, [[_SETTING, _VALUE, "meaning"], *rows], 1)
    for sheet, (part, field) in _lists().items():
        held = {"": data.get(part, {})} if part in SINGLE else data.get(part, {})
        listed = [(name, row) for name, texts in held.items() for row in texts.get(field.name, ())]
        first = "" if part in SINGLE else _OWNERS.get(part, "name")
        _add_sheet(book, sheet, _listing(t, first, field.fields, listed), 2)
    _add_sheet(book, "site", [[_SETTING, _VALUE], ["format", data["format"]]], 1)
    for name, (table, note) in tables.items():
        figures = [[Decimal(to_text(n)) for n in table.row(at)] for at in range(len(table))]
        _add_sheet(book, name, [["level_mm", "volume_m3", note or None], *figures], 1)
    book.move_sheet("tanks", -1)
    book.save(file := io.BytesIO())
    return file.getvalue()
