"""One alarm, and the two ways in which its condition is timed."""

from .kinds import priority_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .types import Figures, StoredAlarm


_FORGOTTEN_SCANS = 10
_CLEARING_SCANS = 3


class Alarm:
    """It stays on the list until it has both cleared and been acknowledged."""

    figures: "Figures | None" = None  # as they were when it was raised
    is_silenced = False
    is_chattering = False  # it came back soon after it had cleared
    cleared_ms = -(1 << 29)

    def __init__(self, tank: int, kind: str) -> None:
        self.tank = tank  # 0 for the panel itself
        self.kind = kind
        self.priority = priority_of(kind)
        self.active = False
        self.acknowledged = True
        self.since = 0
        self.changing_ms: int | None = None  # when the condition began to differ from `active`
        self._present_ms = self._seen_ms = self._last_present_ms = self._absent_scans = 0

    def stored(self, stays_active: bool) -> "StoredAlarm":
        return {
            "tank": self.tank,
            "kind": self.kind,
            "since": self.since,
            "active": self.active and stays_active,
            "acknowledged": self.acknowledged,
            "figures": self.figures,
        }

    def has_lasted(self, present: bool, delay_ms: int, now_ms: int) -> bool:
        """Whether the condition has differed from `active` for the whole delay."""
        if present == self.active:
            self.changing_ms = None
            return False
        if self.changing_ms is None:
            self.changing_ms = now_ms
        return now_ms - self.changing_ms >= delay_ms

    def has_added_up(self, present: bool, delay_ms: int, clear_ms: int, now_ms: int) -> bool:
        """As `has_lasted`, but a few scans without the condition do not start its delay again."""
        scan_ms, self._seen_ms = now_ms - self._seen_ms, now_ms
        self._absent_scans = 0 if present else self._absent_scans + 1
        if self.active:
            enough = self._absent_scans >= _CLEARING_SCANS or not clear_ms
            return self.has_lasted(present, clear_ms, now_ms) and enough
        if present:
            self._present_ms = 0 if self.changing_ms is None else self._present_ms + scan_ms
            self.changing_ms = self._last_present_ms = now_ms
            return self._present_ms >= delay_ms
        if self._absent_scans >= _FORGOTTEN_SCANS and now_ms - self._last_present_ms >= delay_ms:
            self.changing_ms = None
        return False
