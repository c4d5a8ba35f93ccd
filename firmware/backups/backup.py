"""A whole panel in one file, and back again, so that a failed unit can be swapped."""

import asyncio

from ...calc.refusal import Refusal
from .. import jobs
from ..access import people
from ..configuration import corrections
from ..storage import salvage
from . import adoption, ticket_numbers
from .backup_file import Backup, chunks
from .carry_over import RestorePlan
from .ticket_numbers import last_ticket, skip_tickets

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job
    from ..records.types import BackupHeader, Unit
    from ..types import Opener


__all__ = ["Backup", "chunks", "last_ticket", "plan", "restore", "skip_tickets"]


def plan(panel: "Unit", header: "BackupHeader") -> "Job[RestorePlan]":
    history = panel.history
    return RestorePlan(header).settle(panel.settings, history.audit.log, history.journal.is_empty())


async def restore(panel: "Unit", opener: "Opener") -> bool:
    """Restore settings and tables; all takes effect in one write, or none of it does.

    A unit with no journal of its own also takes the backup's journal, audit trail, people and
    open transfers, and True is returned. One that has a journal keeps it.
    """
    files, settings, clock, history = (
        panel.board.files,
        panel.settings,
        panel.board.clock,
        panel.history,
    )

    def permit(role: str = "installer", sealed: bool = True) -> str:
        return ticket_numbers.permit(panel, role, sealed)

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
                people.bring_back(panel.access, (header.get("people") or {}) if adopt else {})
                audit = adoption.adopt(panel, header, folder, who) if adopt else history.audit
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
                    adoption.clear(panel, folder)
                await jobs.run(backup.unpack(files, folder, history.blobs.make_way), clock)
            await panel.editor.apply(commit)
        except (Refusal, asyncio.CancelledError):
            if adopt and settings.history != folder:  # or it would go on filling the disk
                history.health.attempt(lambda: adoption.clear(panel, folder))
            raise
    return adopt
