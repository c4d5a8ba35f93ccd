"""Whether each limit is being watched. One that is not releases its relay, as its alarm would."""

from ...calc.fixed import ONE, Fixed
from .limits import LEVELS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..measuring.tank import Tank
    from .limits import Excess


_LONGEST_GAP_MS = 120_000
_QUICK_SCANS, _QUICK_MS = 2, 5000  # so short a gap is ridden out at any level


class Kept:
    """When a limit was last seen to be kept, and by how much."""

    def __init__(self, at_ms: int, by: Fixed, rate: int) -> None:
        self.at_ms = self.scanned_ms = at_ms
        self.by = by
        self.rate = rate  # of the level, in µm a second
        self.missed = 0  # scans since that brought no reading


def _least_ms(tank: "Tank", kind: str, kept: Kept) -> float:
    """The least time in which the level could have reached the limit."""
    if kind == "high_switch":  # nothing says how near it the level is
        return 2 * _QUICK_MS
    if kind not in LEVELS or kind == "water":
        return 2 * _LONGEST_GAP_MS
    _, name, sign = LEVELS[kind]
    limit_mm, checks = tank.settings[name] or 0, tank.checks
    least_ms = checks.pace(tank).least_ms(limit_mm + sign * kept.by, limit_mm)
    if sign * kept.rate > 0:  # the real flow may be over the planned one
        least_ms = min(least_ms, -kept.by // (ONE // 1_000_000) // abs(kept.rate))
    return least_ms - checks.life.renewal_ms("level")


class Guard:
    """`unwatched` has a tank's number and an alarm's kind for each limit that cannot be judged."""

    def __init__(self) -> None:
        self.unwatched: set[tuple[int, str]] = set()
        self._kept: dict[tuple[int, str], Kept] = {}

    def was_kept(self, tank: int, kind: str) -> bool:
        return (tank, kind) in self._kept

    def keep_only(self, tanks: list[int]) -> None:
        self.unwatched = {key for key in self.unwatched if key[0] in tanks}
        self._kept = {key: kept for key, kept in self._kept.items() if key[0] in tanks}

    def follow(
        self, tank: "Tank", kind: str, excess: "Excess | None", is_passed: bool, now_ms: int
    ) -> None:
        key = (tank.number, kind)
        self.unwatched.discard(key)
        if excess is None:
            self._kept.pop(key, None)
        elif excess.by is None or excess.blind:
            if not (excess.frame_lost and self._rides_out(tank, kind, now_ms)):
                self._kept.pop(key, None)
                if not (tank.service or excess.is_spare):
                    self.unwatched.add(key)
        elif not is_passed:
            self._kept[key] = Kept(now_ms, excess.by, tank.checks.level.rate)
        elif key in self._kept:  # its delay is running, and no gap may add to that
            self._kept[key].missed, self._kept[key].at_ms = _QUICK_SCANS, -_LONGEST_GAP_MS

    def _rides_out(self, tank: "Tank", kind: str, now_ms: int) -> bool:
        """One lost frame always, and a longer gap while no flow could have reached the limit."""
        kept = self._kept.get((tank.number, kind))
        if not kept:
            return False
        gap_ms, scan_ms = now_ms - kept.at_ms, now_ms - kept.scanned_ms
        kept.missed, kept.scanned_ms = kept.missed + 1, now_ms
        if kept.missed == 1 or kept.missed <= _QUICK_SCANS and gap_ms < _QUICK_MS:
            return True
        return gap_ms <= _LONGEST_GAP_MS and gap_ms + scan_ms < _least_ms(tank, kind, kept)
