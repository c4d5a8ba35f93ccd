"""The lines of the reference set, and the case in each.

They are JSON, but `json.loads` cannot pause, and makes every string anew: MicroPython looks each
up among all the names it knows, which took a sixth of a verification. Most are repeats.
"""

import json

from ...calc.blank import blank
from ...calc.cast import cast
from .. import DATA
from ..storage.lines import Reader

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ...calc.types import Job, Json
    from .types import Case


_FILES = ("reference-printed.jsonl", "reference-computed.jsonl")
_MOST_KNOWN = 1000
_AT_ONCE = 128  # pieces of a line
_OPENING, _CLOSING, _BETWEEN = tuple(b"{["), tuple(b"}]"), tuple(b":,")


def lines() -> "Iterator[bytes]":
    for name in _FILES:
        with open(DATA + name, "rb") as file:
            yield from Reader(file)


class Parser:
    """For objects and lists of strings with no escapes. Any other line goes to `json`.

    The strings in lists are the expected figures, and few of those repeat. With `keeps_bytes` it
    leaves them undecoded.
    """

    def __init__(self, keeps_bytes: bool = False) -> None:
        self._keeps_bytes = keeps_bytes
        self._known: dict[bytes, str] = {}

    def parse(self, line: bytes) -> "Job[Case]":
        pieces = line.split(b'"')  # punctuation and strings, in turn
        if b"\\" in line or pieces[-1].strip(b"]}\r\n"):
            return cast("Case", json.loads(line))
        if not 0 < len(self._known) < _MOST_KNOWN:
            self._known = cast("dict[bytes, str]", blank(3 * _MOST_KNOWN // 2))
        whole: list[Json] = []
        inner: Json = whole
        known, outer, key = self._known, [], None
        for at in range(1, len(pieces), 2):
            for mark in pieces[at - 1] if at == 1 or len(pieces[at - 1]) > 1 else b"":
                if mark in _OPENING:
                    value: Json = {} if mark == _OPENING[0] else []
                    if key is None:
                        inner.append(value)
                    else:
                        inner[key], key = value, None
                    outer.append(inner)
                    inner = value
                elif mark in _CLOSING:
                    inner = outer.pop()
                elif mark not in _BETWEEN:
                    return cast("Case", json.loads(line))
            if type(inner) is list:
                inner.append(pieces[at] if self._keeps_bytes else pieces[at].decode("utf-8"))
            else:
                text = known.get(pieces[at])
                if text is None:
                    text = known[pieces[at]] = pieces[at].decode("utf-8")
                if key is None:
                    key = text
                else:
                    inner[key], key = text, None
            if at % _AT_ONCE == _AT_ONCE - 1:
                yield None
        return cast("Case", whole[0])
