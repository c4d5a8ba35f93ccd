"""One language's phrases, as sorted lines of a key, a tab and its text.

A bundle holds each language in that form, so a panel reads it whole and parses nothing. Anywhere
else it is made from `lang/*.txt` when it is opened.
"""

import io

from ...firmware import links
from .. import FOLDER

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import BinaryIO


LANGUAGES = ("en", "ru")  # the order of the columns in lang/*.txt
FILES = ("quantities", "choices", "messages", "screens")
_MOST_KNOWN = 2000  # a stored record can ask for any key, and misses are remembered too


def sources() -> list[str]:
    """The files of phrases: the panel's own, and one for each link."""
    own = [f"{FOLDER}lang/{name}.txt" for name in FILES]
    return own + [f"{links.FOLDER}{name}/phrases.txt" for name in links.NAMES]


def sorted_name(language: str) -> str:
    return f"lang/{language}.tsv"


def sorted_lines(language: str) -> bytes:
    column, lines = 1 + LANGUAGES.index(language), []
    for path in sources():
        with open(path, "rb") as file:
            while piece := file.read(4096) + file.readline():
                for line in piece.replace(b"\r", b"").split(b"\n"):
                    cells = line.split(b" | ")
                    if len(cells) == 3:
                        lines.append(cells[0] + b"\t" + cells[column] + b"\n")
    return b"".join(sorted(lines))


def opened(language: str) -> "BinaryIO":
    try:
        return open(FOLDER + sorted_name(language), "rb")
    except OSError:
        return io.BytesIO(sorted_lines(language))


class Phrases:
    """A phrase stays bytes until it is asked for, since MicroPython is slow to make a string,
    and most are never shown."""

    def __init__(self, language: str) -> None:
        self._known: dict[str, str] = {}
        with opened(language) as file:
            size = file.seek(0, 2)
            file.seek(0)
            self._text = file.read(size)

    def _search(self, key: str) -> str:
        text, wanted = self._text, key.encode("utf-8") + b"\t"
        low, high = 0, len(text)  # each is where a line starts
        while low < high:
            start = text.rfind(b"\n", 0, (low + high) // 2) + 1
            found = text[start : start + len(wanted)]
            if found > wanted:
                high = start
                continue
            low = text.find(b"\n", start) + 1
            if found == wanted:
                return text[start + len(wanted) : low - 1].decode("utf-8")
        return ""

    def get(self, key: str, default: str = "") -> str:
        phrase = self._known.get(key)
        if phrase is None:
            if len(self._known) >= _MOST_KNOWN:
                self._known.clear()
            phrase = self._known[key] = self._search(key)
        return phrase or default

    def __getitem__(self, key: str) -> str:
        if key not in self:
            raise KeyError(key)
        return self.get(key)

    def __contains__(self, key: str) -> bool:
        return bool(self.get(key))

    def __iter__(self) -> "Iterator[str]":
        return iter(self.keys())

    def __len__(self) -> int:
        return self._text.count(b"\n")

    def keys(self) -> list[str]:
        return [key for key, _ in self.items()]

    def values(self) -> list[str]:
        return [phrase for _, phrase in self.items()]

    def items(self) -> list[tuple[str, str]]:
        cells = [line.decode("utf-8").partition("\t") for line in self._text.split(b"\n")[:-1]]
        return [(key, phrase) for key, _, phrase in cells]
