"""A backup file: a header line; for each file a line and its bytes; the SHA-256 of all.

PINs are left out: a few digits do not survive a search once their hash is on a stick. So is the
panel's key, with which anyone could make its codes.
"""

import hashlib
import json

from ...calc.refusal import Refusal
from .. import VERSION
from ..access import ROLES, people
from ..records import KINDS
from ..storage import lines, salvage
from ..storage.blobs import file_checksum
from ..storage.ledger import EXTENT
from ..storage.shapes import TEXTS, fits, whole
from .adoption import notes_of_history

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from ...calc.types import Job, Json
    from ...hal.files import Files
    from ..configuration.types import Sections
    from ..records.types import BackupHeader, Unit
    from ..storage.types import Shape
    from ..types import Opener


MOST_FILES = 100_000
_CHUNK = 8192
_LETTERS = "abcdefghijklmnopqrstuvwxyz0123456789"


def _is_identity(value: object) -> bool:
    return isinstance(value, str) and len(value) <= 16 and not value.strip(_LETTERS)


_HEADER: "Shape" = {
    "time": whole,
    "sections": {"*": TEXTS},
    "identities?": {"*": _is_identity},
    "logs?": {"*": EXTENT},
    "notes?": {"*": whole},
    "people?": {"*": lambda role: role in ROLES},
    "panel_id?": _is_identity,
}


def _is_safe(name: object) -> bool:
    parts = name.split("/") if isinstance(name, str) else [""]
    plain = all(p and p[0] != "." and not p.strip(_LETTERS + ".") for p in parts)
    return plain and 1 < len(parts) < 4 and parts[0] in ("tables", "params", "history")


def chunks(panel: "Unit") -> "Iterator[bytes]":
    """A damaged file goes in as it is, with zeros for what cannot be read."""
    digest = hashlib.sha256()
    for chunk in _contents(panel):
        digest.update(chunk)
        yield chunk
    yield lines.pack({"sha256": lines.hex_of(digest)})


def _header_line(header: "BackupHeader", sections: "Sections") -> "Iterator[bytes]":
    """The header, which holds all the settings, a section at a time. An empty chunk is a pause."""
    start, parts = json.dumps(header, separators=(",", ":"))[:-1], []
    for key in sections:
        parts.append(json.dumps({key: sections[key]}, separators=(",", ":")).encode("utf-8")[1:-1])
        yield b""
    line = lines.pack_bytes(start.encode("utf-8") + b',"sections":{' + b",".join(parts) + b"}}")
    yield b""
    yield line


def _contents(panel: "Unit") -> "Iterator[bytes]":
    files, settings, history = panel.board.files, panel.settings, panel.history
    if settings.damage:
        raise settings.damage
    header: BackupHeader = {"backup": 1, "version": VERSION, "time": panel.board.clock.now()}
    header["identities"] = settings.identities
    header["logs"] = {kind: history.log(kind).extent() for kind in KINDS}
    header["notes"] = notes_of_history(history.health.ledger.notes)
    header["people"], header["panel_id"] = people.roles_of(panel.access), panel.key.panel_id
    yield from _header_line(header, settings.sections)
    folders = ["tables", "params", history.folder, history.folder + "/days"]
    for folder in folders + [history.log(kind).folder for kind in KINDS]:
        yield b""
        for short in salvage.names_in(files, folder):
            name = folder + "/" + short
            stored = "history" + name[len(history.folder) :] if name.startswith("history") else name
            wanted = _is_safe(stored) and (folder != history.folder or "/transfers." in name)
            if wanted and not salvage.is_absent(files, name):  # it may have been retired meanwhile
                yield from _file(files, name, stored)


def _file(files: "Files", name: str, stored: str) -> "Iterator[bytes]":
    left = salvage.size_of(files, name)
    with salvage.Salvaged(files, name) as file:
        # The open transfers are rewritten in place, so they are read in one piece.
        first = file.read(left if "/transfers" in name else min(left, _CHUNK))
        yield lines.pack({"file": stored, "size": left}) + first
        left -= len(first)
        while left:
            chunk = file.read(min(left, _CHUNK)) or bytes(min(left, _CHUNK))
            left -= len(chunk)
            yield chunk


class Backup:
    """A backup file, read as a stream."""

    def __init__(self, opener: "Opener") -> None:
        self._opener = opener
        self.header: BackupHeader = {}
        self.sizes: dict[str, int] = {}  # of its files

    def _take_header(self, line: bytes) -> None:
        try:
            header: Json = lines.unpack(line)
        except MemoryError:
            header = None
        if not fits(header, {"backup": int}):
            raise Refusal("not_a_backup")
        if header["backup"] > 1:
            raise Refusal("newer_format", value=header["backup"])
        if not fits(header, _HEADER):
            raise Refusal("backup_damaged")
        self.header, self.sizes = header, {}

    def pieces(self) -> "Iterator[tuple[str, bytes, bool]]":
        """Each file's name, a piece of it, and whether that is its first. Refuses any damage."""
        digest = hashlib.sha256()
        with self._opener() as opened:
            file = lines.Reader(opened)
            line = file.line()
            self._take_header(line)
            while True:
                digest.update(line)
                line = file.line()
                entry: Json = lines.unpack(line) if len(line) < 512 else None
                if fits(entry, {"sha256": str}):
                    if entry["sha256"] == lines.hex_of(digest):
                        return
                    raise Refusal("backup_damaged")
                sound = fits(entry, {"file": _is_safe, "size": whole})
                if not sound or entry["file"] in self.sizes or len(self.sizes) >= MOST_FILES:
                    raise Refusal("backup_damaged")
                left, first = entry["size"], True
                self.sizes[entry["file"]] = left
                while left or first:
                    digest.update(line)
                    line = file.read(min(left, _CHUNK))
                    if left and not line:
                        raise Refusal("backup_damaged")
                    yield entry["file"], line, first
                    left, first = left - len(line), False

    def verify(self) -> "Job[BackupHeader]":
        for _ in self.pieces():
            yield None
        return self.header

    def unpack(
        self, files: "Files", history: str | None, make_way: "Callable[[str], None] | None" = None
    ) -> "Job[None]":
        """Add the tables and settings snapshots that are missing, and the history if wanted."""
        target = ""
        try:
            for name, piece, first in self.pieces():
                if first:
                    target = ""  # the last file is whole
                    if name.startswith("history"):
                        target = history + name[len("history") :] if history else ""
                    elif not (yield from _is_sound(files, name)):
                        target = name
                        if make_way:
                            make_way(name)
                        else:
                            salvage.set_aside(files, name)
                if target:
                    files.write(target, (piece,), append=not first)
                yield None
        except GeneratorExit:  # it was cancelled, and half a file would be taken for damage
            if target:
                files.remove(target)
            raise


def _is_sound(files: "Files", name: str) -> "Job[bool]":
    try:
        if name.startswith("params"):
            return lines.unpack(files.read(name)) is not None
        return (yield from file_checksum(files, name))[:16] == name[-16:]
    except (OSError, Refusal):
        return False
