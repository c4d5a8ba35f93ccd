"""Takes an update into the spare slot. Until its very last write, the running release stays."""

import hashlib
import json

from ...calc.cast import cast
from ...calc.refusal import Refusal
from ...hal import flash, slots
from .. import VERSION, jobs
from ..storage.blobs import file_checksum
from ..storage.lines import hex_of
from ..verification.identity import listing_checksum
from . import signature
from .outcome import differences
from .update_file import UpdateFile

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job
    from ...hal.slots import Slots
    from ...hal.types import Release
    from ..configuration.types import UpdateKey
    from ..types import Opener
    from .types import Updatable


_KEY = "key/updates"
_MOST_KEY_BYTES = 4096


def key_fingerprint(panel: "Updatable") -> str:
    """Of the key that updates must be signed with; "" until one is loaded."""
    return cast("UpdateKey", panel.settings.texts(_KEY)).get("update_key", "")


def fingerprint_of(opener: "Opener") -> str:
    with opener() as file:
        return signature.fingerprint(signature.modulus_in(file.read(_MOST_KEY_BYTES)))


async def set_key(panel: "Updatable", fingerprint: str) -> None:
    """It is a sealed setting."""
    await panel.editor.change({_KEY: {"update_key": fingerprint}})


def _numbers(version: str) -> list[int]:
    return [int(part) if part.isdigit() else 0 for part in version.split(".")]


def _installed(panel: "Updatable") -> "tuple[Slots, Release]":
    found = panel.board.slots
    running = found.release(found.running) if found else None
    if not (found and running):
        raise Refusal("no_slots")
    return found, running


def changes_calc(panel: "Updatable", update: UpdateFile) -> bool:
    return update.release["calc_sha256"] != panel.software.checksum


def examine(panel: "Updatable", opener: "Opener") -> "Job[UpdateFile]":
    """Read the whole file, and refuse it unless this panel can take it. Nothing is written."""
    _, running = _installed(panel)
    if not key_fingerprint(panel):
        raise Refusal("no_update_key")
    update = UpdateFile(opener, key_fingerprint(panel))
    if update.release["board"] != running["board"]:
        raise Refusal("wrong_board", text=update.release["board"], known=running["board"])
    if _numbers(update.release["version"]) < _numbers(VERSION):
        raise Refusal("older_version", text=update.release["version"], known=VERSION)
    if changes_calc(panel, update) and panel.board.sealed():
        raise Refusal("update_sealed")
    yield from update.verify()
    return update


def _make_room(place: "Slots", update: UpdateFile) -> "Job[None]":
    files, old = place.files, {}
    for name in files.walk(place.spare):
        old[name[len(place.spare) + 1 :]] = files.size(name)
        yield None
    lacking = flash.bytes_lacking(files.free_bytes(), old, update.release["sizes"])
    if lacking:
        raise Refusal("no_room_for_update", count=lacking // 1024)
    files.remove(f"{place.spare}/{slots.RELEASE}")
    for name in old:
        files.remove(f"{place.spare}/{name}")
        yield None
    files.remove_empty_folders(place.spare)


def _copy(place: "Slots", update: UpdateFile) -> "Job[None]":
    pieces = update.pieces()
    while True:
        try:
            name, piece, share = next(pieces)
        except StopIteration:
            return
        except OSError:
            raise Refusal("media_failed")
        place.files.write(f"{place.spare}/{name}", (piece,), append=True)
        yield share


def _calc_checksum(place: "Slots") -> "Job[str]":
    """Of the spare's calc/, as it will find it. What the release says of itself is not trusted."""
    contents, checksums = json.loads(place.files.read(place.spare + "/contents.json")), {}
    with place.files.open(place.spare + "/tankpanel.zip") as archive:
        for path, entry in contents.items():
            if path.startswith("/calc/") and type(entry[0]) is int:
                archive.seek(entry[0])
                checksums[path[len("/calc/") :]] = hex_of(hashlib.sha256(archive.read(entry[1])))
                yield None
    return listing_checksum(checksums)


def _check_copy(place: "Slots", release: "Release") -> "Job[None]":
    for name, checksum in release["files"].items():
        if (yield from file_checksum(place.files, f"{place.spare}/{name}")) != checksum:
            raise Refusal("storage_failed")
    if (yield from _calc_checksum(place)) != release["calc_sha256"]:
        raise Refusal("update_damaged")


def install(panel: "Updatable", opener: "Opener") -> "Job[None]":
    """The next start runs it, on trial."""
    who, (place, running) = panel.access.require("installer"), _installed(panel)
    update = yield from jobs.part(examine(panel, opener), 0, 3)
    try:
        with panel.history.health:
            yield from _make_room(place, update)
            yield from jobs.part(_copy(place, update), 1, 3)
            yield from jobs.part(_check_copy(place, update.release), 2, 3)
            if changes_calc(panel, update) and panel.board.sealed():  # it has closed meanwhile
                raise Refusal("update_sealed")
            jobs.Progress.commit()
            release = update.release.copy()
            release["sequence"] = running["sequence"] + 1
            panel.history.record(who, "update_installed", differences(running, release))
            place.switch_to_spare(release)
    finally:
        panel.board.files.recount()
