"""Draws a paper, or a plain list, as a workbook, with openpyxl.

A figure becomes a number whose format shows its unit, and a time becomes a date. Every other cell
is text, whatever it looks like.
"""

import io
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from math import ceil
from typing import cast

from openpyxl import Workbook
from openpyxl.cell.cell import Cell as SheetCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from ...ui.papers.paper import Bold, Note, Paper, Table, Value, shown
from ...ui.text.exports import Figure, Stamp
from ...ui.text.words import Words
from ...ui.types import Cell

# As `Words` writes it: a sign, digits in groups, a fraction, and a unit with no digit first.
_FIGURE = re.compile('([±+]?)(−?[0-9\u00a0]+)(?:[.,]([0-9]+))?( [^0-9;"][^;"]*| 1/[^;"]+)?')
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LINE = Side("thin", color="777777")
_LINE_POINTS, _LIST_WIDTH = 13.5, 20


def _put_text(cell: SheetCell, text: str) -> None:
    """Excel reads _x0041_ as a letter's code, unless its underscore is itself written so."""
    cell.value = re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", _NOT_IN_XML.sub("?", text)) or None
    if text:
        cell.data_type, cell.number_format = "s", "@"  # and so no formula, even once it is edited


def _put_time(t: Words, cell: SheetCell, text: str) -> None:
    cell.value = datetime.fromisoformat(re.sub(r"^(\d\d)\.(\d\d)\.(\d{4})", r"\3-\2-\1", text))
    clock = ("", " hh:mm", " hh:mm:ss")[text.count(":")]
    cell.number_format = ("dd.mm.yyyy" if t.language == "ru" else "yyyy-mm-dd") + clock


def _put(t: Words, cell: SheetCell, content: Cell) -> None:
    text = shown(t, content)
    figure = _FIGURE.fullmatch(text) if isinstance(content, Value | Figure) else None
    if isinstance(content, Stamp) and text:
        _put_time(t, cell, text)
    elif figure:
        sign, whole, fraction, unit = figure.groups("")
        cell.value = Decimal(whole.replace("−", "-").replace("\u00a0", "") + "." + fraction + "0")
        digits = "#,##0" + ("." + "0" * len(fraction)) * bool(fraction)
        cell.number_format = f'"{sign}"' * bool(sign) + digits + f'"{unit}"' * bool(unit)
    else:
        _put_text(cell, text)


class _Sheet:
    """It is written from the top down."""

    def __init__(self, t: Words, sheet: Worksheet, columns: int, is_landscape: bool) -> None:
        self._t, self._sheet, self._row = t, sheet, 0
        self._widths = (
            [23, 24] + [13] * (columns - 2) if columns > 6 else [36] + [22] * max(2, columns - 1)
        )
        for column, width in enumerate(self._widths, 1):
            sheet.column_dimensions[get_column_letter(column)].width = width
        sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
        sheet.page_setup.orientation = "landscape" if is_landscape or columns > 8 else "portrait"
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        sheet.page_margins = PageMargins(0.47, 0.47, 0.47, 0.47)
        sheet.sheet_view.showGridLines = False

    def row(self, cells: Sequence[Cell], font: Font, is_ruled: bool = False) -> list[SheetCell]:
        """A last cell of text takes the columns that are left."""
        self._row += 1
        written, lines, scale = [], 1, (font.sz or 10) / 10
        for column, content in enumerate(cells, 1):
            cell = cast("SheetCell", self._sheet.cell(self._row, column))
            width = self._widths[column - 1]
            _put(self._t, cell, content)
            cell.font, cell.alignment = font, Alignment(wrap_text=True, vertical="center")
            if is_ruled:
                cell.border = Border(_LINE, _LINE, _LINE, _LINE)
            if column == len(cells) <= 2:
                self._sheet.merge_cells(None, self._row, column, self._row, len(self._widths))
                cell.alignment = Alignment("left", "center", wrap_text=True)
                width = sum(self._widths[column - 1 :])
            lines = max(lines, ceil(1.05 * scale * len(shown(self._t, content)) / width))
            written.append(cell)
        self._sheet.row_dimensions[self._row].height = _LINE_POINTS * lines * max(1, scale)
        return written

    def text(self, text: str, size: int = 10, is_bold: bool = False) -> None:
        self.row([text], Font("Arial", size=size, bold=is_bold))

    def blocks(self, blocks: Iterable[Table | Note]) -> None:
        for block in blocks:
            if isinstance(block, Note):
                self.text(block.text, 9, block.is_warning)
            elif block.rows:
                self.text(block.title, 11, True)
                for place, cells in enumerate(block.rows):
                    written = self.row(
                        cells, Font("Arial", size=10, bold=isinstance(cells[0], Bold)), True
                    )
                    for cell in written if block.has_heading and not place else ():
                        cell.fill = PatternFill("solid", "EEEEEE")


def _columns(blocks: Iterable[Table | Note]) -> int:
    return max([0, *(len(n.rows[0]) for n in blocks if isinstance(n, Table) and n.rows)])


def _saved(book: Workbook) -> bytes:
    file = io.BytesIO()
    del book["Sheet"]
    book.save(file)
    return file.getvalue()


def render(t: Words, paper: Paper) -> bytes:
    """The signed part prints on one page, and the annex is a sheet of its own."""
    book, blocks = Workbook(), paper.body + paper.conclusion
    first = book.create_sheet(t("print.paper_sheet"))
    sheet = _Sheet(t, first, _columns(blocks), paper.is_landscape)
    first.page_setup.fitToHeight = int(bool(paper.signers and paper.conclusion))
    for place, line in enumerate(paper.firm):
        sheet.text(line, is_bold=not place)
    sheet.text(paper.title, 14, True)
    sheet.blocks(blocks)
    for part, name in paper.signers:
        sheet.text("")
        sheet.row([part, "_" * 24 + " " + name], Font("Arial", size=10))
    for line in paper.small_print:
        sheet.text(line, 8)
    if paper.annex:
        second = book.create_sheet(t("print.annex_sheet"))
        sheet = _Sheet(t, second, _columns(paper.annex), paper.is_landscape)
        second.page_setup.fitToHeight = 0
        sheet.text(t("print.annex", text=paper.title), 12, True)
        sheet.blocks(paper.annex)
    return _saved(book)


def render_list(t: Words, rows: Iterable[Sequence[Cell]]) -> bytes:
    """The same rows and columns as in a CSV file."""
    book = Workbook()
    sheet = book.create_sheet(t("print.list_sheet"))
    for place, row in enumerate(rows, 1):
        for column, content in enumerate(row, 1):
            _put(t, sheet.cell(place, column), content)
            sheet.column_dimensions[get_column_letter(column)].width = _LIST_WIDTH
    return _saved(book)
