"""What a site file holds, whichever its form, and where in the file each value stands."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ...calc.forms.fields import Field
from ...calc.types import Json
from ...firmware import links
from ...firmware.configuration import schema

FORMAT = 1
# The parts of a file, and the kind of section that each describes.
SINGLE = {"panel": "panel", "books": "books"}
NAMED = {
    "products": "product",
    "profiles": "profile",
    "connections": "connection",
    "modules": "module",
    "cars": "car",
    "tanks": "tank",
    "links": "link",
}
DEFAULTS = "defaults"  # for every tank

Where = tuple[str | int, ...]  # the keys that lead to a value, such as ("tanks", "3", "address")


@dataclass
class Outline:
    """`mistakes` and `warnings` are those of the form itself, each with its place."""

    path: Path
    data: dict[str, Json] = field(default_factory=dict)
    places: dict[Where, str] = field(default_factory=dict)
    mistakes: list[tuple[str, str]] = field(default_factory=list)
    warnings: list[tuple[str, str]] = field(default_factory=list)

    def place_of(self, where: Where) -> str:
        """A value that is missing is looked for where its section is."""
        while where and where not in self.places:
            where = where[:-1]
        return self.places.get(where, "")


def fields_of(key: str) -> Sequence[Field]:
    kind, _, name = key.partition("/")
    return links.kind(name).FIELDS if kind == "link" else schema.fields_of(key)
