"""The software's identity: the checksum of the legally relevant code, as it is installed."""

import hashlib

from ... import calc
from ...hal.files import Files
from .. import DATA
from ..storage.blobs import file_checksum
from ..storage.lines import hex_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job


CHECKSUM_FILE = "calc.sha256"


def listing_checksum(checksums: dict[str, str]) -> str:
    """The SHA-256 of the listing that `sha256sum` gives for these files, sorted by name."""
    listing = hashlib.sha256()
    for name in sorted(checksums):
        for part in (checksums[name], "  ./", name, "\n"):
            listing.update(part.encode("utf-8"))
    return hex_of(listing)


def installed_checksum(folder: str | None = None) -> "Job[str]":
    """That of the files of calc/."""
    files = Files(folder or calc.__file__.replace("\\", "/").rsplit("/", 1)[0])
    checksums = {}
    for name in files.walk():
        if "__pycache__" not in name:
            checksums[name] = yield from file_checksum(files, name)
    return listing_checksum(checksums)


def released_checksum() -> str:
    """What the checksum was when this release was made; "" if that record is gone."""
    try:
        return Files(DATA).read(CHECKSUM_FILE).decode("utf-8").strip()
    except (OSError, UnicodeError):
        return ""
