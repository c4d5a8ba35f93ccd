"""The hourly record of every tank."""

from ...calc.cast import cast
from ...calc.jobs import finish

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job
    from ..configuration.settings import Settings
    from ..measuring.grader import Grader
    from ..measuring.scanner import Scanner
    from ..movements.transfers import Transfers
    from .history import History
    from .site_time import SiteTime
    from .types import Running, Snapshot


class Snapshots:
    def __init__(
        self,
        time: "SiteTime",
        settings: "Settings",
        scanner: "Scanner",
        grader: "Grader",
        history: "History",
        transfers: "Transfers",
    ) -> None:
        self._transfers = transfers
        self._time = time
        self._settings = settings
        self._scanner = scanner
        self._grader = grader
        self._history = history
        self.resume()

    def resume(self) -> None:
        """Go on from the journal's last one."""
        last = self._history.journal.last("snapshots")
        time = last.get("time") if last and not last.get("untimed") else None
        self._hour = time // 3600 if isinstance(time, int) else None

    def take(self) -> None:
        finish(self.taking())

    def taking(self) -> "Job[None]":
        """Once in each hour of the clock, right or wrong. A shift's first hour is marked."""
        clock, options, history = self._time.clock, self._settings.options, self._history
        now = clock.now()
        if now // 3600 == self._hour or not self._scanner.tanks or self._scanner.is_starting():
            return
        hours = self._time.local(now) // 3600 - options["shift_start_h"]
        snapshot = yield from self._making()
        snapshot["shift"] = hours % int(options["shift_length"]) == 0
        history.journal.post("snapshots", snapshot)
        self._hour = now // 3600

    def of_now(self) -> "Snapshot":
        return finish(self._making())

    def _making(self) -> "Job[Snapshot]":
        """With the open transfers, so that a balance can end in the middle of one.

        Those are taken after the last pause, since an operator may close one during any.
        """
        snapshot: Snapshot = {"states": [], "shift": False}
        for tank in self._scanner.in_order():
            snapshot["states"].append(self._history.state_of(tank, self._grader.quality(tank.live)))
            yield None
        for tank in self._scanner.in_order():
            if opened := self._transfers.current(tank.number):
                kind = "internal" if "other" in opened else opened["kind"]
                running = cast("Running", [kind, opened["opened"], opened["state"]])
                snapshot.setdefault("transfers", {})[str(tank.number)] = running
        return snapshot
