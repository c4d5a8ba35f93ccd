"""The journal: tickets, snapshots, alarms, saved calculations, hand-overs, inventories."""

from ... import calc
from ...calc.cast import cast
from ...calc.fixed import ONE, Fixed
from ..storage.log import Log
from ..storage.shapes import fits, whole
from .backlog import Backlog
from .states import State, is_state
from .timeline import Timeline
from .trends import GAP, HOURS, PLACES, Trends

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypeVar

    from ...calc.types import Job, Record
    from ...hal.clock import Clock
    from ...hal.files import Files
    from ..storage.types import Entry, Stamp
    from .ticket_index import TicketIndex
    from .types import JournalKind, Snapshot

    E = TypeVar("E", bound=Entry)


# Kind: records in a segment, and records kept where there is room.
RETENTION = {
    "tickets": (50, 5000),
    "snapshots": (24, 24 * 90),
    "alarms": (100, 2000),
    "calculations": (5, 100),
    "handovers": (10, 200),
    "inventories": (4, 120),
}
# Kind: the bytes of its shortest record, and how many may wait for room.
_SIZES: "dict[JournalKind, tuple[int, int]]" = {
    "tickets": (450, 100),
    "snapshots": (140, 48),
    "alarms": (110, 200),
    "calculations": (200, 1),
    "handovers": (300, 1),
    "inventories": (500, 1),
}


class Journal:
    def __init__(
        self, files: "Files", folder: str, clock: "Clock", timeline: Timeline | None = None
    ) -> None:
        self._timeline = timeline = timeline or Timeline(clock)
        self.identities: dict[str, str] = {}  # of the tanks that now have each number
        self.logs: dict[JournalKind, Log] = {}
        self.backlogs: dict[JournalKind, Backlog] = {}
        for kind, (least_bytes, most) in _SIZES.items():
            log = Log(files, f"{folder}/{kind}", *RETENTION[kind], timeline.ledger, least_bytes)
            self.logs[kind], self.backlogs[kind] = log, Backlog(log, timeline.ledger.findings, most)
            timeline.resume(log.newest)
        self.trends = Trends(files, self.logs["snapshots"], timeline.ledger)
        self.logs["snapshots"].on_append = self.trends.add
        self._ticket_index: TicketIndex | None = None

    def ticket_index(self) -> "TicketIndex":
        from .ticket_index import TicketIndex  # no start has to wait for it

        self._ticket_index = self._ticket_index or TicketIndex(self.logs["tickets"])
        return self._ticket_index

    def _stamped(self, record: "Record") -> "Record":
        """A corrected ticket names the rules of the one that it corrects."""
        version = record["calc"] if "replaces" in record else calc.VERSION
        return dict(record, calc=version, **self._timeline.stamp())

    def add(self, kind: "JournalKind", record: "E") -> "E":
        """Store it now, or raise OSError."""
        self.backlogs[kind].write()
        return cast("E", self.logs[kind].append(self._stamped(record)))

    def post(self, kind: "JournalKind", record: "Entry") -> None:
        """Stamp it now, and leave it in the backlog to be stored."""
        self.backlogs[kind].add(self._stamped(record))

    def last(self, kind: "JournalKind") -> "Entry | None":
        return self.logs[kind].newest

    def is_empty(self) -> bool:
        """Alarms aside: a new unit raises some before anyone has touched it."""
        return not any(
            self.logs[kind].count or self.backlogs[kind].waiting
            for kind in _SIZES
            if kind != "alarms"
        )

    def trend_counts(self, tank: int, name: str, hours: int) -> "Job[list[int]]":
        """As `trend`, but in small integers: see `trends.PLACES` and `trends.GAP`."""
        timeline = self._timeline
        now: Stamp = {"time": timeline.clock.now(), "untimed": not timeline.is_trusted()}
        return self.trends.counts(tank, self.identities.get(str(tank), ""), name, hours, now)

    def trend(self, tank: int, name: str, hours: int) -> "Job[list[Fixed | None]]":
        """One value for each of the last `hours` hours, oldest first; None where there is none."""
        if name not in PLACES or hours > HOURS:
            return (yield from self._trend_by_parsing(tank, name, hours))
        unit: Fixed = ONE // 10 ** PLACES[name]
        counts = yield from self.trend_counts(tank, name, hours)
        return [None if count == GAP else count * unit for count in counts]

    def _trend_by_parsing(self, tank: int, name: str, hours: int) -> "Job[list[Fixed | None]]":
        log, this_hour = self.logs["snapshots"], self._timeline.clock.now() // 3600
        untimed, identity = not self._timeline.is_trusted(), self.identities.get(str(tank), "")
        values: list[Fixed | None] = [None] * hours
        for record in log.records(log.count - hours):
            if not fits(record, {"time": whole, "states": [is_state]}):
                continue
            slot = hours - 1 - (this_hour - record["time"] // 3600)
            own = [s for s in cast("Snapshot", record)["states"] if s.startswith(f"{tank};")]
            state = State(own[0]) if own else None
            if not (state or identity):  # what came before is of an earlier tank of that number
                values = [None] * hours
            elif state and state.identity == identity and 0 <= slot < hours:
                if record.get("untimed", False) == untimed:
                    values[slot] = None if state.quality == "stale" else state.value(name)
            yield None
        return values
