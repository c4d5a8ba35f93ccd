"""One language's phrases, as sorted lines of a key, a tab and its text.

A bundle holds each language in that form, so a panel reads it and parses nothing. Anywhere else it
is made from `lang/*.txt`. It is held in small pages, since a heap that has been in use for a while
may have no room for it in one piece.
"""

import io

from ...firmware import links
from .. import FOLDER

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import BinaryIO


LANGUAGES = ("en", "ru")  # the order of the columns in lang/*.txt
FILES = ("quantities", "choices", "messages", "screens", "former")
_PAGE_BYTES, _PAGE_LINES = 4096, 48  # no line is as long as a page
_MOST_KNOWN = 2000  # a stored record can ask for any key, and misses are remembered too


def sources() -> list[str]:
    """The files of phrases: the panel's own, and one for each link."""
    own = [f"{FOLDER}lang/{name}.txt" for name in FILES]
    return own + [f"{links.FOLDER}{name}/phrases.txt" for name in links.NAMES]


def sorted_name(language: str) -> str:
    return f"lang/{language}.tsv"


def _lines(language: str) -> list[bytes]:
    column, lines = 1 + LANGUAGES.index(language), []
    for path in sources():
        with open(path, "rb") as file:
            while piece := file.read(_PAGE_BYTES) + file.readline():
                for line in piece.replace(b"\r", b"").split(b"\n"):
                    cells = line.split(b" | ")
                    if len(cells) == 3:
                        lines.append(cells[0] + b"\t" + cells[column] + b"\n")
    return sorted(lines)


def sorted_lines(language: str) -> bytes:
    return b"".join(_lines(language))


def pages(language: str) -> "Iterator[bytes]":
    """The sorted lines, some whole ones at a time."""
    try:
        file, rest = open(FOLDER + sorted_name(language), "rb"), b""  # noqa: SIM115
    except OSError:
        lines = _lines(language)
        for start in range(0, len(lines), _PAGE_LINES):
            yield b"".join(lines[start : start + _PAGE_LINES])
        return
    with file:
        while piece := file.read(_PAGE_BYTES):
            end = piece.rfind(b"\n") + 1
            yield rest + piece[:end]
            rest = piece[end:]


def opened(language: str) -> "BinaryIO":
    """A released name."""
    return io.BytesIO(b"".join(pages(language)))


class Phrases:
    """A phrase stays bytes until it is asked for, since MicroPython is slow to make a string,
    and most are never shown."""

    def __init__(self, language: str) -> None:
        self._known: dict[str, str] = {}
        self._pages = list(pages(language))

    def _page_of(self, wanted: bytes) -> bytes:
        """The last one that does not begin after that key."""
        low, high = 0, len(self._pages) - 1
        while low < high:
            middle = (low + high + 1) // 2
            if self._pages[middle][: len(wanted)] > wanted:
                high = middle - 1
            else:
                low = middle
        return self._pages[low]

    def _search(self, key: str) -> str:
        wanted = key.encode("utf-8") + b"\t"
        page = self._page_of(wanted)
        start = page.find(b"\n" + wanted) + 1
        if not (start or page.startswith(wanted)):
            return ""
        return page[start + len(wanted) : page.find(b"\n", start)].decode("utf-8")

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
        return sum([page.count(b"\n") for page in self._pages])

    def keys(self) -> list[str]:
        return [key for key, _ in self.items()]

    def values(self) -> list[str]:
        return [phrase for _, phrase in self.items()]

    def items(self) -> list[tuple[str, str]]:
        lines = [line for page in self._pages for line in page.split(b"\n")[:-1]]
        cells = [line.decode("utf-8").partition("\t") for line in lines]
        return [(key, phrase) for key, _, phrase in cells]
