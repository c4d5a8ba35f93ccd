"""Renders the verification protocol from the Jinja2 templates in `templates/`. Text is escaped."""

from collections.abc import Iterable, Sequence

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from ...ui.papers.paper import Bold as Bold
from ...ui.papers.paper import Value as Value
from ...ui.text.exports import Figure, Stamp
from ...ui.text.words import Words
from ...ui.types import Cell

_TEMPLATES = Environment(
    loader=PackageLoader(__name__.rpartition(".")[0]),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.tests["value"] = lambda cell: isinstance(cell, Value)
_TEMPLATES.tests["bold"] = lambda cell: isinstance(cell, Bold)


def _context(t: Words) -> dict[str, object]:
    def shown(cell: Cell) -> str:
        if isinstance(cell, Figure):
            return Value(cell.text if isinstance(cell, Stamp) else t.digits(cell.text))
        return cell

    return {"t": t, "shown": shown, "landscape": False}


def render(template: str, t: Words, title: str, **data: object) -> str:
    page = _TEMPLATES.get_template(template + ".html").render(_context(t) | data, title=title)
    return page.encode("utf-8", "replace").decode("utf-8")  # a file's name may be in no encoding


# Released names, for programs that build a page from pieces.


def text(value: str) -> str:
    return escape(value)


def tag(name: str, content: str, attributes: str = "") -> Markup:
    return Markup("<{0}>{1}</{2}>").format(Markup(f"{name} {attributes}".strip()), content, name)


def join(parts: Iterable[str]) -> Markup:
    return Markup("\n").join(parts)


def _part(t: Words, macro: str, *arguments: object) -> Markup:
    module = _TEMPLATES.get_template("parts.html").make_module(_context(t))
    return Markup(getattr(module, macro)(*arguments))


def table(
    t: Words, rows: Sequence[Sequence[Cell]], heading: bool = True, dense: bool = False
) -> Markup:
    return _part(t, "table", rows, heading, dense)


def signatures(t: Words) -> Markup:
    return _part(t, "signatures")


def page(t: Words, title: str, parts: Iterable[str], landscape: bool = False) -> str:
    return render("page", t, title, body=join(parts), landscape=landscape)
