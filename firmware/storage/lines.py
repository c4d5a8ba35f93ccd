"""The unit of storage: one line holding a format version, a checksum and JSON."""

import binascii
import hashlib
import json

from ...calc.refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ...calc.types import Json
    from .types import Digest, Readable


FORMAT = 1
LONGEST = 1 << 20  # bytes in a line; a train of 100 cars takes about a tenth of it
DEEPEST = 16  # levels of JSON; the settings take eight
_NESTING = (dict, list)


def hex_of(digest: "Digest") -> str:
    return binascii.hexlify(digest.digest()).decode("utf-8")


def sha256(data: bytes) -> str:
    return hex_of(hashlib.sha256(data))


def canonical(value: object) -> str:
    """JSON text that is the same on every runtime, whatever its order of keys."""
    return _canonical(value).decode("utf-8")


def _of_plain_texts(texts: "dict[str, Json]") -> bytes | None:
    """Most sections are nothing but texts that need no escape, and take one join."""
    parts, at = ["", '":"', "", '","'] * len(texts), 0
    for key in sorted(texts):
        text = texts[key]
        if type(text) is not str:
            return None
        parts[at], parts[at + 2], at = key, text, at + 4
    data = "".join(parts).encode("utf-8")
    is_plain = data and data.count(b'"') == len(parts) and b"\\" not in data
    return b'{"' + data[:-2] + b"}" if is_plain else None


def _canonical(value: object) -> bytes:
    if isinstance(value, str):
        return b'"' + value.encode("utf-8").replace(b"\\", b"\\\\").replace(b'"', b'\\"') + b'"'
    if isinstance(value, dict):
        if plain := _of_plain_texts(value):
            return plain
        pairs = [b":".join((_canonical(key), _canonical(value[key]))) for key in sorted(value)]
        return b"{" + b",".join(pairs) + b"}"
    if isinstance(value, list):
        return b"[" + b",".join([_canonical(item) for item in value]) + b"]"
    return json.dumps(value).encode("utf-8")


def pack(record: object) -> bytes:
    return pack_json(json.dumps(record, separators=(",", ":")))


def pack_json(text: str) -> bytes:
    return pack_bytes(text.encode("utf-8"))


def pack_bytes(body: bytes) -> bytes:
    version = b"%d" % FORMAT
    digest = hashlib.sha256(version)
    digest.update(body)
    return b"".join((version, b" ", binascii.hexlify(digest.digest()[:16]), b" ", body, b"\n"))


def checksum_of(line: bytes) -> str:
    return line.split(b" ", 2)[1].decode("utf-8")


def parse(text: bytes) -> "Json":
    """JSON that is safe to walk by recursion, and to write out again. Raises ValueError."""
    try:
        value = json.loads(text.decode("utf-8"))
    except RuntimeError:  # CPython's parser recurses
        raise ValueError(f"nested more than {DEEPEST} deep")
    if text.count(b"[") + text.count(b"{") > DEEPEST:
        level = [value]
        for _ in range(DEEPEST):
            inner = [v.values() if type(v) is dict else v for v in level if type(v) in _NESTING]
            level = [v for values in inner for v in values if type(v) in _NESTING]
        if level:
            raise ValueError(f"nested more than {DEEPEST} deep")
    if b"\\" in text and (b"\\ud" in text or b"\\uD" in text):
        _canonical(value)  # fails on half of a surrogate pair
    return value


def body_of(line: bytes) -> bytes | None:
    """Its JSON, or None if the line is damaged. A sound line of a newer format is refused."""
    parts = line.rstrip(b"\r\n").split(b" ", 2)
    if len(parts) != 3 or not (len(parts[0]) < 10 and parts[0].isdigit()):
        return None
    digest = hashlib.sha256(parts[0])
    digest.update(parts[2])
    if binascii.hexlify(digest.digest()[:16]) != parts[1]:
        return None
    if int(parts[0]) > FORMAT:
        raise Refusal("newer_format", value=int(parts[0]))
    return parts[2]


def unpack(line: bytes) -> "Json":
    """The record, or None if the line is damaged. A sound line of a newer format is refused."""
    body = body_of(line)
    try:
        return parse(body) if body else None
    except ValueError:
        return None


class Reader:
    """Lines and raw bytes from a file of any size, in bounded memory.

    MicroPython's own `readline` reads a byte at a time, and allocates its whole limit first.
    """

    def __init__(self, file: "Readable") -> None:
        self._file = file
        self._buffer = b""
        self._at = 0

    def line(self) -> bytes:
        """With its line end, if it has one. One of over LONGEST bytes comes in parts."""
        parts, length = [], 0
        while length <= LONGEST:
            end = self._buffer.find(b"\n", self._at) + 1
            parts.append(self._buffer[self._at : end or None])
            length += len(parts[-1])
            self._buffer, self._at = (self._buffer, end) if end else (self._file.read(4096), 0)
            if end or not self._buffer:
                break
        return parts[0] if len(parts) == 1 else b"".join(parts)

    def __iter__(self) -> "Iterator[bytes]":
        while line := self.line():
            yield line

    def read(self, most: int) -> bytes:
        data = self._buffer[self._at : self._at + most]
        self._at += len(data)
        return data or self._file.read(most)
