"""When things happen: the clock's time, whether it can be believed, and their order regardless."""

from ..storage.ledger import Ledger
from ..storage.segment import HIGHEST

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ...hal.clock import Clock
    from ..storage.types import Entry, Stamp


SLACK_S = 120  # a clock may correct itself by so much
EARLIER_ZONE = "earlier_zone"  # the ledger's note, in minutes east of UTC−12
WESTMOST_MIN = -720


class Timeline:
    """A clock is not trusted while it is unset, nor once it has gone back by itself.

    It is trusted again when somebody sets it, or when it leaps past the last trusted time, as it
    does on reaching a time server.
    """

    def __init__(
        self,
        clock: "Clock",
        ledger: Ledger | None = None,
        zone_min: "Callable[[], int] | None" = None,
    ) -> None:
        self.clock = clock
        self._zone_min = zone_min
        self.ledger = ledger = ledger or Ledger()
        self.order = ledger.noted("order")
        self.steps: list[tuple[int, int]] = []  # from and to, that nobody asked for; to be audited
        self._trusted_s = ledger.noted("trusted_s")
        self._started_s = clock.now() - clock.uptime_ms() // 1000

    def resume(self, newest: "Entry | None") -> None:
        """A log may be ahead of the ledger."""
        order = newest.get("order") if newest else 0
        self.order = max(self.order, order if type(order) is int and order < HIGHEST else 0)

    def is_trusted(self) -> bool:
        now = self.clock.now()
        started_s = now - self.clock.uptime_ms() // 1000
        step_s, self._started_s = started_s - self._started_s, started_s
        if abs(step_s) > SLACK_S and len(self.steps) < 10:
            self.steps.append((now - step_s, now))
        if not self.clock.is_set():
            return False
        behind = now < self._trusted_s - SLACK_S
        if behind or step_s > SLACK_S and self.ledger.noted("behind"):
            self.ledger.note("behind", int(behind))
        if self.ledger.noted("behind"):
            return False
        self._trusted_s = now
        return True

    def confirm(self) -> None:
        """Somebody has just set the clock."""
        self._trusted_s = now = self.clock.now()
        self._started_s = now - self.clock.uptime_ms() // 1000
        self.ledger.note("behind", 0)
        self.ledger.note("trusted_s", now)
        self.ledger.try_to_keep()

    def note_earlier_zone(self, zone_min: int) -> None:
        """Records from before 1.7.0 name no zone. They keep the one that they had until then."""
        if EARLIER_ZONE not in self.ledger.notes:
            self.ledger.note(EARLIER_ZONE, zone_min - WESTMOST_MIN)

    def earlier_zone_min(self) -> int | None:
        noted = self.ledger.notes.get(EARLIER_ZONE)
        return None if noted is None else noted + WESTMOST_MIN

    def stamp(self) -> "Stamp":
        self.order += 1
        stamp: Stamp = {"time": self.clock.now(), "order": self.order}
        if self._zone_min:
            stamp["zone_min"] = self._zone_min()
        if not self.is_trusted():
            stamp["untimed"] = True
        self.ledger.notes.update({"order": self.order, "trusted_s": self._trusted_s})
        return stamp
