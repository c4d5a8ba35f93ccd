"""What each setting is for. The texts are long and seldom read, so they stay in their files."""

from ...firmware import links
from .. import FOLDER
from . import report
from .phrases import LANGUAGES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from ...calc.forms.fields import Field
    from .words import Words


_PIECE_BYTES = 4096
_names: set[bytes] = set()  # of the settings that have an explanation


def sources() -> list[str]:
    """The panel's own file, and one for each link."""
    return [FOLDER + "lang/help.txt"] + [f"{links.FOLDER}{name}/help.txt" for name in links.NAMES]


def _lines() -> "Iterator[bytes]":
    for path in sources():
        with open(path, "rb") as file:
            rest = b""
            while piece := file.read(_PIECE_BYTES):
                lines = (rest + piece).split(b"\n")
                rest = lines.pop()
                yield from lines


def _name_of(field: "Field") -> bytes:
    """The common relays of all the alarms share one explanation."""
    return b"relay_" if field.name.startswith("relay_") else field.name.encode("utf-8")


def explained(fields: "Sequence[Field]") -> "list[Field]":
    """Those of the fields that have an explanation."""
    if fields and not _names:
        _names.update([line[: line.find(b" | ")] for line in _lines()])
    return [field for field in fields if _name_of(field) in _names]


def explain(t: "Words", fields: "Sequence[Field]") -> list[tuple[str, str, str]]:
    """For each field that has an explanation: its label, its purpose, and its usual value."""
    wanted, column, texts = {_name_of(f) for f in fields}, 1 + LANGUAGES.index(t.language), {}
    for line in _lines():
        if (name := line[: line.find(b" | ")]) in wanted:
            texts[name] = line.rstrip().split(b" | ")[column].decode("utf-8")
    found = []
    for field in explained(fields):
        purpose, _, usual = texts[_name_of(field)].partition(" ~ ")
        values = [t("usual_value", text=usual)] * bool(usual)
        if field.default:
            values.append(t("default_value", text=report.setting(t, field, field.default)))
        found.append((t.label(field.name), purpose, ". ".join(values)))
    return found
