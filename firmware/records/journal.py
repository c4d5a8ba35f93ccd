"""The journal of record: tickets, hourly snapshots, alarms and saved calculations."""

from ... import calc
from ...calc.cast import cast
from ...calc.fixed import Fixed
from ..storage.log import Log
from .states import State

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypeVar

    from ...calc.types import Job
    from ...hal.clock import Clock
    from ...hal.files import Files
    from ..storage.types import Entry
    from .types import Snapshot

    E = TypeVar("E", bound=Entry)


# Kind: records in a segment, and records kept.
RETENTION = {
    "tickets": (50, 5000),
    "snapshots": (24, 24 * 90),
    "alarms": (100, 2000),
    "calculations": (5, 100),
}


class Journal:
    def __init__(self, files: "Files", folder: str, clock: "Clock") -> None:
        self._clock = clock
        self.logs = {k: Log(files, f"{folder}/{k}", *sizes) for k, sizes in RETENTION.items()}

    def add(self, kind: str, record: "E") -> "E":
        stamped = dict(record, time=self._clock.now(), calc=calc.VERSION)
        return cast("E", self.logs[kind].append(stamped))

    def last(self, kind: str) -> "Entry | None":
        log = self.logs[kind]
        found = log.before(log.count + 1, 1)
        return found[0] if found else None

    def is_empty(self) -> bool:
        """Alarms aside: a new unit raises some before anyone has touched it."""
        return not any(log.count for kind, log in self.logs.items() if kind != "alarms")

    def trend(self, tank: int, name: str, hours: int) -> "Job[list[Fixed | None]]":
        """One value for each of the last `hours` hours, oldest first; None where there is none."""
        log, this_hour = self.logs["snapshots"], self._clock.now() // 3600
        values: list[Fixed | None] = [None] * hours
        for record in log.records(log.count - hours):
            slot = hours - 1 - (this_hour - record["time"] // 3600)
            for line in cast("Snapshot", record)["states"]:
                if 0 <= slot < hours and line.startswith(f"{tank};"):
                    state = State(line)
                    values[slot] = None if state.quality == "stale" else state.value(name)
            yield
        return values
