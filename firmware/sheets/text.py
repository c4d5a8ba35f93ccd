"""From bytes to numbered lines: UTF-8, UTF-16, Windows-1251 or CP866, and any line end."""

import struct

from ...calc.refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from ...calc.types import Job
    from ..types import Opener


MAX_BYTES = 4 * 1024 * 1024
MAX_LINES = 100_000  # long runs of empty ones aside
_LONGEST_LINE = 4096
_NOTHING = b" \t\n;,|"
_FIGURES = b"0123456789.,;"
_CHUNK = 512
_CAPITALS = "АБВГДЕЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯ"
_SMALL = "абвгдежзийклмнопрстуфхцчшщъыьэюя"
_CP1251_SIGNS = {0xA0: " ", 0xA8: "Ё", 0xB8: "ё", 0xB9: "№", 0xB0: "°", 0xB3: "³", 0x96: "–"}
_CP866_SIGNS = {0xFF: " ", 0xF0: "Ё", 0xF1: "ё", 0xFC: "№", 0xF8: "°", 0xB3: "|", 0xBA: "|"}
_SPACES = "\u00a0\u202f\u2009\u2007"


def lower(text: str) -> str:
    """MicroPython's `lower` leaves Cyrillic alone."""
    text = text.replace("Ё", "е").replace("ё", "е").lower()
    return "".join([_SMALL[_CAPITALS.index(c)] if c in _CAPITALS else c for c in text])


def _from_cp1251(byte: int) -> str:
    return chr(0x410 + byte - 0xC0) if byte >= 0xC0 else _CP1251_SIGNS.get(byte, "?")


def _from_cp866(byte: int) -> str:
    if byte < 0xB0 or 0xE0 <= byte < 0xF0:
        return chr(0x410 + byte - (0x80 if byte < 0xB0 else 0xB0))
    return _CP866_SIGNS.get(byte, "-")  # the rest draws boxes


def _as_utf8(data: bytes) -> str | None:
    try:
        return data.decode("utf-8")
    except UnicodeError:
        return None


class TextFile:
    """`opener` gives the file afresh for each pass, so that none of it is held in memory."""

    def __init__(self, opener: "Opener") -> None:
        self._opener = opener
        self._utf16 = ""
        self._code_page: Callable[[int], str] | None = None
        self.line_count = 0

    def survey(self) -> "Job[None]":
        """Find the encoding and count the lines."""
        with self._opener() as file:
            start = file.read(64)
            if file.seek(0, 2) > MAX_BYTES:
                raise Refusal("file_too_large", high=MAX_BYTES // 1024 // 1024)
        if start[:4] in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF"):
            raise Refusal("not_text")
        if start[:2] in (b"\xff\xfe", b"\xfe\xff"):
            self._utf16 = "<" if start[0] == 0xFF else ">"
        elif b"\0" in start:
            pairs = range(0, len(start) - 1, 2)
            self._utf16 = "<" if sum(start[n] - start[n + 1] for n in pairs) > 0 else ">"
        utf8, windows = True, 0
        for _, raw in self.raw_lines():
            self.line_count += 1
            if self.line_count > MAX_LINES:
                raise Refusal("too_many_lines", high=MAX_LINES)
            if b"\0" in raw:
                raise Refusal("not_text")
            if raw.strip(_FIGURES) and max(raw) > 127:
                utf8 = utf8 and _as_utf8(raw) is not None
                # Small letters that one code page has and the other lacks.
                windows += sum((0xF0 <= b <= 0xFE) - (0xA1 <= b <= 0xAF) for b in raw)
            if not self.line_count % 64:
                yield None
        if not utf8:
            self._code_page = _from_cp1251 if windows >= 0 else _from_cp866

    def _chunks(self) -> "Iterator[bytes]":
        with self._opener() as file:
            while chunk := file.read(_CHUNK):
                if self._utf16:
                    units = struct.unpack(
                        f"{self._utf16}{len(chunk) // 2}H", chunk[: len(chunk) & ~1]
                    )
                    text = "".join(
                        ["?" if 0xD800 <= unit < 0xE000 else chr(unit) for unit in units]
                    )
                    chunk = text.encode("utf-8")
                yield chunk

    def raw_lines(self) -> "Iterator[tuple[int, bytes]]":
        """A long run of empty lines or rows comes as a few: Excel may save a million of them."""
        rest, after_cr, count, skipping = b"", False, 0, 0
        for chunk in self._chunks():
            if after_cr and chunk.startswith(b"\n"):
                chunk = chunk[1:]
            after_cr = chunk.endswith(b"\r")
            text = rest + chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            end = text.rfind(b"\n") + 1
            rest = text[end:]
            if end and not text[:end].strip(_NOTHING):
                count, skipping = count + text.count(b"\n"), skipping + 1
                if skipping % 16 == 1:
                    yield count, b""
            elif end:
                skipping = 0
                for raw in text[: end - 1].split(b"\n"):
                    count += 1
                    yield count, raw
            if len(rest) > _LONGEST_LINE:
                raise Refusal("line_too_long", line=count + 1)
        if rest:
            yield count + 1, rest

    def decode(self, raw: bytes) -> str:
        page = self._code_page
        if page and raw and max(raw) > 127:
            text = "".join([chr(byte) if byte < 128 else page(byte) for byte in raw])
        else:
            text = raw.decode("utf-8")
        if len(text) != len(raw):
            text = text.replace("\ufeff", "").replace("\u200b", "").replace("│", "|")
            for space in _SPACES:
                text = text.replace(space, " ")
        return text.rstrip("\x1a")  # DOS marks the end of a file with it

    def lines(self) -> "Iterator[tuple[int, str]]":
        for number, raw in self.raw_lines():
            yield number, self.decode(raw)
