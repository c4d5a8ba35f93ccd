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
        return Span(self.segment(level_mm)).volume_m3(level_mm)


def interpolate(segment: "Segment", level_mm: Fixed) -> Fixed:
    return Span(segment).volume_m3(level_mm)


class Span:
    """Two rows, and what every level between them needs."""

    def __init__(self, rows: "Segment") -> None:
        self.rows = rows
        self.rise_m3, self.run_mm = rows[3] - rows[1], rows[2] - rows[0]
        self.slope_m3_per_mm = self.rise_m3 / self.run_mm  # ΔV of the error bounds

    def volume_m3(self, level_mm: Fixed) -> Fixed:
        """VEKTOR formula 6; ГОСТ Р 8.787 formula 2."""
        return self.rows[1] + ratio(self.rise_m3 * (level_mm - self.rows[0]), self.run_mm)


def _span(table: Table, level_mm: Fixed, last: Span | None) -> Span:
    if last and last.rows[0] <= level_mm < last.rows[2]:
        return last
    return Span(table.segment(level_mm))


class Fill:
    """Product over free water in a table: VEKTOR formula 2.

    A water level of zero means no water, unless the tank has a `water_bottom`: then the dead
    volume under the table's first row is water. `floor_mm` is where the product begins.
    A `previous` fill of the same table lends its rows, as long as the levels stay between them.
    """

    lower: Span | None = None  # at the water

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
        self.upper: Span = _span(table, level_mm, previous.upper if previous else None)
        self.total_m3 = self.upper.volume_m3(level_mm)
        self.product_m3 = self.total_m3
        if water_mm or water_bottom:
            water_mm = water_mm or table.bottom_mm
            if not table.bottom_mm <= water_mm <= level_mm:
                require("water_level_mm", water_mm, table.bottom_mm, level_mm)
            self.lower = _span(table, water_mm, previous.lower if previous else None)
            self.product_m3 -= self.lower.volume_m3(water_mm)

    @property
    def water_m3(self) -> Fixed:
        return self.total_m3 - self.product_m3

    @property
    def floor_mm(self) -> Fixed:
        return self.water_mm or (self.lower.rows[0] if self.lower else 0)

    @property
    def surface(self) -> "Segment":
        return self.upper.rows

    @property
    def interface(self) -> "Segment | None":
        return self.lower.rows if self.lower else None


def slope_m3_per_mm(segment: "Segment") -> float:
    return Span(segment).slope_m3_per_mm
