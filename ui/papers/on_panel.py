"""Makes each paper from a running panel's own journal."""

from ...calc.cast import cast
from ...calc.refusal import Refusal
from ...firmware.balance import journal
from ...firmware.balance.span_ends import end_at
from ...firmware.calendar import is_before
from ...firmware.records import State, versions
from ...firmware.storage.findings import span_name
from ...firmware.storage.log import Gap
from ...firmware.storage.shapes import wellformed
from ..text import report
from . import parts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.calibration import Table
    from ...calc.types import Job, Texts
    from ...firmware.panel import Panel
    from ...firmware.records.types import Handover, Inventory, Snapshot
    from ...firmware.storage.types import Entry
    from ..text.words import Words
    from .paper import Paper


_LONGEST_SHIFT = 50  # hourly records
_MOST_LISTED = 300  # of a shift's alarms
_NEAR_HANDOVERS = 4


class PanelPapers:
    """Each maker is imported only when its paper is wanted."""

    def __init__(self, t: "Words", panel: "Panel") -> None:
        self._t = t
        self._site = panel
        self.panel, self.checksum = panel.settings.texts("panel"), panel.checksum
        self._settings: dict[str, Texts] = {}
        self._tables: dict[str, Table] = {}

    def local(self, unix: int) -> int:
        return self._site.local_time(unix)

    def record_time(self, unix: int) -> int:
        return self._site.record_time(unix)

    def settings_of(self, checksum: str) -> "Texts":
        if checksum not in self._settings:
            self._settings[checksum] = self._site.blobs.get_settings(checksum)
        return self._settings[checksum]

    def table_of(self, checksum: str) -> "Table":
        return self._tables[checksum]

    def _load_table(self, state: State) -> "Job[None]":
        checksum = self.settings_of(state.settings)["table"]
        for tank in self._site.tanks():
            if tank.table and tank.settings["table"] == checksum:
                self._tables[checksum] = tank.table
        if checksum not in self._tables:
            self._tables[checksum] = yield from self._site.blobs.get_table(checksum)

    def _record(self, kind: str, number: int) -> "Entry":
        log = self._site.log(kind)
        if not log.first() <= number <= log.count:
            raise Refusal("no_such_record")
        if found := log.record(number):
            return found
        raise Refusal("damaged", file=span_name(kind, number, number))

    def _finished(self, paper: "Paper") -> "Paper":
        t, panel = self._t, self._site
        made = report.when(t, {"time": panel.clock.now()}, panel.local_time)
        paper.small_print = [parts.software(t, self.checksum)]
        paper.small_print.append(t("print.by_panel", text=made, known=panel.key.panel_id))
        return paper

    def act(self, number: int) -> "Job[Paper]":
        from .act import act

        ticket, index = self._record("tickets", number), self._site.journal.ticket_index()
        yield from index.cover(number)
        with wellformed:
            latest = versions.ticket_of(ticket)
            for side in [each for each in versions.sides_of(latest) if "result" in each]:
                for line in side["states"]:
                    yield from self._load_table(State(line))
            code, later = self._site.key.code_of(latest), index.replaced_by.get(number, 0)
            return self._finished((yield from act(self._t, latest, self, self, code, later)))

    def handover(self, number: int) -> "Job[Paper]":
        from .shift import handover_paper

        handover = cast("Handover", self._record("handovers", number))
        yield None
        with wellformed:
            return self._finished(handover_paper(self._t, handover, self))

    def inventory(self, number: int) -> "Job[Paper]":
        """Number 0 is the draft."""
        from .inventory import paper_of

        found = self._record("inventories", number) if number else self._site.inventory.draft()
        act = cast("Inventory | None", found)
        if not act:
            raise Refusal("no_draft")
        with wellformed:
            for line in act["states"]:
                yield from self._load_table(State(line))
            return self._finished((yield from paper_of(self._t, act, self, self)))

    def balance(self, since: int, until: int | None) -> "Job[Paper]":
        from .balance import paper_of

        found = yield from journal.balance(self._site, since, until)
        return self._finished((yield from paper_of(self._t, found, self, ())))

    def _shift_ends(self, time: int, notes: list[str]) -> "Job[tuple[Snapshot, Snapshot]]":
        """A shift that is under way ends with the live stock."""
        books, log = journal.PanelBooks(self._site), self._site.log("snapshots")
        end = yield from end_at(books, time, books.last, -1)
        for number in range(end["n"], min(books.last, end["n"] + _LONGEST_SHIFT) + 1):
            end = books.snapshot(number) or end
            yield None
            if end["n"] == books.last or end["shift"] and end["time"] >= time:
                break
        notes += [self._t("shift_under_way")] * (end["n"] == books.last)
        start = None
        for number in range(end["n"] - 1, max(log.first(), end["n"] - _LONGEST_SHIFT) - 1, -1):
            start = books.snapshot(number) or start
            yield None
            if start and start["shift"]:
                break
        if not start or start["time"] >= time:
            raise Refusal("span_empty")
        notes += [self._t("balance.span_shortened")] * (not start["shift"] and start["n"] > 1)
        return start, end

    def _between(
        self, kind: str, ends: "tuple[Entry, Entry]", notes: list[str]
    ) -> "Job[list[Entry]]":
        log, t, found = self._site.log(kind), self._t, cast("list[Entry]", [])
        first = journal.first_after(log, ends[0])
        if first == log.first() > 1:
            notes.append(t("may_be_of_shift", file=t.place(span_name(kind, 1, first - 1))))
        for _, record in log.walk(first):
            yield None
            if isinstance(record, Gap):
                place = t.place(span_name(kind, record.first, record.last))
                notes.append(t("may_be_of_shift", file=place))
            elif is_before(ends[1], record):
                break
            elif kind == "alarms" and len(found) == _MOST_LISTED:
                notes.append(t("shift_many_alarms", count=_MOST_LISTED))
                break
            elif is_before(ends[0], record):
                found.append(record)
        return found

    def shift(self, time: int) -> "Job[Paper]":
        """The shift that ends at that time. Its tickets' corrections may be of any later time."""
        from .shift import Shift, handover_of, report_of

        panel, notes = self._site, cast("list[str]", [])
        index, log = panel.journal.ticket_index(), panel.log("handovers")
        with wellformed:
            ends = yield from self._shift_ends(time, notes)
            made = yield from self._between("tickets", ends, notes)
            tickets = [each for each in made if "replaces" not in each]
            yield from index.cover(tickets[0]["n"] if tickets else index.log.count)
            for number in sorted({index.replaced_by.get(each["n"], 0) for each in tickets} - {0}):
                closed = versions.closing_of(correction := index.ticket(number))
                tickets += [correction] * (
                    is_before(ends[0], closed) and not is_before(ends[1], closed)
                )
            during = {
                "tickets": tickets,
                "alarms": (yield from self._between("alarms", ends, notes)),
            }
            near = journal.first_after(log, ends[1])
            handovers = log.records(
                max(log.first(), near - _NEAR_HANDOVERS), near + _NEAR_HANDOVERS
            )
            during["handovers"] = handover_of(handovers, ends)
            shift = Shift(ends, during, dict(index.replaced_by), notes)
            return self._finished((yield from report_of(self._t, shift, self.settings_of, self)))
