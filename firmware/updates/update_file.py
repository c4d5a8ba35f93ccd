"""An update file: a header line, and then the slot's files in the order of their names.

The header holds the owner's public key, the release's description, and a signature of that text.
The description has each file's size and SHA-256, so one signature covers them all.
"""

import binascii
import hashlib

from ...calc.refusal import Refusal
from ..storage import lines
from ..storage.shapes import fits, whole
from . import signature

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ...calc.types import Job, Json
    from ...hal.types import Release
    from ..storage.types import Shape
    from ..types import Opener


FORMAT = 1
ENDING = ".tpu"
_CHUNK = 8192
_LETTERS = "abcdefghijklmnopqrstuvwxyz0123456789.-"
_HEADER: "Shape" = {"key": str, "signature": str, "release": str}
_RELEASE: "dict[str, Shape]" = {"version": str, "board": str, "calc_sha256": str, "bytes": whole}
_RELEASE.update({"files": {"*": str}, "sizes": {"*": whole}})


def _is_plain_name(name: str) -> bool:
    return name[:1].isalpha() and not name.strip(_LETTERS) and name != "release.json"


def _header_in(line: bytes) -> "Json":
    header = lines.unpack(line)
    if header is None and b'"update":' in line:
        raise Refusal("update_damaged")
    if not fits(header, {"update": int}):
        raise Refusal("not_an_update")
    if header["update"] > FORMAT:
        raise Refusal("newer_format", value=header["update"])
    if not fits(header, _HEADER):
        raise Refusal("update_damaged")
    return header


def _signed_release(header: "Json", fingerprint: str) -> "Release":
    try:
        modulus, signed = binascii.unhexlify(header["key"]), binascii.unhexlify(header["signature"])
        text = header["release"].encode("utf-8")
        if signature.fingerprint(modulus) != fingerprint:
            raise Refusal("other_update_key")
        if not signature.is_signed(text, signed, modulus):
            raise Refusal("bad_signature")
        release: Release = lines.parse(text)
    except ValueError:
        raise Refusal("update_damaged")
    if not fits(release, _RELEASE) or sorted(release["files"]) != sorted(release["sizes"]):
        raise Refusal("update_damaged")
    if not all(map(_is_plain_name, release["files"])):
        raise Refusal("update_damaged")
    return release


class UpdateFile:
    """Making one checks its signature, against the key that has that `fingerprint`."""

    def __init__(self, opener: "Opener", fingerprint: str) -> None:
        self._opener = opener
        with opener() as file:
            header = _header_in(lines.Reader(file).line())
        self.release = _signed_release(header, fingerprint)

    def pieces(self) -> "Iterator[tuple[str, bytes, float]]":
        """A file's name, its next piece, and the share done. Damage is refused at a file's end."""
        sizes, done = self.release["sizes"], 0
        with self._opener() as opened:
            file = lines.Reader(opened)
            file.line()
            for name in sorted(sizes):
                digest, left = hashlib.sha256(), sizes[name]
                while left and (piece := file.read(min(left, _CHUNK))):
                    digest.update(piece)
                    left, done = left - len(piece), done + len(piece)
                    yield name, piece, done / sum(sizes.values())
                if lines.hex_of(digest) != self.release["files"][name]:
                    raise Refusal("update_damaged")

    def verify(self) -> "Job[None]":
        for _, _, share in self.pieces():
            yield share
