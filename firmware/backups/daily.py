"""A backup each day on the card or the stick, while one is in."""

from ...calc.refusal import Refusal
from .. import jobs
from ..calendar import to_calendar

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job
    from ...hal.files import Files
    from .types import BackedUp


KEPT = 7
_FOLDER = "tankpanel-backups"
_ENDING, _UNFINISHED = ".tpb", "unfinished.tmp"
_FIRST_MS, _PERIOD_MS = 600_000, 3_600_000


class DailyBackup:
    """Each panel has a folder of its own, so a spare never replaces the failed unit's backups."""

    def __init__(self, panel: "BackedUp") -> None:
        self._panel = panel
        self.newest = ""  # the day of the last one that is known to be on the media
        self.failure: Refusal | None = None  # of the last attempt

    def _write(self, card: "Files", folder: str, name: str) -> "Job[None]":
        """It gets its name only once it has been read back whole. Then the oldest give way."""
        from ..exports import media
        from .backup_file import Backup, chunks

        unfinished = f"{folder}/{_UNFINISHED}"
        card.remove(unfinished)
        yield from media.write(card, unfinished, chunks(self._panel))
        yield from Backup(lambda: card.open(unfinished)).verify()
        others = [each for each in card.names(folder) if each.endswith(_ENDING)]
        card.move(unfinished, f"{folder}/{name}")
        for old in others[: 1 - KEPT]:
            card.remove(f"{folder}/{old}")

    def attempt(self) -> "Job[None]":
        """Make today's, unless it is there, or there is no card, or nothing has been set up."""
        panel = self._panel
        day = "{:04d}-{:02d}-{:02d}".format(*to_calendar(panel.local_time(panel.clock.now()))[:3])
        if day == self.newest or not (panel.settings.sections and panel.key.panel_id):
            return
        folder, self.failure = f"{_FOLDER}/{panel.key.panel_id}", None
        try:
            if card := panel.board.media():
                if not card.exists(f"{folder}/{day}{_ENDING}"):
                    yield from self._write(card, folder, day + _ENDING)
                self.newest = day
        except (OSError, UnicodeError):
            self.failure = Refusal("media_failed")
        except Refusal as refusal:
            self.failure = refusal

    async def run(self) -> None:
        clock = self._panel.clock
        await clock.sleep_ms(_FIRST_MS)
        while True:
            await jobs.run_in_background(self.attempt(), clock)
            await clock.sleep_ms(_PERIOD_MS)
