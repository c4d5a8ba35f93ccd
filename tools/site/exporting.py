"""From a panel to what a site file holds."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from ...calc.forms.fields import Field, Number, Rows, Series, parse
from ...calc.types import Json, Texts
from ...firmware import links
from ...firmware.commissioning.applying import exported
from ...firmware.configuration.catalogue import OF_THE_PRODUCT
from ...firmware.links.switchboard import is_private
from ...firmware.panel import Panel
from .outline import FORMAT, NAMED, fields_of

_ALWAYS = ("shape", "address")  # a site file must give them


def _number(text: str) -> int | Decimal:
    return Decimal(text) if "." in text else int(text)


def _section(fields: Sequence[Field], texts: Texts, with_defaults: bool = False) -> dict[str, Json]:
    found: dict[str, Json] = {}
    values = parse(
        [f for f in fields if not is_private(f)], {n: texts[n] for n in _public(fields, texts)}
    )
    for field in fields:
        text = texts.get(field.name)
        is_default = text == field.under(values).default and field.name not in _ALWAYS
        if not text or is_private(field) or is_default and not with_defaults:
            continue
        if isinstance(field, Rows):
            found[field.name] = [_section(field.fields, row) for row in text]
        elif isinstance(field, Series):
            found[field.name] = [_number(part) for part in text.split()]
        else:
            found[field.name] = _number(text) if isinstance(field, Number) else text
    return found


def _public(fields: Sequence[Field], texts: Texts) -> list[str]:
    return [field.name for field in fields if field.name in texts and not is_private(field)]


def outline_of(panel: Panel, name_table: Callable[[str, Texts], str]) -> dict[str, Json]:
    """A setting that has its default is left out, except among the panel's own.

    `name_table` is given a section with a table, and says what the file is to call that table.
    """
    sections = exported(panel.settings.sections)
    sections |= {f"link/{name}": t for name in links.NAMES if (t := panel.links.texts(name))}
    data: dict[str, Json] = {"format": FORMAT}
    if "panel" in sections:
        data["panel"] = _section(fields_of("panel"), sections["panel"], True)
    if "books" in sections:
        data["books"] = _section(fields_of("books"), sections["books"])
    for part, kind in NAMED.items():
        for key in sorted(
            (k for k in sections if k.startswith(kind + "/")), key=lambda k: (len(k), k)
        ):
            found = _section(fields_of(key), sections[key])
            found.pop("certified", None)  # the table's own heading says that
            if kind == "tank" and f"product/{found.get('product')}" in sections:
                found = {name: found[name] for name in found if name not in OF_THE_PRODUCT}
            if "table" in found:
                found["table"] = name_table(key, sections[key])
            data.setdefault(part, {})[key.partition("/")[2]] = found
    return data
