"""The alarms that stand: raising, clearing, acknowledgement, and what they ask of the relays."""

from .. import trust
from . import kinds
from .alarm import Alarm
from .conditions import REMINDER_S, TankConditions
from .lines import Line, cause_of, lines_of
from .relays import Relays
from .routing import Routing, horn_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from ...calc.types import Record
    from ...hal.board import Board
    from ...hal.modbus.relays import RelayModule
    from ..measuring.tank import Tank
    from ..storage.types import Shape
    from .types import AlarmEvent, Figures, StoredAlarm


__all__ = ["REMINDER_S", "STORED", "Alarms"]

_RANKS = {kind: kinds.ORDER.index(kind) for kind in kinds.ORDER}
_NONE: dict[str, Alarm] = {}
_CHATTER_MS = 600_000  # an alarm that comes back so soon is held for longer
STORED: "Shape" = [
    {
        "tank": int,
        "kind": str,
        "since": int,
        "active": bool,
        "acknowledged": bool,
        "figures?": (str, str, str),
    }
]


class Alarms:
    """`describe` gives the figures of a tank's alarm as it is raised.

    `shelved` has a tank's number and a kind for each alarm that is to trouble nobody. Like
    acknowledgement and silence, that has no part in what the alarms ask of the relays.
    """

    def __init__(
        self,
        board: "Board",
        record: "Callable[[AlarmEvent], None]",
        describe: "Callable[[int, str], Figures | None] | None" = None,
    ) -> None:
        self._clock = board.clock
        self._record = record
        self._describe = describe
        self.relays = Relays(board, record)
        self.routing = Routing()
        self.shelved: list[tuple[int, str]] = []
        self._conditions = TankConditions(self, board.clock)
        self._alarms: dict[int, dict[str, Alarm]] = {}  # by tank, then by kind
        self._all: list[Alarm] = []
        self._stored: list[StoredAlarm] | None = None  # these two, until an alarm changes
        self._lines: list[Line] | None = None

    def listed(self) -> list[Alarm]:
        """Unacknowledged first, then the more urgent."""
        shown = [a for a in self._all if a.active or not a.acknowledged]
        ranked = {a.acknowledged << 16 | _RANKS[a.kind] << 8 | a.tank: a for a in shown}
        return [ranked[rank] for rank in sorted(ranked)]

    def _unshelved(self) -> list[Alarm]:
        return [alarm for alarm in self.listed() if (alarm.tank, alarm.kind) not in self.shelved]

    def lines(self) -> list[Line]:
        if self._lines is None:
            self._lines = lines_of(self._unshelved())
        return self._lines

    def known(self, tank: int) -> dict[str, Alarm]:
        """Each of a tank's alarms whose condition has ever been seen, by kind."""
        return self._alarms.get(tank, _NONE)

    def any_listed(self, tank: int) -> bool:
        return bool(self.of_tank(tank))

    def of_tank(self, tank: int) -> str:
        """ "new" while any is unacknowledged, "standing" while any is active, or else ""."""
        found = ""
        for alarm in self.known(tank).values():
            if not alarm.acknowledged:
                return "new"
            found = "standing" if alarm.active else found
        return found

    def is_active(self, tank: int, kind: str) -> bool:
        """The kind "doubt" stands for any of them."""
        if kind == "doubt":
            return any(self.is_active(tank, name) for name in trust.NAMES)
        alarm = self._alarms.get(tank, _NONE).get(kind)
        return alarm is not None and alarm.active

    def is_unwatched(self, tank: int, kind: str) -> bool:
        return (tank, kind) in self._conditions.guard.unwatched

    def _find(self, tank: int, kind: str, present: bool) -> Alarm | None:
        alarm = self._alarms.get(tank, _NONE).get(kind)
        if present and not alarm:
            alarm = self._alarms.setdefault(tank, {})[kind] = Alarm(tank, kind)
            self._all.append(alarm)
        return alarm

    def _turn(self, alarm: Alarm) -> None:
        alarm.active, alarm.changing_ms = not alarm.active, None
        self._stored = self._lines = None
        event: AlarmEvent = {"tank": alarm.tank, "alarm": alarm.kind, "event": "cleared"}
        if alarm.active:
            self._raise(alarm)
            event["event"] = "raised"
            if alarm.figures:
                event["figures"] = alarm.figures
        else:
            alarm.cleared_ms = self._clock.uptime_ms()
        self._record(event)

    def _raise(self, alarm: Alarm) -> None:
        """An alarm that follows from one that the operator knows of asks for nothing more."""
        now_ms, cause = self._clock.uptime_ms(), cause_of(alarm, self._unshelved())
        alarm.is_chattering = now_ms - alarm.cleared_ms < _CHATTER_MS
        alarm.since = self._clock.now()
        alarm.acknowledged = (alarm.tank, alarm.kind) in self.shelved or bool(
            cause and cause.acknowledged
        )
        alarm.is_silenced = bool(cause)
        if self._describe and alarm.tank:
            alarm.figures = self._describe(alarm.tank, alarm.kind)

    def update(self, tank: int, kind: str, present: bool, delay_ms: int = 0) -> None:
        """A condition must last for the delay to raise its alarm, and be gone as long to clear."""
        if present or tank in self._alarms:
            alarm = self._find(tank, kind, present)
            if alarm and alarm.has_lasted(present, delay_ms, self._clock.uptime_ms()):
                self._turn(alarm)

    def add_up(self, tank: int, kind: str, present: bool, delay_ms: int, clear_ms: int) -> None:
        """As `update`, but a few scans without the condition do not start its delay again."""
        alarm = self._find(tank, kind, present)
        if alarm and alarm.has_added_up(present, delay_ms, clear_ms, self._clock.uptime_ms()):
            self._turn(alarm)

    def renew(self, tank: int, kind: str) -> None:
        """An alarm that was acknowledged has a new cause, or has come off the shelf."""
        alarm = self._find(tank, kind, False)
        if alarm and alarm.active and alarm.acknowledged:
            alarm.active = False
            self._turn(alarm)

    def acknowledge(self, who: str, alarms: "Iterable[Alarm] | None" = None) -> None:
        """These alarms, or else all."""
        for alarm in self.listed() if alarms is None else alarms:
            if not alarm.acknowledged:
                alarm.acknowledged, self._stored, self._lines = True, None, None
                self._record(
                    {"tank": alarm.tank, "alarm": alarm.kind, "event": "acknowledged", "who": who}
                )

    def set_shelved(self, shelved: list[tuple[int, str]]) -> None:
        before, self.shelved, self._lines = self.shelved, shelved, None
        for key in before:
            if key not in shelved:
                self.renew(*key)

    def is_sounding(self) -> bool:
        """Whether an alarm calls for the horn. A routine one never does."""
        for alarm in self._all:
            if alarm.priority < kinds.ROUTINE and not (alarm.acknowledged or alarm.is_silenced):
                return True
        return False

    def silence(self) -> None:
        """Until the next alarm. It acknowledges nothing, so it needs no PIN."""
        for alarm in self._all:
            alarm.is_silenced = True

    def configure(
        self, tanks: "list[Tank]", panel: "Record", modules: "dict[str, RelayModule]"
    ) -> None:
        """After a change of settings."""
        self.keep_only([tank.number for tank in tanks])
        self.routing = Routing(tanks)
        self.relays.configure(modules, self.routing.in_use(), horn_of(panel))

    def keep_only(self, tanks: list[int]) -> None:
        self._alarms = {n: found for n, found in self._alarms.items() if not n or n in tanks}
        self._all = [alarm for alarm in self._all if alarm.tank in self._alarms]
        self._stored = self._lines = None
        self._conditions.keep_only(tanks)

    def stored(self) -> "list[StoredAlarm]":
        """What a restart must not forget. Any other alarm is found again, if it still stands."""
        if self._stored is None:
            kept = [a for a in self.listed() if not a.acknowledged or a.kind in kinds.LIMITS]
            self._stored = [alarm.stored(alarm.kind in kinds.LIMITS) for alarm in kept]
        return self._stored

    def resume(self, stored: "list[StoredAlarm]") -> None:
        for each in stored:
            if alarm := self._find(each["tank"], each["kind"], each["kind"] in _RANKS):
                alarm.since, alarm.active = each["since"], each["active"]
                alarm.acknowledged, alarm.figures = each["acknowledged"], each.get("figures")

    def watch(self, tank: "Tank") -> None:
        self._conditions.watch(tank)

    def is_energised(self, relay: int | str) -> bool:
        return self.relays.is_energised(relay)

    def drive_relays(
        self, panel: "Record", trusted: bool, unsure: "Iterable[str]" = (), horn: bool = False
    ) -> None:
        """A relay drops for its alarms, for a limit that is not watched, and unless `trusted`."""
        routing = self.routing
        causes = {relay: (tank, "out_of_service") for relay, tank in routing.idle.items()}
        if routing.all_out:
            causes[str(panel["relay_high_high"])] = (routing.all_out, "out_of_service")
        for tank, kind in self._conditions.guard.unwatched:
            for relay in routing.relays_of(panel, tank, kind):
                causes[relay] = (tank, "unwatched")
        for relay in unsure:
            causes[relay] = (0, "unwatched")
        for alarm in self._all:
            for relay in routing.relays_of(panel, alarm.tank, alarm.kind) if alarm.active else ():
                causes[relay] = (alarm.tank, alarm.kind)
        self.relays.drive(causes, trusted, horn and self.is_sounding())
