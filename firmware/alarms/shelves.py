"""Alarms that a named person has put aside for a time. They drive their relays as before."""

from ...calc.refusal import Refusal
from ..storage.memo import Memo
from ..storage.shapes import whole
from . import suspension

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts
    from ...hal.board import Board
    from ..access import Access
    from ..records.history import History
    from ..storage.types import Shape
    from .alarm import Alarm
    from .register import Alarms
    from .types import Shelf


FIELDS = suspension.fields("8", "168")
_SHAPE: "Shape" = [
    {"tank": int, "kind": str, "person": str, "reason": str, "since": whole, "until": whole}
]
_CLOCK_SLACK_S = 300


class Shelves:
    def __init__(
        self, board: "Board", alarms: "Alarms", access: "Access", history: "History"
    ) -> None:
        self._clock = board.clock
        self._alarms = alarms
        self._access = access
        self._history = history
        self._memo = Memo(board.files, "shelves", history.health, _SHAPE)
        self._put(self._memo.data or [])

    def _put(self, shelves: "list[Shelf]") -> None:
        self.all = shelves
        self._alarms.set_shelved([(shelf["tank"], shelf["kind"]) for shelf in shelves])

    def _others(self, tank: int, kind: str) -> "list[Shelf]":
        return [shelf for shelf in self.all if (shelf["tank"], shelf["kind"]) != (tank, kind)]

    def shelve(self, alarm: "Alarm", texts: "Texts") -> None:
        """`texts` are those of `FIELDS`."""
        who, now = self._access.require("operator"), self._clock.now()
        person, reason, until = suspension.terms(FIELDS, texts, who, self._history.timeline, now)
        said = (("shelved", alarm.kind), ("person", person), ("reason", reason), ("until", until))
        changes = [[f"alarm/{alarm.tank}", name, None, value] for name, value in said]
        self._history.record(who, "alarm_shelved", changes)
        shelf: Shelf = {
            "tank": alarm.tank,
            "kind": alarm.kind,
            "person": person,
            "reason": reason,
            "since": now,
            "until": until,
        }
        self._alarms.acknowledge(who, [alarm])
        self._put(self._others(alarm.tank, alarm.kind) + [shelf])
        self._memo.keep(self.all)

    def unshelve(self, shelf: "Shelf") -> None:
        self._end(shelf, self._access.require("operator"))

    def _end(self, shelf: "Shelf", who: str) -> None:
        """The alarm comes back even if that cannot be recorded."""
        self._put(self._others(shelf["tank"], shelf["kind"]))
        self._memo.keep(self.all)
        changes = [[f"alarm/{shelf['tank']}", "shelved", shelf["kind"], None]]
        self._history.record(who, "alarm_unshelved", changes)

    def expire(self, tanks: list[int]) -> None:
        """After each scan. A shelf also ends with its tank, and if the clock is put back."""
        for shelf in self.all:
            is_due = not shelf["since"] - _CLOCK_SLACK_S <= self._clock.now() < shelf["until"]
            if is_due or shelf["tank"] and shelf["tank"] not in tanks:
                try:
                    self._end(shelf, "system")
                except Refusal:
                    pass  # storage has raised its alarm
        self._memo.keep(self.all)
