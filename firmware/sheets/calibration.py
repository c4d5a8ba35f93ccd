"""Reads a calibration table: the one parser behind the panel's import and `tankpanel table`."""

from ...calc.fields import OPTIONAL, Choice, Whole
from ...calc.fixed import ONE, PLACES, ratio
from ...calc.refusal import Refusal
from . import headings
from .cells import Sheet, number, split
from .layout import Layout, is_matrix_heading, looks_like_row
from .rows import MAX_ROWS, RowBuffer
from .text import TextFile

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.table import Table
    from ...calc.types import Job
    from ..types import Opener
    from .types import Answers


# What the reader asks when the file does not say.
QUESTIONS = (
    Choice("level_unit", "mm cm m in", OPTIONAL),
    Choice("volume_unit", "l dm3 m3 gal impgal", OPTIONAL),
    Choice("comma", "decimal thousands", OPTIONAL),
    Whole("level_column", "1", "99", OPTIONAL),
    Whole("volume_column", "1", "99", OPTIONAL),
)
_MOST_ASIDE = 20_000  # cells of headings, notes and page furniture
_BLANK = ("", "-", "–", "—")


def _count(cell: bytes, mark: bytes, size: tuple[int, int]) -> int | None:
    """Digits with at most one decimal mark, in a unit of that size; or else None."""
    whole, _, fraction = cell.partition(mark if mark in cell else b".")
    digits = whole + fraction
    if len(digits) > PLACES or not digits.isdigit():
        return None
    parts: int = size[1] * 10 ** len(fraction)
    return (
        ratio(int(digits) * size[0], parts) if size[0] % parts else int(digits) * (size[0] // parts)
    )


class _Reader:
    def __init__(self, sheet: Sheet, layout: Layout) -> None:
        self._sheet = sheet
        self._layout = layout
        self._level_size = headings.LEVEL_UNITS[layout.level_unit]
        self._volume_size = headings.VOLUME_UNITS[layout.volume_unit]
        # A title may be repeated on every page. A broken first row is no title.
        self._titles = [
            line.strip()
            for line_number, line, cells in layout.titles
            if line_number < layout.first_line or not (layout.named_width or looks_like_row(cells))
        ]
        self._doubt: Refusal | None = None  # harmless as a footer, fatal if more data follows
        self._after_blank = False
        self._aside = 0
        self._last_heading = max(layout.first_line - 1, layout.numbering_line)
        self._width = layout.named_width or layout.width
        self._mark = b"," if layout.comma == "decimal" else b"."
        self.rows = RowBuffer(min(MAX_ROWS, sheet.text.line_count * len(layout.pairs)))

    def read(self) -> "Job[None]":
        layout = self._layout
        text, delimiter = self._sheet.text, self._sheet.delimiter
        simple = len(layout.pairs) == 1 and delimiter in ";\t,"
        cut = delimiter.encode("utf-8") if simple else b""
        for seen, (line_number, raw) in enumerate(text.raw_lines()):
            if cut and line_number > self._last_heading and self._add_plain(line_number, raw, cut):
                self._after_blank = False
                if not seen % 16:
                    yield seen / text.line_count
                continue
            line = text.decode(raw)
            cells = split(line, delimiter)
            if cells and line_number >= layout.first_line and line_number != layout.numbering_line:
                found = self._values(cells)
                if found:
                    self._add(line_number, line, cells, found)
                else:
                    self._pass_over(line_number, line, cells)
            self._after_blank = not cells
            if not seen % 8 or len(layout.pairs) > 1:
                yield seen / text.line_count

    def _add_plain(self, line_number: int, raw: bytes, delimiter: bytes) -> bool:
        """Nearly every row has two plain numbers, and is read here without making a string."""
        layout, cells = self._layout, raw.split(delimiter)
        level_at, volume_at = layout.pairs[0]
        if self._doubt or b'"' in raw or not max(level_at, volume_at) < len(cells) <= self._width:
            return False
        level_um = _count(cells[level_at], self._mark, self._level_size)
        volume_ul = _count(cells[volume_at], self._mark, self._volume_size)
        if level_um is None or volume_ul is None:
            return False
        self.rows.add(level_um, volume_ul, line_number)
        return True

    def _values(self, cells: list[str]) -> list[tuple[int, int]] | None:
        """The line's levels and volumes, or None unless all of it reads cleanly."""
        layout, found = self._layout, []
        if layout.matrix_step and is_matrix_heading(cells):
            return None
        for offset, (level_at, volume_at) in enumerate(layout.pairs):
            level_cell = cells[level_at] if level_at < len(cells) else ""
            volume_cell = cells[volume_at] if volume_at < len(cells) else ""
            if volume_cell in _BLANK and (layout.matrix_step or level_cell in _BLANK):
                continue
            level, volume = number(level_cell, layout.comma), number(volume_cell, layout.comma)
            if level is None or volume is None:
                return None
            found.append((level + offset * layout.matrix_step // 10, volume))
        return found

    def _add(
        self, line_number: int, line: str, cells: list[str], found: list[tuple[int, int]]
    ) -> None:
        layout, delimiter = self._layout, self._sheet.delimiter
        if self._doubt:
            raise self._doubt
        # Here a surplus cell is half of a number, and after a short row the columns are unknown.
        if delimiter in (",", " ") and len(cells) > (layout.named_width or layout.width):
            raise Refusal("extra_cells", line=line_number, text=line.strip()[:60])
        if layout.matrix_step and delimiter[0] == " " and len(found) < 10:
            self._doubt = Refusal("unreadable_row", line=line_number, text=line.strip()[:60])
        (level_size, level_parts), (volume_size, volume_parts) = self._level_size, self._volume_size
        for level, volume in found:
            level_um = ratio(level * level_size, level_parts * ONE)
            self.rows.add(level_um, ratio(volume * volume_size, volume_parts * ONE), line_number)

    def _pass_over(self, line_number: int, line: str, cells: list[str]) -> None:
        """Let headings and page furniture by. Anything else that is not data is a fault."""
        layout, text = self._layout, line.strip()
        fault = Refusal("unreadable_row", line=line_number, text=text[:60])
        filled = [cell for cell in cells if cell]
        self._aside += len(filled) + len(text) // 40
        if self._aside > _MOST_ASIDE:
            raise Refusal("mostly_text", line=line_number, high=_MOST_ASIDE)
        level_at, volume_at = layout.pairs[0]
        level, volume = (cells[n] if n < len(cells) else "" for n in (level_at, volume_at))
        if text in self._titles or is_matrix_heading(cells) or not text.strip("-=_+|:;,*\t "):
            return
        if not text[0].isdigit() and text[0] in "-–—" and text[-1] == text[0]:
            return  # a page number such as "- 2 -"
        if len(filled) == 1 and text.isdigit() and len(text) <= 3 and self._after_blank:
            return  # a bare page number
        has_level = number(level, layout.comma) is not None
        if not has_level and headings.is_page_furniture(line):
            return
        has_volume = number(volume, layout.comma) is not None
        if has_level or has_volume and (not level or any(c.isdigit() for c in level)):
            raise fault
        named = [headings.classify(cell) for cell in filled]
        if {"level", "volume"} <= {role for role, _ in named}:
            stated = {unit for role, unit in named if unit and role != "other"}
            if stated - {layout.level_unit, layout.volume_unit}:
                self._doubt = self._doubt or Refusal(
                    "units_change", line=line_number, text=text[:60]
                )
        elif self.rows.count or layout.named_width and has_volume:
            if len(filled) > 1 or text[0].isdigit():
                self._doubt = self._doubt or fault


def read(opener: "Opener", answers: "Answers") -> "Job[tuple[Table, str, str]]":
    """The Table in a file, and the level and volume units it was read in.

    A refusal whose code begins with `ask_` wants one of QUESTIONS answered.
    """
    sheet = Sheet(TextFile(opener))
    yield from sheet.survey()
    layout = Layout(sheet, answers)
    yield from layout.survey()
    reader = _Reader(sheet, layout)
    yield from reader.read()
    return (yield from reader.rows.finish()), layout.level_unit, layout.volume_unit
