"""The alarms that stand: raising, clearing, acknowledgement, and what they ask of the relays."""

from ...calc.cast import cast
from .. import trust
from ..configuration.schema import PANEL_ALARMS, TANK_ALARMS
from .alarm import Alarm
from .limits import excess_of, is_limited
from .relays import Relays

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from ...calc.types import Record
    from ...hal.board import Board
    from ..measuring.tank import Tank
    from ..storage.types import Shape
    from .limits import Excess
    from .types import AlarmEvent, StoredAlarm


_LIMITS = TANK_ALARMS[:6]
_ORDER = ("high_high", "low_low", "software", "crosscheck") + _LIMITS + trust.NAMES
_ORDER += TANK_ALARMS + PANEL_ALARMS
_DOUBT_MS, _DOUBT_CLEARS_MS = 3000, 60_000  # one stray reading is marked, and wakes nobody
_RIDE_OUT_SCANS, _RIDE_OUT_MS = 2, 5000
REMINDER_S = 14 * 86400  # before a due date
_RELAY_SETTINGS = {kind: "relay_" + ("doubt" if kind in trust.NAMES else kind) for kind in _ORDER}
_RANKS = {kind: _ORDER.index(kind) for kind in _ORDER}
_NONE: dict[str, Alarm] = {}
STORED: "Shape" = [{"tank": int, "kind": str, "since": int, "active": bool, "acknowledged": bool}]


class Alarms:
    def __init__(self, board: "Board", record: "Callable[[AlarmEvent], None]") -> None:
        self._clock = board.clock
        self._record = record
        self._relays = Relays(board, record)
        self._alarms: dict[int, dict[str, Alarm]] = {}  # by tank, then by kind
        self._all: list[Alarm] = []
        self._stored: list[StoredAlarm] | None = None  # until an alarm changes
        self._watched: dict[int, object] = {}  # each tank's settings at the last scan
        self._blind: set[tuple[int, str]] = set()  # limits that are set but cannot be watched
        # Limits last seen to be kept: when, and how many scans have brought no reading since.
        self._kept: dict[tuple[int, str], tuple[int, int]] = {}

    def listed(self) -> list[Alarm]:
        """Unacknowledged first, then the more dangerous."""
        shown = [a for a in self._all if a.active or not a.acknowledged]
        ranked = {a.acknowledged << 16 | _RANKS[a.kind] << 8 | a.tank: a for a in shown}
        return [ranked[rank] for rank in sorted(ranked)]

    def any_listed(self, tank: int) -> bool:
        return bool(self.of_tank(tank))

    def of_tank(self, tank: int) -> str:
        """ "new" while any is unacknowledged, "standing" while any is active, or else ""."""
        found = ""
        for alarm in self._alarms.get(tank, _NONE).values():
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

    def _find(self, tank: int, kind: str, present: bool) -> Alarm | None:
        alarm = self._alarms.get(tank, _NONE).get(kind)
        if present and not alarm:
            alarm = self._alarms.setdefault(tank, {})[kind] = Alarm(tank, kind)
            self._all.append(alarm)
        return alarm

    def _turn(self, alarm: Alarm) -> None:
        alarm.active, alarm.changing_ms = not alarm.active, None
        self._stored = None
        if alarm.active:
            alarm.acknowledged, alarm.since = False, self._clock.now()
        event = "raised" if alarm.active else "cleared"
        self._record({"tank": alarm.tank, "alarm": alarm.kind, "event": event})

    def update(self, tank: int, kind: str, present: bool, delay_ms: int = 0) -> None:
        """A condition must last for the delay to raise its alarm, and be gone as long to clear."""
        alarm = self._find(tank, kind, present)
        if alarm and alarm.has_lasted(present, delay_ms, self._clock.uptime_ms()):
            self._turn(alarm)

    def renew(self, tank: int, kind: str) -> None:
        """An alarm that was acknowledged has a new cause."""
        alarm = self._find(tank, kind, False)
        if alarm and alarm.active and alarm.acknowledged:
            alarm.active = False
            self._turn(alarm)

    def _add_up(self, tank: int, kind: str, present: bool, delay_ms: int, clear_ms: int) -> None:
        alarm = self._find(tank, kind, present)
        if alarm and alarm.has_added_up(present, delay_ms, clear_ms, self._clock.uptime_ms()):
            self._turn(alarm)

    def acknowledge(self, who: str) -> None:
        for alarm in self.listed():
            if not alarm.acknowledged:
                alarm.acknowledged, self._stored = True, None
                self._record(
                    {"tank": alarm.tank, "alarm": alarm.kind, "event": "acknowledged", "who": who}
                )

    def keep_only(self, tanks: list[int]) -> None:
        self._alarms = {n: kinds for n, kinds in self._alarms.items() if not n or n in tanks}
        self._all = [alarm for alarm in self._all if alarm.tank in self._alarms]
        self._watched, self._stored = {}, None
        self._blind = {key for key in self._blind if key[0] in tanks}
        self._kept = {key: kept for key, kept in self._kept.items() if key[0] in tanks}

    def stored(self) -> "list[StoredAlarm]":
        """What a restart must not forget. Any other alarm is found again, if it still stands."""
        if self._stored is None:
            self._stored = self._to_store()
        return self._stored

    def _to_store(self) -> "list[StoredAlarm]":
        return [
            {
                "tank": alarm.tank,
                "kind": alarm.kind,
                "since": alarm.since,
                "active": alarm.active and alarm.kind in _LIMITS,
                "acknowledged": alarm.acknowledged,
            }
            for alarm in self.listed()
            if not alarm.acknowledged or alarm.kind in _LIMITS
        ]

    def resume(self, stored: "list[StoredAlarm]") -> None:
        for each in stored:
            if alarm := self._find(each["tank"], each["kind"], each["kind"] in _ORDER):
                alarm.since, alarm.active = each["since"], each["active"]
                alarm.acknowledged = each["acknowledged"]

    def _limit(self, key: tuple[int, str], excess: "Excess | None", delay_ms: int) -> None:
        """While the excess is unknown, the alarm stays as it is."""
        self._blind.discard(key)
        if excess is None:
            self._kept.pop(key, None)
            self.update(key[0], key[1], False, delay_ms)
        elif excess.by is None:
            if not (excess.frame_lost and self._rides_out(key)):
                self._kept.pop(key, None)
                self._blind.add(key)
        else:
            present = excess.by >= (-excess.band if self.is_active(*key) else 0)
            # The delay is for a limit that was seen to be kept, not for one found already passed.
            self._add_up(key[0], key[1], present, delay_ms * (key in self._kept), delay_ms)
            if excess.blind:
                self._kept.pop(key, None)
                self._blind.add(key)
            elif not present:
                self._kept[key] = (self._clock.uptime_ms(), 0)
            elif key in self._kept:
                self._kept[key] = (self._kept[key][0], _RIDE_OUT_SCANS)  # none, while past it

    def _rides_out(self, key: tuple[int, str]) -> bool:
        """One lost frame always, and a second if it follows quickly."""
        if key not in self._kept:
            return False
        kept_ms, missed = self._kept[key]
        self._kept[key] = (kept_ms, missed + 1)
        quickly = self._clock.uptime_ms() - kept_ms < _RIDE_OUT_MS
        return not missed or missed < _RIDE_OUT_SCANS and quickly

    def watch(self, tank: "Tank") -> None:
        """On the live readings, whatever became of the mass or the test mode."""
        number, live, delay_ms = tank.number, tank.live, tank.settings["delay_s"] * 1000
        reset = self._watched.get(number) is not tank.settings  # a limit may have been taken away
        self._watched[number] = tank.settings
        known = self._alarms.get(number, _NONE)
        for kind in _LIMITS:
            excess = None
            if is_limited(tank, kind):
                excess = excess_of(tank, kind, self.is_active(number, kind))
            if excess or reset or kind in known:
                self._limit((number, kind), excess, delay_ms)
        for name in trust.NAMES:
            if name in known or name in live.doubts:
                self._add_up(number, name, name in live.doubts, _DOUBT_MS, _DOUBT_CLEARS_MS)
        code = live.refusal.code if live.refusal else ""
        failed = False
        for name in live.readings:
            if live.readings[name][1] not in ("good", "not_wired"):
                is_dry = (
                    name == "density"
                    and tank.gatherer.densitometer
                    and tank.gatherer.densitometer.is_dry
                )
                failed = failed or not is_dry
        self.update(number, "gauge", failed, delay_ms)
        self.update(number, "crosscheck", code == "crosscheck")
        unexplained = code not in ("", "crosscheck", "software_changed") and not failed
        self.update(number, "no_mass", unexplained, delay_ms)
        self.update(number, "lab_stale", "lab_stale" in live.marks, delay_ms)
        self.update(number, "comparison_due", self._is_due(tank.upkeep.get("comparison_due")))
        self.update(number, "proof_due", self._is_due(tank.upkeep.get("proof_due")))
        self.update(
            number, "overfill_plan", bool(tank.overfill.plan and not tank.overfill.plan.is_kept)
        )

    def _is_due(self, time: int | None) -> bool:
        return bool(time and self._clock.now() > time - REMINDER_S)

    def is_energised(self, relay: int) -> bool:
        return self._relays.is_energised(relay)

    def drive_relays(self, panel: "Record", trusted: bool, unsure: "Iterable[str]" = ()) -> None:
        """A relay drops for its alarms, for a limit that is not watched, and unless `trusted`."""
        causes = {str(panel["relay_" + kind]): (tank, "unwatched") for tank, kind in self._blind}
        for relay in unsure:
            causes[relay] = (0, "unwatched")
        for alarm in self._all:
            if alarm.active:
                causes[cast("str", panel[_RELAY_SETTINGS[alarm.kind]])] = (alarm.tank, alarm.kind)
        self._relays.drive(causes, trusted)
