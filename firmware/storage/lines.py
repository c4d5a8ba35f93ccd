"""The unit of storage: one line holding a format version, a checksum and JSON."""

import binascii
import hashlib
import json

from ...calc.refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Json
    from .types import Digest


FORMAT = 1


def hex_of(digest: "Digest") -> str:
    return binascii.hexlify(digest.digest()).decode("utf-8")


def sha256(data: bytes) -> str:
    return hex_of(hashlib.sha256(data))


def canonical(value: object) -> str:
    """JSON text that is the same on every runtime, whatever its order of keys."""
    if isinstance(value, dict):
        return "{" + ",".join(canonical(k) + ":" + canonical(value[k]) for k in sorted(value)) + "}"
    if isinstance(value, list):
        return "[" + ",".join(canonical(item) for item in value) + "]"
    if isinstance(value, str):
        return '"' + value.replace("\\", "\\\\").replace('"', '\\"') + '"'
    return json.dumps(value)


def pack(record: object) -> bytes:
    return pack_json(json.dumps(record, separators=(",", ":")))


def pack_json(text: str) -> bytes:
    body, version = text.encode("utf-8"), str(FORMAT).encode("utf-8")
    return b" ".join((version, sha256(version + body)[:32].encode("utf-8"), body)) + b"\n"


def checksum_of(line: bytes) -> str:
    return line.split(b" ", 2)[1].decode("utf-8")


def unpack(line: bytes) -> "Json":
    """The record, or None if the line is damaged. A sound line of a newer format is refused."""
    parts = line.rstrip(b"\r\n").split(b" ", 2)
    if len(parts) != 3 or sha256(parts[0] + parts[2])[:32].encode("utf-8") != parts[1]:
        return None
    if int(parts[0]) > FORMAT:
        raise Refusal("newer_format", value=int(parts[0]))
    return json.loads(parts[2].decode("utf-8"))
