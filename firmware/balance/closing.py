"""The task that closes each day's books, soon after the day has ended."""

from ...calc.refusal import Refusal
from .. import jobs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job
    from .bookkeeper import Bookkeeper
    from .journal import PanelBooks
    from .types import Site


_PERIOD_MS = 600_000


class DayClosing:
    def __init__(self, site: "Site") -> None:
        self._site = site
        self._done_at: tuple[str, int] | None = None  # the history, and its last hourly record
        self._is_at_work = False

    def bookkeeper(self, books: "PanelBooks | None" = None) -> "Bookkeeper":
        from .bookkeeper import Bookkeeper  # no start has to wait for it

        return Bookkeeper(self._site, books)

    def catch_up(self) -> "Job[None]":
        """A failure raises the storage alarm, and the next attempt begins where this one ended."""
        while self._is_at_work:
            yield None
        history, self._is_at_work = self._site.history, True
        try:
            if not (history.health.is_low() or self._site.settings.damage):
                yield from self.bookkeeper().catch_up()
        except (OSError, Refusal):
            history.health.failed()
        finally:
            self._is_at_work = False

    async def run(self) -> None:
        clock, history = self._site.clock, self._site.history
        while True:
            await clock.sleep_ms(_PERIOD_MS)
            now = history.folder, history.log("snapshots").count
            if now != self._done_at:
                self._done_at = now
                await jobs.run_in_background(self.catch_up(), clock)
