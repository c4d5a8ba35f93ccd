"""Changing the settings. Roles and the seal are enforced here, not in the screens."""

import asyncio

from .. import jobs
from .following import following
from .sharing import refuse_new_clash

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable

    from ...calc.types import Json
    from ..access import Access
    from ..records.history import History
    from ..records.types import AuditEntry, Change
    from .settings import Settings
    from .types import Beside, Permit, Sections, Updates


class Editor:
    """`vet` may refuse the sections as they would be, and `apply` puts stored ones into effect.

    `scan_lock` is held from a commit until it is in effect, so a scan sees the old or the new.
    """

    def __init__(
        self,
        settings: "Settings",
        access: "Access",
        history: "History",
        vet: "Callable[[Sections], None]",
        apply: "Callable[[], Awaitable[None]]",
        scan_lock: asyncio.Lock | None = None,
    ) -> None:
        self.settings = settings
        self.vet = vet
        self._apply = apply
        self._scan_lock = scan_lock or asyncio.Lock()
        self.lock = asyncio.Lock()  # one change at a time
        self._access = access
        self._history = history

    async def change(
        self,
        updates: "Updates",
        event: str = "changed",
        permit: "Permit | None" = None,
        beside: "Beside | None" = None,
    ) -> None:
        """Store new settings: whole sections of texts by key, or None to remove one."""
        await jobs.run_as_task(self._change(updates, event, permit or self._access.require, beside))

    def review(self, updates: "Updates", permit: "Permit") -> "tuple[Sections, str, list[Change]]":
        """As `Settings.review`, with what follows from the updates, and with every check."""
        settings = self.settings
        if settings.damage:
            raise settings.damage
        known = dict(settings.sections, **{key: new for key, new in updates.items() if new})
        updates = {
            key: following(settings.texts(key), new, known) if new and key[:5] == "tank/" else new
            for key, new in updates.items()
        }
        sections, who, changes = settings.review(updates, permit)
        for key, name, _, _ in changes:
            if (
                name in ("table", "certified")
                and sections.get(key, {}).get("certified") == "fitted"
            ):
                who = permit("metrologist", True)
        self.vet(sections)
        if any(key.partition("/")[0] in ("tank", "profile", "connection") for key in updates):
            refuse_new_clash(settings, sections)
        return sections, who, changes

    async def _change(
        self, updates: "Updates", event: str, permit: "Permit", beside: "Beside | None"
    ) -> None:
        health = self._history.health
        async with self.lock:
            sections, who, changes = self.review(updates, permit)
            if beside:
                who, changes = who or permit("installer", False), changes + beside.changes

            def commit() -> None:
                if changes:
                    with health:
                        entry = self._commit(sections, who, event, changes)
                    if beside:
                        beside.finish(entry)
                    health.attempt(self._history.audit.settle)

            await self.apply(commit)

    async def apply(self, commit: "Callable[[], None] | None" = None) -> None:
        """Between two scans, `commit` settings and put them into effect.

        A cancellation either comes before the commit, or waits until the change is in effect.
        """
        async with self._scan_lock:
            if commit:
                commit()
            await jobs.see_through(self._apply())

    async def amend(self, key: str, **texts: "Json") -> None:
        await self.change({key: dict(self.settings.texts(key), **texts)})

    async def start_afresh(self) -> None:
        """Give up damaged settings, on purpose. The damaged files are kept aside."""
        who = self._access.require("installer", sealed=True)

        def commit() -> None:
            with self._history.health:
                self._commit({}, who, "reset", [])
            self._history.health.attempt(self._history.audit.settle)

        async with self.lock:
            if self.settings.damage:
                await self.apply(commit)

    def _commit(
        self, sections: "Sections", who: str, event: str, changes: "list[Change]"
    ) -> "AuditEntry":
        jobs.Progress.commit()
        audit = self._history.audit
        entry = audit.entry(who, event, changes)
        self.settings.commit(sections, entry, audit, self.settings.history)
        return entry
