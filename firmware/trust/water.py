"""Holds the water reading against the level."""

from ...calc.fixed import ONE, Fixed

_LEAST_WATER_MM = 100 * ONE
_WIDEST_GAP_MM = 500 * ONE  # a hundredth of the highest level
ON_THE_BOTTOM = 5000  # µm: what a water float that has not lifted may read
FLOAT_LIFT = 80_000  # µm: a water float leaves the bottom at a leap
FLOAT_LANDING = FLOAT_LIFT // 2  # and may settle by so much with no water drawn off


def is_at_level(level_mm: Fixed | None, water_mm: Fixed | None) -> bool:
    """A water float that rides on the product reads the level again."""
    if level_mm is None or water_mm is None or water_mm < _LEAST_WATER_MM:
        return False
    gap_mm = level_mm - water_mm
    return gap_mm <= _WIDEST_GAP_MM and gap_mm <= max(10 * ONE, level_mm // 100)


class WaterFall:
    """Water that is drawn off lowers the level by as much. All is in micrometres.

    `fell_from` is the reading that the water has left while the level stayed, or else 0.
    """

    fell_from = 0
    is_draining = False  # the water and the level have lately been falling together
    _water = _level = 0

    def add(self, water: int, level: int, jump: int) -> None:
        if water >= self.fell_from - jump:
            self.fell_from = 0
        fall, level_fall = self._water - water, self._level - level
        if water and fall > jump // 5:
            self.is_draining = 2 * level_fall > fall
        if fall < 0 or abs(level_fall) > jump:
            self._water, self._level = water, level
            return
        landing = 0 if water > ON_THE_BOTTOM else FLOAT_LIFT if self.is_draining else FLOAT_LANDING
        if fall - max(0, level_fall) - landing > 2 * jump:
            self.fell_from = max(self.fell_from, self._water)

    def confirm(self) -> None:
        self.fell_from = self._water = 0
