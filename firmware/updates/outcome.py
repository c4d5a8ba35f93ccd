"""Puts into the audit trail whether an update has started."""

from ..storage import lines

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.slots import Slots
    from ...hal.types import Release
    from ..records.history import History
    from ..records.types import Change


def _identity(release: "Release | None") -> "list[str | None]":
    """An installed release of an early version does not list its files."""
    if not release:
        return [None, None, None]
    files = release.get("files")
    checksum = lines.sha256(lines.canonical(files).encode("utf-8")) if files else None
    return [release["version"], release["calc_sha256"], checksum]


def differences(old: "Release | None", new: "Release | None") -> "list[Change]":
    names = ("firmware_version", "code_checksum", "firmware_checksum")
    return [["firmware", n, a, b] for n, a, b in zip(names, _identity(old), _identity(new))]


def confirm(slots: "Slots", history: "History") -> None:
    """The release on trial has run. From here on the other slot is no longer fallen back on."""
    old, new = slots.release(slots.spare), slots.release(slots.running)
    history.audit.note("update_started", differences(old, new))
    slots.confirm()


def note_failure(slots: "Slots", history: "History") -> None:
    """If the spare is the newer, it was passed over because it did not start. Raises OSError."""
    if slots.is_spare_newer():
        running, spare = slots.release(slots.running), slots.release(slots.spare)
        history.audit.record("system", "update_failed", differences(spare, running))
        slots.give_up_spare()
