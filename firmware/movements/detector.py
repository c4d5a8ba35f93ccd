"""Tells product that moves from product that warms, and from a level that only trembles.

The tank is held against where it stood minutes, hours and a day ago, so a slow loss is found as
surely as a fast one, only later. Everything here is in millimetres of level, in floats.
"""

from ...calc.fixed import Fixed, to_float

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..measuring.measurement import Measurement


QUIET_MS = 600_000  # the least rest that ends a movement
_LONGEST_QUIET_MS = 12 * 3_600_000
# How often each place to compare with is renewed, and the share of the column that unseen
# changes of temperature may move the mass by in that time.
_SPANS = ((QUIET_MS, 0.0003), (2 * 3_600_000, 0.001), (24 * 3_600_000, 0.001))
_UNSURE_EXPANSION = 0.3
_BETA_PERC = 0.0009  # for a tank that has no mass
_SURE_MS = 300_000  # longer than half a seiche
_SURE_SCANS = 3
_PLAIN = 10  # times the threshold: so much needs no waiting
_TURN = 4  # times the threshold, against the direction


class Place:
    """Where a tank stood. `state` is the journal's line for it, if it may start a ticket."""

    def __init__(self, level_mm: float, temp_c: float | None, gross_kg: Fixed | None) -> None:
        self.level_mm = level_mm
        self.temp_c = temp_c
        self.gross_kg = gross_kg
        self.kg_per_mm = self.column_mm = 0.0
        self.time = 0
        self.state = ""
        self.before_start = False  # of the panel
        self.measurement: Measurement | None = None

    def moved_from(self, then: "Place") -> float:
        """What both the level and the mass show, less what a change of temperature may hide."""
        by_level = self.level_mm - then.level_mm
        if self.gross_kg is not None and then.gross_kg is not None and self.kg_per_mm:
            by_mass = to_float(self.gross_kg - then.gross_kg) / self.kg_per_mm
        elif self.temp_c is not None and then.temp_c is not None:
            by_mass = by_level - _BETA_PERC * self.column_mm * (self.temp_c - then.temp_c)
        else:
            return by_level
        if (by_level > 0) != (by_mass > 0):
            return 0.0
        least = min(abs(by_level), abs(by_mass))
        expansion = min(abs(by_level - by_mass), self._expansion(then))
        least = max(0.0, least - _UNSURE_EXPANSION * expansion)
        return least if by_level > 0 else -least

    def _expansion(self, then: "Place") -> float:
        if self.temp_c is None or then.temp_c is None:
            return 0.0
        return 1.5 * _BETA_PERC * self.column_mm * abs(self.temp_c - then.temp_c)


class Detector:
    """`direction` is 1 or −1 while product moves; `start` and `furthest` are then its two ends."""

    def __init__(self) -> None:
        self.direction = 0
        self.start: Place | None = None
        self.furthest: Place | None = None
        self.stepped_ms = 0  # when it last moved on by a threshold
        self._spans: list[tuple[Place, Place, int]] = []  # the older, the newer, and when renewed
        self._mark: Place | None = None
        self._halfway_ms = 0
        self._quiet_ms = QUIET_MS
        self._beyond: tuple[int, int, int] | None = None  # the sign, since when, and how many scans

    def rest(self, place: Place | None, now_ms: int) -> None:
        """Start afresh from a place, or else from the next one seen."""
        self.direction, self.start, self.furthest, self._mark = 0, None, None, None
        self._spans = [(place, place, now_ms) for _ in _SPANS] if place else []
        self._beyond, self._halfway_ms = None, now_ms

    def resting_place(self) -> Place | None:
        """The newest place known to be from before any movement."""
        return self._spans[0][0] if self._spans else None

    def newest_place(self) -> Place | None:
        return self._spans[0][1] if self._spans else None

    repeat = lambda self, now_ms: False  # noqa: E731  # a released name: call `follow`

    def follow(self, now: Place, threshold_mm: float, now_ms: int) -> bool:
        """Returns True when the tank has proved to be at rest."""
        if self._mark and self.furthest:
            return self._follow_movement(now, self._mark, self.furthest, threshold_mm, now_ms)
        if not self._spans:
            self.rest(now, now_ms)
            return False
        most, start = self._displacement(now, threshold_mm)
        if abs(most) < 0.5:
            self._halfway_ms = now_ms
        if self._sure(most, now_ms):
            self.direction, self.start, self.furthest = 1 if most > 0 else -1, start, now
            self._step(now, now_ms)
            return False
        newest, renewed_ms = self._spans[0][1:]
        if self._beyond:
            return False
        if newest.gross_kg is None and now.gross_kg is not None:  # at last, one for a ticket
            self.rest(now, now_ms)
            return False
        if now_ms - renewed_ms < QUIET_MS or now.gross_kg is None and newest.gross_kg is not None:
            return False
        newest.before_start = False
        for index, (period_ms, _) in enumerate(_SPANS):
            if now_ms - self._spans[index][2] >= period_ms:
                self._spans[index] = (self._spans[index][1], now, now_ms)
        return True

    def _displacement(self, now: Place, threshold_mm: float) -> tuple[float, Place]:
        """By how many thresholds the tank has moved, and from where."""
        most, start = 0.0, now
        for (older, newer, _), (_, share) in zip(self._spans, _SPANS):
            moved = now.moved_from(older) / (threshold_mm + share * now.column_mm)
            if abs(moved) > abs(most) + 0.25 * (abs(most) >= 1):  # the nearer, unless it shows less
                still = abs(newer.moved_from(older)) < threshold_mm / 10
                most, start = moved, newer if still else older
        return most, start

    def unconfirmed_start(self, now: Place, threshold_mm: float) -> Place | None:
        """Where a movement began that only lacks the time to be sure of.

        Waves do not last through a power cut, so after one a single threshold is enough.
        """
        if self.start:
            return self.start
        most, start = self._displacement(now, threshold_mm)
        return start if abs(most) >= (1 if start.before_start else _TURN) else None

    def _sure(self, thresholds: float, now_ms: int) -> bool:
        """Beyond the threshold one way, for longer than a wave or a stray reading would be."""
        if abs(thresholds) < 1:
            self._beyond = None
            return False
        sign = 1 if thresholds > 0 else -1
        same = self._beyond if self._beyond and self._beyond[0] == sign else (sign, now_ms, 0)
        self._beyond = (sign, same[1], same[2] + 1)
        lasted = now_ms - same[1] >= _SURE_MS and same[2] + 1 >= _SURE_SCANS
        return lasted or abs(thresholds) >= _PLAIN or now_ms - same[1] >= QUIET_MS

    def _step(self, now: Place, now_ms: int) -> None:
        """The slower the movement, the longer the rest that shows it to be over."""
        slow_ms = 6 * (now_ms - self._halfway_ms)
        self._quiet_ms = max(QUIET_MS, min(_LONGEST_QUIET_MS, slow_ms))
        self._mark, self.stepped_ms, self._halfway_ms = now, now_ms, now_ms
        self._beyond = None

    def _follow_movement(
        self, now: Place, mark: Place, furthest: Place, threshold_mm: float, now_ms: int
    ) -> bool:
        threshold_mm += _SPANS[0][1] * now.column_mm
        onward = self.direction * now.moved_from(mark) / threshold_mm
        if self.direction * (now.level_mm - furthest.level_mm) >= 0:
            self.furthest = furthest = now
        if onward < 0.5:
            self._halfway_ms = now_ms
        if onward >= 1:
            self._step(now, now_ms)
            if onward >= 2:
                self._quiet_ms = QUIET_MS
            return False
        back = min(0.0, self.direction * now.moved_from(furthest)) / (_TURN * threshold_mm)
        if self._sure(back, now_ms):
            self.direction, self.start, self.furthest = -self.direction, furthest, now
            self._step(now, now_ms)
            return False
        if now_ms - self.stepped_ms >= self._quiet_ms and not self._beyond:
            self.rest(now, now_ms)
            return True
        return False
