"""Volumes from the rows of calibration tables, over arrays."""

from ..fixed import Fixed
from .backend import table_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..calibration import Table


_UM = 10**9  # one micrometre, as Fixed millimetres
_DRY = (0.0, 0.0, 0.0)


def _row_under(table: "Table", level_mm: Fixed) -> int:
    """−1 stands for the level zero, under a table's first row."""
    if level_mm < table.levels_um[0] * _UM:
        return -1
    level_um, low, high = level_mm // _UM, 0, len(table.volumes) - 2
    while low < high:
        middle = (low + high + 1) // 2
        if table.levels_um[middle] <= level_um:
            low = middle
        else:
            high = middle - 1
    return low


def _at(table: "Table", row: int, level_mm: Fixed) -> tuple[float, float, float]:
    """A row's volume, the volume of each millimetre over it, and the level's height over it."""
    levels, volumes, unit_m3 = table.levels_um, table.volumes, table.unit_ul / 10**9
    if row < 0:
        return 0.0, volumes[0] * unit_m3 * 1000 / levels[0], level_mm / 1e12
    slope = (volumes[row + 1] - volumes[row]) * unit_m3 * 1000 / (levels[row + 1] - levels[row])
    return volumes[row] * unit_m3, slope, (level_mm - levels[row] * _UM) / 1e12


def slices(table: "Table", level_mm: Fixed, floor_mm: Fixed | None) -> tuple[float, ...]:
    """What `Fills` needs of one table. `floor_mm` is the top of the water, or None if it is dry.

    The product is three slices: up to the row over the water, whole rows, and up to the surface.
    Nothing is subtracted in floats, so a thin layer on deep water keeps its digits.
    """
    top = _row_under(table, level_mm)
    surface = _at(table, top, level_mm)
    if floor_mm is None:
        return surface + _DRY + (0.0, surface[0], surface[2])
    low = _row_under(table, floor_mm)
    if low == top:
        product = 0.0, 0.0, (level_mm - floor_mm) / 1e12
    else:
        whole_m3 = (table.volumes[top] - table.volumes[low + 1]) * (table.unit_ul / 10**9)
        product = (table.levels_um[low + 1] * _UM - floor_mm) / 1e12, whole_m3, surface[2]
    return surface + _at(table, low, floor_mm) + product


def has_product(row: "Sequence[float]") -> bool:
    """Whether the slices of one table hold any product."""
    _, top_slope, _, _, low_slope, _, low_mm, whole_m3, top_mm = row
    return low_slope * low_mm + whole_m3 + top_slope * top_mm > 0


class Fills:
    """The volumes in several tables, and the volume of a millimetre at each surface."""

    def __init__(self, rows: "Sequence[Sequence[float]]") -> None:
        columns = table_of(rows)
        top_m3, self.surface_slope, top_over, low_m3, self.water_slope, low_over = columns[:6]
        low_mm, whole_m3, top_mm = columns[6:]
        self.total_m3 = self.surface_slope * top_over + top_m3
        self.water_m3 = self.water_slope * low_over + low_m3
        self.product_m3 = self.water_slope * low_mm + self.surface_slope * top_mm + whole_m3
