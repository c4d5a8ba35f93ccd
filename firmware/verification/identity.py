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


def installed_checksum(folder: str | None = None) -> "Job[str]":
    """The SHA-256 of the listing that `sha256sum` gives for the files of calc/, sorted by name."""
    files = Files(folder or calc.__file__.replace("\\", "/").rsplit("/", 1)[0])
    listing = hashlib.sha256()
    for name in sorted(files.walk()):
        if "__pycache__" not in name:
            for part in ((yield from file_checksum(files, name)), "  ./", name, "\n"):
                listing.update(part.encode("utf-8"))
    return hex_of(listing)


def released_checksum() -> str:
    """What the checksum was when this release was made; "" if that record is gone."""
    try:
        return Files(DATA).read(CHECKSUM_FILE).decode("utf-8").strip()
    except (OSError, UnicodeError):
        return ""
