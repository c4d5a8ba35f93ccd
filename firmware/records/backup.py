"""A whole panel in one file, and back again, so that a failed unit can be swapped.

PINs are left out: a few digits do not survive a search once their hash is on a stick.
"""

import hashlib

from ...calc.refusal import Refusal
from .. import VERSION, jobs
from ..storage import lines
from ..storage.blobs import file_checksum
from .audit import Audit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Protocol

    from ...calc.types import Job
    from ...hal.board import Board
    from ...hal.files import Files
    from ..access import Access
    from ..configuration.editor import Editor
    from ..configuration.settings import Settings
    from ..types import Opener
    from .history import History
    from .types import BackupHeader

    class Unit(Protocol):
        """What a backup is taken from, and restored into."""

        board: Board
        settings: Settings
        access: Access
        history: History
        editor: Editor

        def open_history(self, audit: Audit) -> None: ...


_CHUNK = 8192


def chunks(panel: "Unit") -> "Iterator[bytes]":
    """A header line; for each file a line and its bytes; and a line with the SHA-256 of all."""
    digest = hashlib.sha256()
    for chunk in _contents(panel):
        digest.update(chunk)
        yield chunk
    yield lines.pack({"sha256": lines.hex_of(digest)})


def _contents(panel: "Unit") -> "Iterator[bytes]":
    files, settings = panel.board.files, panel.settings
    if settings.damage:
        raise settings.damage
    header: BackupHeader = {"backup": 1, "version": VERSION, "time": panel.board.clock.now()}
    header["sections"] = settings.sections
    yield lines.pack(header)
    for name in files.walk("tables") + files.walk("params") + files.walk(settings.history):
        if not files.exists(name) or name.endswith("/restored"):
            continue  # a segment that has just been retired
        left = files.size(name)
        stored = "history" + name[len(settings.history) :] if name.startswith("history") else name
        with files.open(name) as file:
            # The open transfers are rewritten in place, so they are read in one piece.
            first = file.read(left if "/transfers" in name else min(left, _CHUNK))
            yield lines.pack({"file": stored, "size": left}) + first
            left -= len(first)
            while left:
                chunk = file.read(min(left, _CHUNK))
                if not chunk:
                    raise Refusal("storage_failed")
                left -= len(chunk)
                yield chunk


def _is_safe(name: object) -> bool:
    parts = name.split("/") if isinstance(name, str) else [""]
    plain = all(
        p and p[0] != "." and not p.strip("abcdefghijklmnopqrstuvwxyz0123456789.") for p in parts
    )
    return plain and len(parts) > 1 and parts[0] in ("tables", "params", "history")


class Backup:
    """A backup file, read as a stream."""

    def __init__(self, opener: "Opener") -> None:
        self._opener = opener
        self.header: BackupHeader = {}

    def pieces(self) -> "Iterator[tuple[str, bytes, bool]]":
        """Each file's name, a piece of it, and whether that is its first. Refuses any damage."""
        digest = hashlib.sha256()
        with self._opener() as file:
            line = file.readline(1 << 18)
            self.header = lines.unpack(line)
            if not isinstance(self.header, dict) or "backup" not in self.header:
                raise Refusal("not_a_backup")
            if self.header["backup"] > 1:
                raise Refusal("newer_format", value=self.header["backup"])
            while True:
                digest.update(line)
                line = file.readline(512)
                entry = lines.unpack(line) or {}
                if "sha256" in entry and entry["sha256"] == lines.hex_of(digest):
                    return
                if not _is_safe(entry.get("file")):
                    raise Refusal("backup_damaged")
                left, first = entry["size"], True
                while left or first:
                    digest.update(line)
                    line = file.read(min(left, _CHUNK))
                    if left and not line:
                        raise Refusal("backup_damaged")
                    yield entry["file"], line, first
                    left, first = left - len(line), False

    def verify(self) -> "Job[BackupHeader]":
        for _ in self.pieces():
            yield
        return self.header

    def unpack(self, files: "Files", history: str | None) -> "Job[None]":
        """Add the tables and settings snapshots that are missing, and the history if wanted."""
        target = ""
        for name, piece, first in self.pieces():
            if first:
                target = name
                if name.startswith("history"):
                    target = history + name[len("history") :] if history else ""
                elif files.exists(name) and (yield from _is_sound(files, name)):
                    target = ""
            if target:
                files.write(target, (piece,), append=not first)
            yield


def _is_sound(files: "Files", name: str) -> "Job[bool]":
    if name.startswith("params"):
        return lines.unpack(files.read(name)) is not None
    return (yield from file_checksum(files, name))[:16] == name[-16:]


async def restore(panel: "Unit", opener: "Opener") -> bool:
    """Restore settings and tables; all takes effect in one write, or none of it does.

    A unit with no journal of its own also takes the backup's journal, audit trail and open
    transfers, and True is returned. One that has a journal keeps it: records are never undone.
    """
    files, settings, clock = panel.board.files, panel.settings, panel.board.clock

    def permit(role: str = "installer", sealed: bool = True) -> str:
        """A blank unit has no PINs yet, and nothing to protect but its seal."""
        blank = not (panel.access.commissioned() or settings.sections or settings.damage)
        return role if blank and not panel.board.sealed() else panel.access.require(role, sealed)

    who, backup = permit(), Backup(opener)
    header = await jobs.run(backup.verify(), clock)
    async with panel.editor.lock:
        updates = dict(dict.fromkeys(settings.sections), **header["sections"])
        sections, _, changes = settings.review(updates, permit)
        panel.editor.vet(sections)
        adopt, history, audit = (
            panel.history.journal.is_empty(),
            settings.history,
            panel.history.audit,
        )
        with panel.history.health:
            audit.settle()
            if adopt:
                history = f"history-{int(history[8:]) + 1}"
                for leftover in files.walk(history):  # of a restore that was cut short
                    files.remove(leftover)
            await jobs.run(backup.unpack(files, history if adopt else None), clock)
            if panel.board.sealed():  # it has closed meanwhile
                raise Refusal("sealed")
            if adopt:
                audit = Audit(files, history, clock)
                for entry in panel.history.audit.log.records():
                    audit.log.append(entry)
                files.write(history + "/restored", (b"",))
            settings.commit(sections, audit.entry(who, "restored", changes), audit, history)
        panel.history.health.attempt(audit.settle)
        if adopt:
            panel.open_history(audit)
        await panel.editor.apply()
    return adopt
