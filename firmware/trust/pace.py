"""How fast the level of one tank can move, by its volume and its pump."""

from math import sqrt

from ...calc.calibration import slope_m3_per_mm
from ...calc.fixed import ONE, Fixed, to_float

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.calibration import Table
    from ..configuration.types import TankSettings


_MILLI = ONE // 1000
_DEFAULT_FASTEST_MMS = 20 * ONE
_PUMP_MARGIN = 1.25
_M3H_PER_ROOT_M3 = 90  # 285 m³/h for a tank of 10 m³, and 2 850 m³/h for one of 1 000 m³
_LEAST_MMS = 3
_USUAL_SHARE = 6  # a usual pump gives this part of a greatest flow that is only guessed
_BAND = 50_000  # µm: the surface is looked up again when the level has moved so far


def _greatest_flow_m3h(settings: "TankSettings", capacity_m3: float, m3_per_mm: float) -> float:
    """What the installer has said, or else more than any usual pump on such a tank gives."""
    if settings["pump_m3h"]:
        return _PUMP_MARGIN * to_float(settings["pump_m3h"])
    if settings["fastest_mms"] != _DEFAULT_FASTEST_MMS:
        return 3600 * m3_per_mm * to_float(settings["fastest_mms"])
    usual_m3h = max(_M3H_PER_ROOT_M3 * sqrt(capacity_m3), 3600 * m3_per_mm * _LEAST_MMS)
    return max(usual_m3h, 2 * to_float(settings["inflow_m3h"] or 0))


class Pace:
    """A tank that has no table yet goes by `fastest_mms` alone."""

    def __init__(self, settings: "TankSettings", table: "Table | None") -> None:
        self.settings = settings
        self.table = table
        self._speed = settings["fastest_mms"] // _MILLI
        self._speed_at: int | None = None
        self.mean_m3_per_mm = 1.0
        if table:
            capacity_m3 = to_float(table.volume_m3(table.top_mm))
            self.mean_m3_per_mm = max(1e-6, capacity_m3 / to_float(table.top_mm - table.bottom_mm))
            self.flow_m3h = _greatest_flow_m3h(settings, capacity_m3, self.mean_m3_per_mm)
        else:
            self.flow_m3h = 3600 * to_float(settings["fastest_mms"])

    def m3_per_mm(self, level_mm: Fixed) -> float:
        """The surface at a level. Where a tank narrows to nothing, a tenth of the mean."""
        table = self.table
        if not table:
            return self.mean_m3_per_mm
        segment = table.segment(max(table.bottom_mm, min(table.top_mm, level_mm)))
        return max(slope_m3_per_mm(segment), self.mean_m3_per_mm / 10)

    def volume_m3(self, level_mm: Fixed) -> float:
        table = self.table
        if not table:
            return to_float(level_mm)
        inside_mm = max(table.bottom_mm, min(table.top_mm, level_mm))
        beyond_m3 = to_float(level_mm - inside_mm) * self.mean_m3_per_mm
        return to_float(table.volume_m3(inside_mm)) + beyond_m3

    def speed(self, level: int) -> int:
        """The most that a level moves in a second. Both are in micrometres."""
        if self._speed_at is None or abs(level - self._speed_at) > _BAND:
            surface = min([self.m3_per_mm((level + way * _BAND) * _MILLI) for way in (-2, 2)])
            self._speed, self._speed_at = int(self.flow_m3h / 3.6 / surface), level
        return self._speed

    def least_ms(self, from_mm: Fixed, to_mm: Fixed) -> float:
        """The least time in which the level could get from one height to another."""
        flow_m3h = self.flow_m3h
        if self.table and to_mm > from_mm and self.settings["inflow_m3h"]:
            flow_m3h = to_float(self.settings["inflow_m3h"])
        return 3_600_000 * abs(self.volume_m3(to_mm) - self.volume_m3(from_mm)) / flow_m3h

    def usual_ms(self, from_mm: Fixed, to_mm: Fixed) -> float:
        """The time that this tank's pump takes, or a usual one if the installer has not said."""
        settings = self.settings
        is_stated = settings["pump_m3h"] or settings["inflow_m3h"]
        is_guessed = not is_stated and settings["fastest_mms"] == _DEFAULT_FASTEST_MMS
        return self.least_ms(from_mm, to_mm) * (_USUAL_SHARE if is_guessed else 1)
