"""A level that is lower after a power cut: a dispatch nobody opened, or an echo the gauge woke on.

Nothing tells the two apart, so the mass stands. The fall becomes a doubt only once the tank would
be at its high-high level if it was an echo. Levels are in micrometres.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .follower import Follower


_DEEPEST_ECHO = 1_500_000
_COOLING = 100  # the level may shrink by this part of itself


class Outage:
    fall = 0
    rested_at: int | None = None  # before the start, until there is a reading to hold against it

    def follow(self, level: "Follower", jump: int, high_high: int | None) -> None:
        """Call it after each believed reading, while there is a `fall` or a `rested_at`."""
        if self.rested_at is not None:
            fall, self.rested_at = self.rested_at - level.last, None
            if jump + level.last // _COOLING < fall <= _DEEPEST_ECHO and not level.lost:
                self.fall += fall
        if level.lost > 0 and abs(level.lost - self.fall) <= 2 * jump + self.fall // 20:
            level.lost = self.fall = 0  # the gauge has come back
        elif high_high is not None and level.last + self.fall >= high_high:
            level.lost, self.fall = level.lost - self.fall, 0
