"""The software's identity: the checksum of the legally relevant code, as it is installed."""

import hashlib
import os

from ... import calc
from ...hal.files import Files
from .. import DATA
from ..storage.blobs import file_checksum
from ..storage.lines import hex_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job


CHECKSUM_FILE = "calc.sha256"
_FILE = 0x8000


def listing_checksum(checksums: dict[str, str]) -> str:
    """The SHA-256 of the listing that `sha256sum` gives for these files, sorted by name."""
    listing = hashlib.sha256()
    for name in sorted(checksums):
        for part in (checksums[name], "  ./", name, "\n"):
            listing.update(part.encode("utf-8"))
    return hex_of(listing)


def _walk(files: Files, folder: str = "") -> list[str]:
    """As `files.walk`, but MicroPython is not asked again about what it has listed as a file."""
    if not hasattr(os, "ilistdir"):
        return files.walk()
    found: list[str] = []
    prefix = folder + "/" if folder else ""
    for entry in os.ilistdir(files.path(folder)):
        name = prefix + entry[0]
        found += _walk(files, name) if entry[1] != _FILE and files.is_folder(name) else [name]
    return found


def installed_checksum(folder: str | None = None) -> "Job[str]":
    """That of the files of calc/."""
    files = Files(folder or calc.__file__.replace("\\", "/").rsplit("/", 1)[0])
    checksums = {}
    for name in _walk(files):
        if "__pycache__" not in name:
            checksums[name] = yield from file_checksum(files, name)
    return listing_checksum(checksums)


def released_checksum() -> str:
    """What the checksum was when this release was made; "" if that record is gone."""
    try:
        return Files(DATA).read(CHECKSUM_FILE).decode("utf-8").strip()
    except (OSError, UnicodeError):
        return ""
