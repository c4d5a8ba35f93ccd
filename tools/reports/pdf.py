"""Draws a paper as PDF on A4, with ReportLab. The fonts go into the file."""

import io
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from xml.sax.saxutils import escape

from reportlab import platypus
from reportlab.lib.enums import TA_CENTER, TA_LEFT, TA_RIGHT
from reportlab.lib.pagesizes import A4, landscape
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase.pdfmetrics import registerFont, stringWidth
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from ...ui.papers.paper import Bold, Note, Paper, Table, is_dense, is_figure, shown
from ...ui.text.words import Words
from ...ui.types import Cell

_MARGIN, _PADDING = 12 * mm, 0.9 * mm
_TEXT, BOLD = "text", "bold"
_SCALES = (1, 0.93, 0.86, 0.8, 0.74)  # of the first page; beyond the last, it flows on to a second
_LONGEST_WORD = 26 * mm  # a longer one may be broken


@cache
def _letters() -> frozenset[int]:
    """Registers the fonts, and gives the letters that they have."""
    fonts = [TTFont(name, Path(__file__).parent / f"fonts/{name}.ttf") for name in (_TEXT, BOLD)]
    for font in fonts:
        registerFont(font)
    return frozenset(fonts[0].face.charToGlyph)


def _drawable(text: str) -> str:
    """A letter that the fonts lack is given by its number, so that it cannot vanish."""
    return "".join(c if ord(c) in _letters() else f"[U+{ord(c):04X}]" for c in text)


def paragraph(
    text: str, size: float, font: str = _TEXT, alignment: int = TA_LEFT, above: float = 0
) -> platypus.Paragraph:
    style = ParagraphStyle("", fontName=font, fontSize=size, leading=1.2 * size, spaceBefore=above)
    style.alignment = alignment  # type: ignore[assignment]
    return platypus.Paragraph(escape(_drawable(text)), style)


def _column_widths(t: Words, table: Table, size: float, width: float) -> list[float]:
    """Each column gets its figures and its longest word. The rest goes where text would wrap."""
    least, wanted = [], []
    for column in zip(*table.rows):
        texts = [_drawable(shown(t, cell)) for cell in column]
        whole = [stringWidth(text, BOLD, size) for text in texts]
        words = [stringWidth(w, BOLD, size) for text in texts for w in text.split(" ")]
        figures = [each for each, cell in zip(whole, column) if is_figure(cell)]
        least.append(max([min(max(words), _LONGEST_WORD), *figures]) + 2 * _PADDING + 1)
        longest = max([0, *whole[table.has_heading :]])
        wanted.append((min(longest, width / 6) if figures else longest) + 2 * _PADDING + 1)
    lacking = [min(max(0, most - given), width / 2) for most, given in zip(wanted, least)]
    share = min(1, max(0, width - sum(least)) / (sum(lacking) or 1))
    widths = [given + share * more for given, more in zip(least, lacking)]
    return [each * width / sum(widths) for each in widths]


def _fitting_size(t: Words, table: Table, width: float) -> float:
    """Type is made smaller until no figure is wider than its column."""
    size = 7.0 if is_dense(table) else 8.5
    while size > 4 and any(
        is_figure(cell) and stringWidth(shown(t, cell), BOLD, size) + 2 * _PADDING > room
        for cells, room in zip(zip(*table.rows), _column_widths(t, table, size, width))
        for cell in cells
    ):
        size -= 0.5
    return size


def _table(t: Words, table: Table, width: float) -> platypus.Table:
    size = _fitting_size(t, table, width)

    def cells_of(place: int, row: Sequence[Cell]) -> list[platypus.Paragraph]:
        if table.has_heading and not place:
            return [paragraph(shown(t, cell), size, _TEXT, TA_CENTER) for cell in row]
        font = BOLD if isinstance(row[0], Bold) else _TEXT
        is_listed = table.has_heading or len(row) == 3
        sides = [TA_RIGHT if is_figure(cell) and is_listed else TA_LEFT for cell in row]
        return [paragraph(shown(t, cell), size, font, side) for cell, side in zip(row, sides)]

    widths, whole = _column_widths(t, table, size, width), ((0, 0), (-1, -1))
    if len(widths) == 2 and not table.has_heading:
        widths = [0.45 * width, 0.55 * width]
    rows = [cells_of(place, row) for place, row in enumerate(table.rows)]
    drawn = platypus.Table(rows, widths, repeatRows=int(table.has_heading), spaceBefore=mm)
    drawn.setStyle([("GRID", *whole, 0.4, "#777777"), ("VALIGN", *whole, "MIDDLE")])
    drawn.setStyle([(side + "PADDING", *whole, _PADDING) for side in ("LEFT", "RIGHT")])
    drawn.setStyle([("TOPPADDING", *whole, 0.6), ("BOTTOMPADDING", *whole, 1.6)])
    drawn.setStyle([("BACKGROUND", (0, 0), (-1, 0), "#eeeeee")] * table.has_heading)
    return drawn


def _blocks(t: Words, blocks: Iterable[Table | Note], width: float) -> list[platypus.Flowable]:
    drawn: list[platypus.Flowable] = []
    for block in blocks:
        if isinstance(block, Note):
            drawn.append(paragraph(block.text, 8, BOLD if block.is_warning else _TEXT, above=mm))
        elif block.rows:
            if block.title:
                drawn.append(paragraph(block.title, 9.5, BOLD, above=2.5 * mm))
                drawn[-1].keepWithNext = len(block.rows) < 30
            drawn.append(_table(t, block, width))
    return drawn


def _signatures(t: Words, paper: Paper, width: float) -> list[platypus.Flowable]:
    """Two in a row: each one's part and name over a line, and a caption under it."""
    drawn: list[platypus.Flowable] = []
    for start in range(0, len(paper.signers), 2):
        over: list[object] = [""] * 5
        under: list[object] = [""] * 5
        row = platypus.TableStyle([("VALIGN", (0, 0), (-1, 0), "BOTTOM")])
        for at, (part, name) in zip((0, 3), paper.signers[start:]):
            over[at : at + 2] = paragraph(part, 8.5, BOLD), paragraph(name, 8.5, _TEXT, TA_RIGHT)
            under[at] = paragraph(t("print.signatures"), 6.5, _TEXT, TA_CENTER)
            row.add("SPAN", (at, 1), (at + 1, 1))
            row.add("LINEABOVE", (at, 1), (at + 1, 1), 0.5, "#000000")
        for side in ("LEFT", "RIGHT", "TOP", "BOTTOM"):
            row.add(side + "PADDING", (0, 0), (-1, -1), 1)
        widths = [share * width for share in (0.24, 0.24, 0.04, 0.24, 0.24)]
        drawn.append(platypus.Table([over, under], widths, style=row, spaceBefore=5 * mm))
    return drawn


def _signed_part(
    t: Words, paper: Paper, width: float
) -> tuple[list[platypus.Flowable], list[platypus.Flowable]]:
    """What comes before the conclusion, and what must stay together from there on."""
    start: list[platypus.Flowable] = [paragraph(line, 10, BOLD) for line in paper.firm[:1]]
    start += [paragraph(line, 8) for line in paper.firm[1:]]
    start += [paragraph(paper.title, 14, BOLD, TA_CENTER, 2.5 * mm), platypus.Spacer(1, mm)]
    end = _blocks(t, paper.conclusion, width) + _signatures(t, paper, width)
    end += [paragraph(line, 6.5, above=0.5 * mm) for line in paper.small_print]
    return start + _blocks(t, paper.body, width), end


class _ScaledPage(platypus.Flowable):
    def __init__(
        self, content: list[platypus.Flowable], width: float, height: float, scale: float
    ) -> None:
        super().__init__()
        self._content, self._scale = content, scale
        self.width, self.height = width, height

    def draw(self) -> None:
        self.canv.scale(self._scale, self._scale)
        frame = platypus.Frame(
            0, 0, self.width / self._scale, self.height / self._scale, 0, 0, 0, 0
        )
        frame.addFromList(self._content, self.canv)
        assert not self._content, "it has been measured, and all of it must be drawn"


def _first_page(t: Words, paper: Paper, width: float, height: float) -> list[platypus.Flowable]:
    """One that would overflow is laid out on a larger sheet, which is then scaled down."""
    for scale in _SCALES if paper.signers else ():
        start, end = _signed_part(t, paper, width / scale)
        heights = [n.wrap(width / scale, height)[1] + n.getSpaceBefore() for n in start + end]
        if scale * sum(heights) <= height - mm:
            return [_ScaledPage(start + end, width, height, scale)]
    start, end = _signed_part(t, paper, width)
    return [*start, platypus.KeepTogether(end)] if end else start


def render(t: Words, paper: Paper) -> bytes:
    _letters()
    size, file = landscape(A4) if paper.is_landscape else A4, io.BytesIO()
    width, height = size[0] - 2 * _MARGIN, size[1] - 2 * _MARGIN

    def number_page(canvas: Canvas, _: object) -> None:
        canvas.setFont(_TEXT, 6.5)
        text = f"{_drawable(paper.title)} · {canvas.getPageNumber()}"
        canvas.drawRightString(_MARGIN + width, _MARGIN / 2, text)

    story = _first_page(t, paper, width, height)
    if paper.annex:
        story += [platypus.PageBreak(), paragraph(t("print.annex", text=paper.title), 12, BOLD)]
        story += _blocks(t, paper.annex, width)
    frame = platypus.Frame(_MARGIN, _MARGIN, width, height, 0, 0, 0, 0)
    document = platypus.BaseDocTemplate(
        file, pagesize=size, title=_drawable(paper.title), lang=t.language, initialFontName=_TEXT
    )
    document.addPageTemplates(platypus.PageTemplate(frames=[frame], onPage=number_page))
    document.build(story)
    return file.getvalue()
