"""Self-contained printable pages. Every piece of text is escaped on its way in."""

from collections.abc import Iterable, Sequence
from html import escape

from ..ui.exports import Figure, Stamp
from ..ui.types import Cell
from ..ui.words import Words

_STYLE = """
@page { size: A4 %s; margin: 15mm }
body { font: 10pt/1.35 system-ui, sans-serif; color: #111; max-width: 270mm; margin: 8mm auto }
@media screen { body { padding: 0 8mm } }
@media print { body { margin: 0 } }
h1 { font-size: 16pt; margin: 0 0 4mm }
h2 { font-size: 12pt; margin: 6mm 0 2mm; break-after: avoid }
table { border-collapse: collapse; width: 99.8%%; font-variant-numeric: tabular-nums }
th, td { border: 1px solid #999; padding: .5mm 1.6mm; text-align: left; vertical-align: top }
th { background: #eee; font-size: 9pt } tr, .sign { break-inside: avoid }
td { overflow-wrap: break-word } td.n { text-align: right; white-space: nowrap }
.dense td, .dense th { font-size: 7.5pt; padding: .3mm 1mm } .bad { font-weight: bold; color: #a00 }
td.title { background: #f4f4f4 } tr:has(.title) { break-after: avoid }
p { margin: 2mm 0 } .sign { display: inline-block; width: 48%%; margin: 8mm 1%% 3mm 0 }
.sign span { display: block; border-top: 1px solid; margin-top: 6mm; font-size: 8pt }
small { display: block; min-width: 26mm; color: #444; overflow-wrap: anywhere }
* { print-color-adjust: exact }
"""


class Markup(str):
    """HTML that has been built here, and is not to be escaped again."""


class Value(str):
    """Formatted text that lines up like a number."""


def text(value: str) -> str:
    return value if isinstance(value, Markup) else escape(value)


def tag(name: str, content: str, attributes: str = "") -> Markup:
    return Markup(f"<{name}{' ' * bool(attributes)}{attributes}>{text(content)}</{name}>")


def join(parts: Iterable[str]) -> Markup:
    return Markup("\n".join(text(part) for part in parts))


def _cell(t: Words, cell: Cell, name: str) -> str:
    if isinstance(cell, Figure):
        cell = Value(cell.text if isinstance(cell, Stamp) else t.digits(cell.text))
    if isinstance(cell, Markup) and cell.startswith("<td"):
        return cell
    return tag(name, cell, 'class="n"' * isinstance(cell, Value))


def table(
    t: Words, rows: Sequence[Sequence[Cell]], heading: bool = True, dense: bool = False
) -> Markup:
    lines = [
        tag("tr", join(_cell(t, cell, "th" if heading and not n else "td") for cell in row))
        for n, row in enumerate(rows)
    ]
    parts = [tag("thead", lines[0]), tag("tbody", join(lines[1:]))] if heading else lines
    return tag("table", join(parts), 'class="dense"' * dense)


def signatures(t: Words) -> Markup:
    line = tag("span", t("print.signatures"))
    return join(
        tag("p", join([t(key), line]), 'class="sign"')
        for key in ("print.performed", "print.accepted")
    )


def page(t: Words, title: str, parts: Iterable[str], landscape: bool = False) -> str:
    style = _STYLE % ("landscape" if landscape else "portrait")
    head = f'<meta charset="utf-8">{tag("title", title)}<style>{style}</style>'
    body = join([tag("h1", title), *parts])
    return (
        f'<!doctype html>\n<html lang="{t.language}"><head>{head}</head><body>{body}</body></html>'
    )
