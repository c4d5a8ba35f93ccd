"""Draws a paper as one HTML page that needs no other file. All text is escaped."""

from .. import FOLDER
from .paper import Bold, Note, is_dense, is_figure, shown

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator, Sequence

    from ..text.words import Words
    from ..types import Cell
    from .paper import Paper, Table


_LONGEST_NAME = 22  # letters; a cell that is no longer stays on one line
_LEAST_ZOOM_PCT = 70


def escaped(text: str) -> bytes:
    """It works in bytes, since MicroPython is slow to make a string."""
    data = text.encode("utf-8", "replace")  # a file's name may be in no encoding
    return data.replace(b"&", b"&amp;").replace(b"<", b"&lt;").replace(b">", b"&gt;")


def element(name: bytes, text: str, look: bytes = b"") -> bytes:
    start = name + b' class="' + look + b'"' if look else name
    return b"".join((b"<", start, b">", escaped(text), b"</", name, b">\n"))


def _row(t: "Words", row: "Sequence[Cell]", name: bytes) -> bytes:
    cells = []
    for cell in row:
        text = shown(t, cell)
        is_name = name == b"td" and len(text) <= _LONGEST_NAME
        cells.append(element(name, text, b"n" if is_figure(cell) else b"s" * is_name))
    start = b'<tr class="bold">' if isinstance(row[0], Bold) else b"<tr>"
    return start + b"".join(cells) + b"</tr>"


def _table(t: "Words", table: "Table") -> "Iterator[bytes]":
    if table.title:
        yield element(b"h2", table.title)
    look = b"dense" * is_dense(table) + b" facts" * (not table.has_heading)
    yield b'<div class="wide"><table class="' + look + b'">'
    if table.has_heading:
        yield b"<thead>" + _row(t, table.rows[0], b"th") + b"</thead>"
    for row in table.rows[table.has_heading :]:
        yield _row(t, row, b"td")
    yield b"</table></div>\n"


def _blocks(t: "Words", blocks: "Iterable[Table | Note]") -> "Iterator[bytes]":
    for block in blocks:
        if isinstance(block, Note):
            yield element(b"p", block.text, b"bold" * block.is_warning)
        elif block.rows:
            yield from _table(t, block)


def _signatures(t: "Words", paper: "Paper") -> "Iterator[bytes]":
    yield b'<div class="signers">'
    for part, name in paper.signers:
        caption = element(b"small", t("print.signatures"))
        yield b"<div>" + element(b"b", part) + element(b"span", name) + caption + b"</div>"
    yield b"</div>"


def _zoom_pct(paper: "Paper") -> int:
    """How far the first page must shrink to fit. A browser cannot be asked, so its height is
    estimated, in millimetres, on the generous side."""
    letters = 170 if paper.is_landscape else 115  # in a line
    height = (
        22 + 4 * len(paper.firm) + 14 * ((len(paper.signers) + 1) // 2) + 5 * len(paper.small_print)
    )
    for block in paper.body + paper.conclusion:
        if isinstance(block, Note):
            height += 1 + 4 * (1 + len(block.text) // letters)
        elif block.rows:
            height += 8 + 7 * bool(block.title) + len(block.rows) * (4 if is_dense(block) else 5)
    return max(_LEAST_ZOOM_PCT, min(100, 100 * (186 if paper.is_landscape else 273) // height))


def head(t: "Words", title: str, is_landscape: bool = False) -> bytes:
    with open(FOLDER + "papers/static/paper.css", "rb") as file:
        style = file.read().replace(b"portrait", b"landscape" if is_landscape else b"portrait")
    start = f'<!doctype html>\n<html lang="{t.language}"><head><meta charset="utf-8">'
    start += '<meta name="viewport" content="width=device-width, initial-scale=1">'
    start += '<link rel="icon" href="data:,">'
    return start.encode("utf-8") + element(b"title", title) + b"<style>" + style + b"</style>"


def chunks(t: "Words", paper: "Paper", tools: bytes = b"") -> "Iterator[bytes]":
    """`tools` is markup that stands above the paper on a screen, and is not printed."""
    yield head(t, paper.title, paper.is_landscape)
    yield b'</head><body class="' + b"landscape" * paper.is_landscape + b'">' + tools
    yield f'<div class="signed" style="--zoom: {_zoom_pct(paper)}%">'.encode("utf-8")
    yield b"<header>" + b"".join([element(b"p", line) for line in paper.firm]) + b"</header>"
    yield element(b"h1", paper.title)
    yield from _blocks(t, paper.body)
    yield b'<div class="end">'
    yield from _blocks(t, paper.conclusion)
    yield from _signatures(t, paper)
    yield b"".join([element(b"small", line) for line in paper.small_print]) + b"</div></div>"
    if paper.annex:
        yield element(b"h2", t("print.annex", text=paper.title), b"annex")
        yield from _blocks(t, paper.annex)
    yield b"</body></html>\n"
