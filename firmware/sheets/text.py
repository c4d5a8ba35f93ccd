"""From bytes to numbered lines: UTF-8, UTF-16, Windows-1251 or CP866, and any line end."""

import struct

from ...calc.refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Iterator

    from ...calc.types import Job
    from ..types import Opener


MAX_BYTES = 4 * 1024 * 1024
MAX_LINES = 100_000  # long runs of empty ones aside
_LONGEST_LINE = 4096
_NOTHING = b" \t\n;,|"
_ONLY_FIGURES = _NOTHING + b'0123456789."'
_CHUNK = 512
_CAPITALS = "АБВГДЕЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯ"
_SMALL = "абвгдежзийклмнопрстуфхцчшщъыьэюя"
_CP1251_SIGNS = {0xA0: " ", 0xA8: "Ё", 0xB8: "ё", 0xB9: "№", 0xB0: "°", 0xB3: "³", 0x96: "–"}
_CP866_SIGNS = {0xFF: " ", 0xF0: "Ё", 0xF1: "ё", 0xFC: "№", 0xF8: "°", 0xB3: "|", 0xBA: "|"}
_SAMPLED = 24  # lines, or up to twice as many
_TAIL = 8
_MOST_WRAPPED = 8  # lines in one row
_BARS = "│║"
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


def _is_json(start: bytes) -> bool:
    text = b"".join(start.replace(b"\xef\xbb\xbf", b"").split())
    inner = text.lstrip(b"[")
    is_list = inner != text and (inner[:1] in b']"' or inner[:1].isdigit() and b"," in inner[:24])
    return is_list or inner.startswith(b'{"') or inner == b"{}"


def is_markup(start: bytes) -> bool:
    """Whether a file that begins so is HTML or XML."""
    text = start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").lower()
    return any(text.startswith(b"<" + tag) for tag in b"! ?xml html head meta body table".split())


def _is_open(raw: bytes) -> bool:
    """Whether it ends within a quoted cell. An inch or a ditto mark opens none."""
    start = -1
    while (start := raw.find(b'"', start + 1)) >= 0:
        if not start or raw[start - 1 : start] in b",;\t|" or raw[:start] == b"\xef\xbb\xbf":
            rest = raw[start + 1 :]
            end = rest.replace(b'""', b"..").find(b'"')
            if end < 0:
                return bool(rest.strip(_NOTHING))
            start += end + 1
    return False


class TextFile:
    """`opener` gives the file afresh for each pass, so that none of it is held in memory."""

    def __init__(self, opener: "Opener") -> None:
        self._opener = opener
        self._utf16 = ""
        self._code_page: Callable[[int], str] | None = None
        self.line_count = 0
        self.sample: list[tuple[int, bytes]] = []  # lines from all over it, and its last ones
        self.hidden: list[tuple[int, int]] = []  # from and to: these lines come as empty ones

    def survey(self) -> "Job[None]":
        """Find the encoding, count the lines, and take the sample."""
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
        chunks = self._chunks()
        for chunk in chunks:
            start = chunk
            break
        chunks.close()
        if _is_json(start):
            raise Refusal("is_json")
        if start.startswith(b"{\\rtf"):
            raise Refusal("is_rtf")
        if is_markup(start):
            raise Refusal("is_html")
        utf8, windows, stride = True, 0, 1
        sample: list[tuple[int, bytes]] = []
        top: list[tuple[int, bytes]] = []  # the first lines with figures
        tail: list[tuple[int, list[bytes]]] = []
        self.line_count = 0
        for first, text in self._blocks():
            lines = self._shown(first, text)
            if b"\0" in text:
                raise Refusal("not_text")
            if max(text or b" ") > 127:
                utf8 = utf8 and _as_utf8(text) is not None
                # Small letters that one code page has and the other lacks.
                windows += sum((0xF0 <= b <= 0xFE) - (0xA1 <= b <= 0xAF) for b in text)
            if len(top) < _TAIL and (b"0" in text or b"1" in text):
                top += [
                    (n, raw) for n, raw in enumerate(lines, first) if b"0" in raw or b"1" in raw
                ]
            if any(lines):
                tail = tail[-1:] + [(first, lines)]
                picked = range(-self.line_count % stride, len(lines), stride)
                sample += [(first + at, lines[at]) for at in picked if lines[at]]
            while len(sample) >= 2 * _SAMPLED:
                sample, stride = sample[::2], 2 * stride
            self.line_count += len(lines)
            if self.line_count > MAX_LINES:
                raise Refusal("too_many_lines", high=MAX_LINES)
            yield None
        last = [(first + at, raw) for first, lines in tail for at, raw in enumerate(lines) if raw]
        self.sample = sorted(set(top[:_TAIL] + sample + last[-_TAIL:]))
        if not utf8:
            self._code_page = _from_cp1251 if windows >= 0 else _from_cp866

    def _chunks(self) -> "Generator[bytes, None, None]":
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
        """A row whose quoted cell is wrapped over several lines comes as the first of them."""
        held: list[tuple[int, bytes]] = []
        for first, text in self._blocks():
            lines = enumerate(self._shown(first, text), first)
            if not (held or b'"' in text):
                yield from lines
                continue
            for line in lines:
                if held and line[1].strip() and not line[1].strip(_ONLY_FIGURES):
                    yield from held  # a row of figures is never the rest of a cell
                    held = []
                held.append(line)
                joined = b" ".join([raw for _, raw in held])
                if not _is_open(joined):
                    held = [(held[0][0], joined)]
                elif len(held) < _MOST_WRAPPED:
                    continue
                yield from held
                held = []
        yield from held

    def _shown(self, first: int, text: bytes) -> list[bytes]:
        lines = text.split(b"\n")
        for low, high in self.hidden:
            for at in range(max(0, low - first), min(len(lines), high + 1 - first)):
                lines[at] = b""
        return lines

    def _blocks(self) -> "Iterator[tuple[int, bytes]]":
        """Whole lines, and the number of the first. A long run of empty lines or rows comes as a
        few: Excel may save a million of them."""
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
                yield count + 1, text[: end - 1]
                count += text.count(b"\n")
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
            text = text.replace("\ufeff", "").replace("\u200b", "")
            for bar in _BARS:
                text = text.replace(bar, "|")
            for space in _SPACES:
                text = text.replace(space, " ")
        if text.startswith("!") and text.rstrip().endswith("!"):  # old printers had no bar
            text = text.replace("!", "|")
        return text.rstrip("\x1a")  # DOS marks the end of a file with it

    def lines(self) -> "Iterator[tuple[int, str]]":
        for number, raw in self.raw_lines():
            yield number, self.decode(raw)
