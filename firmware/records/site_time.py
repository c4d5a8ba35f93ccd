"""The site's time: its zone, and the setting of the clock."""

from ...calc.fixed import ONE
from ...calc.refusal import Refusal
from .timeline import SLACK_S

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.clock import Clock
    from ..access import Access
    from ..configuration.settings import Settings
    from .history import History


class SiteTime:
    def __init__(
        self, clock: "Clock", settings: "Settings", access: "Access", history: "History"
    ) -> None:
        self.clock = clock
        self._settings = settings
        self._access = access
        self._history = history

    def local(self, unix: int) -> int:
        return unix + self._settings.options["utc_offset_h"] * 3600 // ONE

    def of_earlier_record(self, unix: int) -> int:
        """The local time of a record that does not name its zone."""
        zone_min = self._history.timeline.earlier_zone_min()
        return self.local(unix) if zone_min is None else unix + 60 * zone_min

    def set(self, unix: int) -> None:
        who = self._access.require("installer")
        self._history.record(who, "clock_set", [["clock", "time", self.clock.now(), unix]])
        try:
            self.clock.set(unix)
        except OSError:
            if abs(unix - self.clock.now()) > SLACK_S:  # or else it is confirmed as it stands
                self._history.audit.note("clock_not_set", [])
                raise Refusal("clock_failed")
        self._history.timeline.confirm()
