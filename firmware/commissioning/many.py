"""One setting for many tanks, and many tanks like one. Each is a single change."""

from ...calc.forms.fields import Rows, context_of
from ...calc.refusal import Refusal
from ..configuration import schema

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from ...calc.forms.fields import Field
    from ...calc.types import Texts
    from ..configuration.editor import Editor
    from ..configuration.settings import Settings
    from ..configuration.setup import Setup
    from ..configuration.types import Sections


_OWN_GROUPS = ("table", "tie")
_OWN_FIELDS = ("name", "connection", "profile", "address", "device_channel")


def shared_fields(group: schema.Group) -> "list[Field]":
    """Those that can be the same for several tanks."""
    fields = [] if group.name in _OWN_GROUPS else group.fields
    return [f for f in fields if f.name not in _OWN_FIELDS and not isinstance(f, Rows)]


def has_setting(tank: "Texts", field: "Field") -> bool:
    context = context_of(schema.fields_of("tank"), tank)
    return field.applies(context) and not field.is_overruled(context)


async def change(editor: "Editor", numbers: "Iterable[int]", name: str, text: str) -> None:
    """An empty text puts the default back."""
    keys = [f"tank/{number}" for number in numbers]
    await editor.change({key: dict(editor.settings.texts(key), **{name: text}) for key in keys})


def next_name(name: str, settings: "Settings", more: "Iterable[str]" = ()) -> str:
    """The name with its last number counted on, until no tank has it. "Tank" gives "Tank-2"."""
    taken = [texts.get("name") for texts in settings.sections.values()] + list(more)
    stem = name.rstrip("0123456789")
    digits = name[len(stem) :] or "1"
    stem, number = stem + "-" * (stem == name), int(digits)
    while name in taken:
        number += 1
        name = stem + "0" * (len(digits) - len(str(number))) + str(number)
    return name


def copies(setup: "Setup", settings: "Settings", number: int, count: int) -> "Sections":
    """New tanks like that one, with the next names, and the next addresses or channels."""
    keys = [f"tank/{n + 1}" for n in range(schema.MAX_TANKS)]
    free = [key for key in keys if key not in settings.sections]
    if count > len(free):
        raise Refusal("too_many_tanks", high=schema.MAX_TANKS)
    first, name = setup.copy_of(number), settings.texts(f"tank/{number}")["name"]
    counted = "device_channel" if "device_channel" in first else "address"
    made: Sections = {}
    for step, key in enumerate(free[:count]):
        name = next_name(name, settings, [texts["name"] for texts in made.values()])
        made[key] = dict(first, name=name, **{counted: str(int(first[counted]) + step)})
    return made
