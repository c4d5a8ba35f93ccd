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

    def __len__(self) -> int:
        return len(self.volumes)

    def row(self, index: int) -> tuple[Fixed, Fixed]:
        """A row's level in mm and its volume in m³."""
        return self.levels_um[index] * UM, self.volumes[index] * self.unit_ul * UL

    def segment(self, level_mm: Fixed, name: str = "level_mm") -> "Segment":
        """The rows around a level: the lower one's level and volume, then the upper one's."""
        require(name, level_mm, self.bottom_mm, self.top_mm)
        level_um, low, high = level_mm // UM, 0, len(self.volumes) - 1
        while high - low > 1:
            middle = (low + high) // 2
            if self.levels_um[middle] <= level_um:
                low = middle
            else:
                high = middle
        return self.row(low) + self.row(high)

    def volume_m3(self, level_mm: Fixed) -> Fixed:
        return interpolate(self.segment(level_mm), level_mm)

    def starts_near_zero(self) -> bool:
        """Whether the first row holds so little that no volume at level zero is as good as a row.

        Many tables begin at 1 mm or 1 cm. The limit is 0.2 % of the whole volume.
        """
        return 500 * self.volumes[0] <= self.volumes[-1]

    def segment_from_zero(self, level_mm: Fixed, name: str = "level_mm") -> "Segment":
        """As `segment`, but a table that starts near zero also has the levels under its start."""
        if 0 <= level_mm < self.bottom_mm and self.starts_near_zero():
            return (0, 0) + self.row(0)
        return self.segment(level_mm, name)


def interpolate(segment: "Segment", level_mm: Fixed) -> Fixed:
    """The volume at a level between two rows: VEKTOR formula 6; ГОСТ Р 8.787 formula 2."""
    low_mm, low_m3, high_mm, high_m3 = segment
    return low_m3 + ratio((high_m3 - low_m3) * (level_mm - low_mm), high_mm - low_mm)


def slope_m3_per_mm(segment: "Segment") -> float:
    """ΔV of the error bounds: the volume of one millimetre between two rows."""
    low_mm, low_m3, high_mm, high_m3 = segment
    return (high_m3 - low_m3) / (high_mm - low_mm)


class Fill:
    """The volumes of product and of free water in a table: VEKTOR formula 2.

    A water level of zero means no water, unless the tank has a `water_bottom`: then the dead
    volume under the table's first row is water. `surface` is the pair of rows around the level,
    and `interface` the pair around the water level. A tank that can be emptied is read `from_zero`.
    """

    def __init__(
        self,
        table: Table,
        level_mm: Fixed,
        water_mm: Fixed,
        water_bottom: bool = False,
        from_zero: bool = False,
    ) -> None:
        segment = table.segment_from_zero if from_zero else table.segment
        self.level_mm = level_mm
        self.water_mm = water_mm
        self.is_under_first_row = any(0 < mm < table.bottom_mm for mm in (level_mm, water_mm))
        self.surface = segment(level_mm)
        self.total_m3 = interpolate(self.surface, level_mm)
        self.interface: Segment | None = None
        self.water_m3 = 0
        if water_mm or water_bottom:
            floor_mm = water_mm or min(table.bottom_mm, level_mm)
            lowest_mm = 0 if from_zero and table.starts_near_zero() else table.bottom_mm
            require("water_level_mm", floor_mm, lowest_mm, level_mm)
            self.interface = segment(floor_mm)
            self.water_m3 = interpolate(self.interface, floor_mm)
        self.product_m3 = self.total_m3 - self.water_m3
