"""Reads everything stored, so that decay is found while its copy or its source is still sound."""

from ...calc.refusal import Refusal
from .. import jobs
from ..records.states import blobs_named
from ..storage.log import Gap

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job
    from ...hal.clock import Clock
    from ..configuration.settings import Settings
    from ..measuring.scanner import Scanner
    from ..records.history import History


_FIRST_MS = 5000  # by when the first scan is over
_PERIOD_MS = 24 * 3_600_000
_COPIES_MS = 60_000


class StorageScrub:
    def __init__(
        self, clock: "Clock", settings: "Settings", scanner: "Scanner", history: "History"
    ) -> None:
        self._clock = clock
        self._settings = settings
        self._scanner = scanner
        self._history = history
        self._blobs = history.blobs
        self._health = history.health
        self._ledger = history.health.ledger
        self._renewed_ms = 0

    def renew_copies(self) -> None:
        """Once a minute, try again the documents of which only one copy could be written."""
        if self._clock.uptime_ms() - self._renewed_ms >= _COPIES_MS:
            self._renewed_ms = self._clock.uptime_ms()
            for document in self._ledger.open_documents.values():
                if not document.mirrored:
                    document.check()

    renew_twins = renew_copies  # a released name

    def round(self) -> "Job[None]":
        """One pass over everything. Damage goes into the ledger, or is rewritten from memory."""
        for document in list(self._ledger.open_documents.values()):
            document.check()
            yield None
        sections = self._settings.sections.values()
        params: set[str] = set()
        tables = {texts["table"] for texts in sections if "table" in texts}
        if not self._health.is_low():
            tanks = self._scanner.in_order()
            in_use = {tank.settings["table"] or "": tank.table for tank in tanks if tank.table}
            yield from self._blobs.keep_copies(in_use)
        yield from self._history.journal.trends.catch_up(list(self._scanner.tanks))
        for folder in [name for name in self._ledger.open_logs if not name.startswith("drafts")]:
            log = self._ledger.open_logs.get(folder)
            for _, found in log.walk() if log else ():
                if not isinstance(found, Gap):
                    named = blobs_named(found)
                    params.update(named[0])
                    tables.update(named[1])
                yield log.share_at(found["n"]) if log and not isinstance(found, Gap) else None
        for checksum in params:
            tables.update(self._check_settings(checksum))
            yield None
        for checksum in tables:
            yield from self._check_table(checksum)

    def _check_settings(self, checksum: str) -> list[str]:
        """Check one stored set of a tank's settings. Returns the table that it names."""
        try:
            texts = self._blobs.get_settings(checksum)
        except Refusal:
            held = [t.texts for t in self._scanner.tanks.values() if t.checksum == checksum]
            if not held:
                return []
            texts = held[0]
            self._health.attempt(lambda: self._blobs.put_settings(texts))
        return [texts["table"]] if "table" in texts else []

    def _check_table(self, checksum: str) -> "Job[None]":
        if (yield from self._blobs.check_table(checksum)):
            return
        for tank in self._scanner.in_order():
            if tank.table and tank.settings["table"] == checksum:
                try:
                    yield from self._blobs.put_table(tank.table)
                except (OSError, Refusal):
                    self._health.failed()
                return

    async def run(self) -> None:
        await self._clock.sleep_ms(_FIRST_MS)
        while True:
            await jobs.run_in_background(self.round(), self._clock)
            await self._clock.sleep_ms(_PERIOD_MS)
