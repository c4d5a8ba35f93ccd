"""A calibration table: volume against level, linear between rows and never extrapolated."""

from .fixed import ONE, Fixed, ratio, require

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .types import Segment


UM = ONE // 1000  # one micrometre, as Fixed millimetres
UL = ONE // 10**9  # one microlitre, as Fixed cubic metres


class Table:
    """Rows held compactly: levels in µm (a `range` when evenly spaced), volumes in `unit_ul`."""

    def __init__(
        self, levels_um: "Sequence[int]", volumes: "Sequence[int]", unit_ul: int = 1
    ) -> None:
        self.levels_um = levels_um
        self.volumes = volumes
        self.unit_ul = unit_ul
        self.bottom_mm = levels_um[0] * UM
        self.top_mm = levels_um[-1] * UM
        self._unit = unit_ul * UL
        self._step_mm = (levels_um[1] - levels_um[0]) * UM if isinstance(levels_um, range) else 0

    def __len__(self) -> int:
        return len(self.volumes)

    def row(self, index: int) -> tuple[Fixed, Fixed]:
        """Level in mm and volume in m³."""
        return self.levels_um[index] * UM, self.volumes[index] * self._unit

    def segment(self, level_mm: Fixed, name: str = "level_mm") -> "Segment":
        """The rows around a level: the lower one's level and volume, then the upper one's."""
        if not self.bottom_mm <= level_mm <= self.top_mm:
            require(name, level_mm, self.bottom_mm, self.top_mm)
        low, high = 0, len(self.volumes) - 1
        if self._step_mm:
            low = min((level_mm - self.bottom_mm) // self._step_mm, high - 1)
        else:
            level_um = level_mm // UM
            while high - low > 1:
                middle = (low + high) >> 1
                if self.levels_um[middle] <= level_um:
                    low = middle
                else:
                    high = middle
        levels, volumes, unit = self.levels_um, self.volumes, self._unit
        return levels[low] * UM, volumes[low] * unit, levels[low + 1] * UM, volumes[low + 1] * unit

    def volume_m3(self, level_mm: Fixed) -> Fixed:
        return interpolate(self.segment(level_mm), level_mm)


def interpolate(segment: "Segment", level_mm: Fixed) -> Fixed:
    """VEKTOR formula 6; ГОСТ Р 8.787 formula 2."""
    low_mm, low_m3, high_mm, high_m3 = segment
    return low_m3 + ratio((high_m3 - low_m3) * (level_mm - low_mm), high_mm - low_mm)


class Fill:
    """Product over free water in a table: VEKTOR formula 2.

    A water level of zero means no water, unless the tank has a `water_bottom`: then the dead
    volume under the table's first row is water. `floor_mm` is where the product begins.
    A `previous` fill of the same table lends its rows, as long as the levels stay between them.
    """

    def __init__(
        self,
        table: Table,
        level_mm: Fixed,
        water_mm: Fixed,
        water_bottom: bool = False,
        previous: "Fill | None" = None,
    ) -> None:
        self.level_mm = level_mm
        self.water_mm = water_mm
        rows = previous.surface if previous else None
        self.surface: Segment = (
            rows if rows and rows[0] <= level_mm < rows[2] else table.segment(level_mm)
        )
        self.total_m3 = interpolate(self.surface, level_mm)
        self.interface: Segment | None = None
        self.water_m3 = 0
        self.floor_mm = floor_mm = table.bottom_mm if water_bottom and not water_mm else water_mm
        if water_mm or water_bottom:
            require("water_level_mm", floor_mm, table.bottom_mm, level_mm)
            rows = previous.interface if previous else None
            rows = rows if rows and rows[0] <= floor_mm < rows[2] else table.segment(floor_mm)
            self.interface, self.water_m3 = rows, interpolate(rows, floor_mm)
        self.product_m3 = self.total_m3 - self.water_m3


def slope_m3_per_mm(segment: "Segment") -> float:
    """ΔV of the error bounds."""
    return (segment[3] - segment[1]) / (segment[2] - segment[0])
