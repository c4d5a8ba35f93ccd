"""The highest high-high level that leaves room for a receipt to be stopped."""

from ...calc.calibration import slope_m3_per_mm
from ...calc.fixed import ONE, Fixed, mul, require, to_text
from ...calc.refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from ...calc.calibration import Table
    from ..measuring.tank import Tank


_LEAST_GAP_MM, _LEAST_MIN = 75 * ONE, 5 * ONE
_GRAIN_MM = ONE // 10


def needed_m3(inflow_m3h: Fixed, response_min: Fixed, delay_s: int = 0) -> Fixed:
    """Nobody can respond until the alarm's own delay is over."""
    return mul(inflow_m3h, 60 * max(response_min, _LEAST_MIN) + delay_s * ONE) // 3600


def highest_high_high_mm(
    table: "Table", critical_mm: Fixed, inflow_m3h: Fixed, response_min: Fixed, delay_s: int = 0
) -> Fixed:
    """Rounded down to 0.1 mm."""
    require("critical_high_mm", critical_mm, table.bottom_mm, table.top_mm)
    needed = needed_m3(inflow_m3h, response_min, delay_s)
    most_m3 = table.volume_m3(critical_mm) - needed
    low, high = -(-table.bottom_mm // _GRAIN_MM), (critical_mm - _LEAST_GAP_MM) // _GRAIN_MM
    if high < low or table.volume_m3(low * _GRAIN_MM) > most_m3:
        raise Refusal("no_high_high", volume=to_text(needed, 3))
    while low < high:
        middle = (low + high + 1) // 2
        if table.volume_m3(middle * _GRAIN_MM) <= most_m3:
            low = middle
        else:
            high = middle - 1
    return low * _GRAIN_MM


class OverfillPlan:
    """A tank's plan has either `highest_mm`, or in `refusal` the reason why there is none."""

    def __init__(self, tank: "Tank") -> None:
        limits, self._tank = tank.settings, tank
        self.highest_mm: Fixed | None = None
        self.refusal: Refusal | None = None
        try:
            if not tank.table:
                raise Refusal("no_calibration")
            self.highest_mm = highest_high_high_mm(
                tank.table,
                limits["critical_high_mm"] or 0,
                limits["inflow_m3h"] or 0,
                limits["response_min"] or 0,
                limits["delay_s"],
            )
        except Refusal as refusal:
            self.refusal = refusal
        set_mm = limits["high_high_mm"]
        self.is_kept = set_mm is not None and set_mm <= (self.highest_mm or -1)

    def is_outrun(self, level_rate_mmh: Fixed) -> bool:
        """Whether the tank fills faster than the plan allows for."""
        tank = self._tank
        level_mm, table = tank.live.given.get("level_mm"), tank.table
        if not table or level_mm is None or not table.bottom_mm <= level_mm <= table.top_mm:
            return False
        inflow_m3h = slope_m3_per_mm(table.segment(level_mm)) * level_rate_mmh
        return inflow_m3h > (tank.settings["inflow_m3h"] or 0)


def make_plans(tanks: "Iterable[Tank]") -> None:
    """Give a plan to each tank that has a critical level and no plan yet."""
    for tank in tanks:
        if tank.settings["critical_high_mm"] is not None and not tank.overfill.plan:
            tank.overfill.plan = OverfillPlan(tank)


Plan = OverfillPlan  # a released name
