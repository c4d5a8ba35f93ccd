"""A whole panel in one file, and back again, so that a failed unit can be swapped."""

import asyncio

from ...calc.forms.fields import Whole
from ...calc.refusal import Refusal
from .. import jobs
from ..configuration import corrections
from ..records import KINDS
from ..records.audit import Audit
from ..storage import salvage
from .backup_file import Backup, chunks
from .carry_over import RestorePlan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job
    from ..records.types import BackupHeader, Unit
    from ..types import Opener


__all__ = ["Backup", "chunks", "last_ticket", "plan", "restore", "skip_tickets"]


def plan(panel: "Unit", header: "BackupHeader") -> "Job[RestorePlan]":
    history = panel.history
    return RestorePlan(header).settle(panel.settings, history.audit.log, history.journal.is_empty())


def last_ticket(panel: "Unit") -> Whole:
    """The field for the last number that a failed unit gave, which its backup cannot know."""
    count = panel.history.log("tickets").count
    return Whole("last_ticket", str(count), str(count + 100_000), str(count))


def skip_tickets(panel: "Unit", text: str) -> None:
    """Numbers up to that one are never given again, and are on record as lost."""
    number, history = last_ticket(panel).parse(text), panel.history
    if panel.access.commissioned():
        panel.access.require("installer", sealed=True)
    elif panel.board.sealed():
        raise Refusal("sealed")
    with history.health:
        history.journal.backlogs["tickets"].write()
        history.log("tickets").skip_to(number, "")
        history.health.ledger.keep()


def _clear(panel: "Unit", folder: str) -> None:
    """Remove what an unfinished restore has left in a folder."""
    panel.history.health.ledger.forget(folder + "/")
    for leftover in panel.board.files.walk(folder):
        panel.board.files.remove(leftover)


def _adopt(panel: "Unit", header: "BackupHeader", folder: str) -> Audit:
    """The backup's audit trail, followed by this unit's own."""
    files, history = panel.board.files, panel.history
    for kind, extent in (header.get("logs") or {}).items():
        if kind in KINDS:
            history.health.ledger.note_extent(folder + "/" + kind, extent)
    audit = Audit(files, folder, panel.board.clock, history.timeline)
    for entry in history.audit.log.records():
        audit.log.append(entry, more=True)
    history.health.ledger.keep()
    files.write(folder + "/restored", (b"",))
    return audit


async def restore(panel: "Unit", opener: "Opener") -> bool:
    """Restore settings and tables; all takes effect in one write, or none of it does.

    A unit with no journal of its own also takes the backup's journal, audit trail and open
    transfers, and True is returned. One that has a journal keeps it: records are never undone.
    """
    files, settings, clock, history = (
        panel.board.files,
        panel.settings,
        panel.board.clock,
        panel.history,
    )

    def permit(role: str = "installer", sealed: bool = True) -> str:
        """A blank unit has no PINs yet, and nothing to protect but its seal."""
        blank = not (panel.access.commissioned() or settings.sections or settings.damage)
        return role if blank and not panel.board.sealed() else panel.access.require(role, sealed)

    who, backup = permit(), Backup(opener)
    header = await jobs.run(backup.verify(), clock)
    async with panel.editor.lock:
        planned, adopt = await jobs.run(plan(panel, header), clock), history.journal.is_empty()
        updates = dict(dict.fromkeys(settings.sections), **planned.sections)
        sections, _, changes = settings.review(updates, permit)
        corrections.keep_due(sections, planned.sections)
        panel.editor.vet(sections)
        new = [
            size
            for name, size in backup.sizes.items()
            if (adopt if name.startswith("history") else salvage.is_absent(files, name))
        ]
        if new:
            history.retention.require(sum(new))
        folder = f"history-{int(settings.history[8:]) + 1}" * adopt

        def commit() -> None:
            with history.health:
                if panel.board.sealed():  # it has closed meanwhile
                    raise Refusal("sealed")
                audit = _adopt(panel, header, folder) if adopt else history.audit
                jobs.Progress.commit()
                entry = audit.entry(who, "restored", changes)
                in_use = folder or settings.history
                settings.commit(sections, entry, audit, in_use, planned.identities)
            history.health.attempt(audit.settle)
            if adopt:
                panel.open_history(audit)

        try:
            with history.health:
                history.audit.settle()
                if adopt:
                    _clear(panel, folder)
                await jobs.run(backup.unpack(files, folder, history.blobs.make_way), clock)
            await panel.editor.apply(commit)
        except (Refusal, asyncio.CancelledError):
            if adopt and settings.history != folder:  # or it would go on filling the disk
                history.health.attempt(lambda: _clear(panel, folder))
            raise
    return adopt
