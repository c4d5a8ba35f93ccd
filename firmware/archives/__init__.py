"""Moving old records off the panel, into a file that has been read back and found whole.

An archive is an export that begins, in each log, where the archive before it ended. So the first
record that stays on the panel holds the checksum of the last one that left.
"""

from ...calc.cast import cast
from ...calc.forms.fields import Whole
from ...calc.refusal import Refusal
from .. import jobs
from ..calendar import is_untimed
from ..exports import export_file, media
from ..exports.exporting import Export
from ..records import KINDS, archived
from ..records.archived import ARCHIVES
from ..storage.findings import span_name
from ..storage.shapes import fits, whole
from . import unused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job
    from ...hal.files import Files
    from ..records.types import Change, Inventory
    from ..storage.log import Log
    from .types import Archived


KEEP_DAYS = Whole("keep_days", "7", "3660", "31")
_DAY_S = 86400
_LONGEST_BOOK_PERIOD_S = 400 * _DAY_S


def _last_before(log: "Log", time: int) -> "Job[int]":
    """The last number of the whole segments that are older. The newest segment always stays."""
    last = log.first() - 1
    for start in log.segment_starts()[1:]:
        yield None
        found = log.record(start - 1) or log.record(start)  # its own last may be lost
        if found and fits(found, {"time": whole}) and not is_untimed(found):
            if found["time"] >= time:
                break
            last = start - 1
    return last


class Archive:
    """`plan` finds the `spans` of each log that would move, and `move` moves them.

    `given_up` has the spans that gave way since the last archive, and so are in none.
    """

    def __init__(self, panel: "Archived") -> None:
        self._panel = panel
        self._ledger = panel.history.health.ledger
        self.number = self._ledger.noted(ARCHIVES) + 1
        self._keep_days = 0
        self.spans: dict[str, list[int]] = {}
        self.given_up: dict[str, list[int]] = {}
        self.missing: list[str] = []  # what is damaged or lost within the spans

    def _last_booked_ticket(self) -> int | None:
        """The next inventory needs the tickets after it, so they stay unless room is short."""
        history = self._panel.history
        act = cast("Inventory", history.journal.last("inventories"))
        if not fits(act, {"last_ticket": whole, "time": whole}):
            return None
        is_recent = self._panel.clock.now() - act["time"] < _LONGEST_BOOK_PERIOD_S
        is_room_short = ("archive_due", "") in history.retention.warnings
        return act["last_ticket"] if is_recent and not is_room_short else None

    def plan(self, keep_days: int) -> "Job[Archive]":
        """Records of the last `keep_days` stay on the panel."""
        panel, history = self._panel, self._panel.history
        panel.access.require("installer")
        if not history.timeline.is_trusted():
            raise Refusal("age_unknown")
        yield from archived.dropping(history)
        for kind in KINDS:
            log = history.log(kind)
            last = yield from _last_before(log, panel.clock.now() - keep_days * _DAY_S)
            if kind == "tickets" and (booked := self._last_booked_ticket()) is not None:
                last = min(
                    last, max([0] + [n - 1 for n in log.segment_starts() if n <= booked + 1])
                )
            if log.first() <= last:
                self.spans[kind] = [log.first(), last]
        if not self.spans:
            raise Refusal("nothing_to_archive", count=keep_days)
        self._keep_days = keep_days
        return self

    def _write(self, stick: "Files | None") -> "Job[tuple[str, str]]":
        """Returns the file's name and its code, once the file has been read back."""
        panel = self._panel
        for kind, span in list(self.spans.items()):  # some may have given way since the plan
            span[0] = panel.history.log(kind).first()
            if span[0] > span[1]:
                del self.spans[kind]
        self.given_up = archived.given_up(panel.history, self.spans)
        export = Export(panel, self.spans, self.number)
        if export.unsigned:
            raise export.unsigned
        name = f"archive-{self.number:04d}-{panel.key.panel_id}.tpx"
        name = yield from media.write(stick, name, export.chunks(), export)
        assert stick
        try:
            yield from export_file.authenticate(panel.key, lambda: stick.open(name))
        except (OSError, Refusal):
            raise Refusal("archive_unverified", text=name)
        self.missing = export.missing
        return name, export.code

    def _changes(self, name: str, code: str) -> "list[Change]":
        facts = (("file", name), ("number", str(self.number)), ("code", code))
        changes: list[Change] = [["archive", what, None, text] for what, text in facts]
        for what, spans in (("moved", self.spans), ("given_up", self.given_up)):
            changes += [["archive", what, None, span_name(k, *spans[k])] for k in sorted(spans)]
        return changes

    def _record(self, who: str, changes: "list[Change]") -> None:
        """On a full flash, the archived audit entries make room for the entry that names them."""
        history = self._panel.history
        last = self.spans["audit"][1] if "audit" in self.spans else 0
        while True:
            try:
                history.record(who, "archived", changes)
                return
            except Refusal:
                if history.audit.log.first() > last:
                    raise
                history.audit.log.retire()

    def move(self, stick: "Files | None") -> "Job[str]":
        """Returns the file's name. Nothing leaves the panel before that file has been read back."""
        panel, history = self._panel, self._panel.history
        who, folder = panel.access.require("installer"), history.folder
        yield from panel.days.catch_up()  # it needs the hourly records that are about to go
        name, code = yield from self._write(stick)
        if folder != history.folder or self.number != self._ledger.noted(ARCHIVES) + 1:
            raise Refusal(
                "archive_unverified", text=name
            )  # a restore or another archive came first
        jobs.Progress.commit()
        self._record(who, self._changes(name, code))
        archived.note_newest(history)
        yield from archived.dropping(history)
        try:
            yield from unused.remove_settings(panel, self._keep_days)
        except OSError:
            history.health.failed()  # the next archive will try again
        return name
