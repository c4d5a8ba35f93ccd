"""Whether a table makes sense as a tank. A wrong unit is out by a factor that this sees."""

from math import pi, sqrt

from ...calc.fixed import ONE, Fixed, from_float, to_float

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.calibration import Table
    from .types import Doubt, Expected


# Of diameter to height. A level's unit that is out by ten moves it by more than the usual span.
_USUAL = (0.2, 6.2)
_POSSIBLE = (0.1, 25.0)
_LONGEST_GAP = 5  # in steps of the table
_CHANGE_PCT = 2  # far more than a new calibration makes
_LEAST_SHARE = 0.45  # inches taken for centimetres leave 0.39


def diameter_m(height_m: float, volume_m3: float) -> float:
    """Of the upright cylinder that holds as much."""
    return sqrt(4 * volume_m3 / (pi * height_m)) if height_m > 0 and volume_m3 > 0 else 0.0


def is_possible(height_m: float, across_m: float) -> bool:
    """The bounds are wide: a reading that is outside them is dropped without a question."""
    widest = 12 if across_m > 30 else _POSSIBLE[1]
    is_sized = 0.1 <= height_m <= 50 and 0.2 <= across_m <= 140
    return is_sized and _POSSIBLE[0] <= across_m / height_m <= widest


def is_usual(height_m: float, across_m: float) -> bool:
    is_sized = 0.25 <= height_m <= 30 and 0.3 <= across_m <= 120
    return is_sized and _USUAL[0] <= across_m / height_m <= _USUAL[1]


def capacity_m3(table: "Table") -> Fixed:
    return table.row(len(table) - 1)[1]


def diameter_mm(table: "Table") -> Fixed:
    height_m = to_float(table.top_mm - table.bottom_mm) / 1000
    across_m = diameter_m(height_m, to_float(capacity_m3(table) - table.row(0)[1]))
    return from_float(across_m) * 1000


def shape_of(table: "Table") -> str:
    """A lying cylinder is narrow near its ends, and an upright one is not. "" if it is neither."""
    span = table.top_mm - table.bottom_mm
    at = [table.volume_m3(table.bottom_mm + span * n // 20) for n in (2, 3, 10, 11, 17, 18)]
    low, middle, high = (to_float(at[n + 1] - at[n]) for n in (0, 2, 4))
    if max(low, high) < 0.85 * middle:
        return "horizontal"
    return "vertical" if abs(low - middle) + abs(high - middle) < 0.08 * middle else ""


def _against_the_tank(table: "Table", tank: "Expected") -> "list[Doubt]":
    found: list[Doubt] = []
    top_mm, shape, base_mm = table.top_mm, shape_of(table), tank.get("base_height_mm")
    if shape and shape != (tank.get("shape") or shape):
        found.append(("looks_" + shape, None))
    if base_mm and not _LEAST_SHARE * to_float(base_mm) <= to_float(top_mm) <= to_float(base_mm):
        found.append(("base_height", base_mm))
    highest_mm = max(tank.get("high_high_mm") or 0, tank.get("high_mm") or 0)
    if highest_mm and not _LEAST_SHARE * to_float(top_mm) <= to_float(highest_mm) <= to_float(
        top_mm
    ):
        found.append(("alarm_level", highest_mm))
    return found


def _against_the_last(table: "Table", last: "Table") -> "list[Doubt]":
    if 10 * abs(table.top_mm - last.top_mm) > last.top_mm:
        return [("last_height", last.top_mm)]
    low_mm, high_mm = max(table.bottom_mm, last.bottom_mm), min(table.top_mm, last.top_mm)
    for level_mm in (high_mm, (low_mm + high_mm) // 2) if low_mm < high_mm else ():
        now_m3, then_m3 = table.volume_m3(level_mm), last.volume_m3(level_mm)
        if then_m3 and 100 * abs(now_m3 - then_m3) > _CHANGE_PCT * then_m3:
            return [("last_volume", 100 * ONE * (now_m3 - then_m3) // then_m3)]
    return []


def _gaps(table: "Table") -> "list[Doubt]":
    """A lost page or block leaves one long step between even ones."""
    levels = table.levels_um
    for index in range(2, 0 if isinstance(levels, range) else len(levels) - 2):
        before, step = levels[index - 1] - levels[index - 2], levels[index] - levels[index - 1]
        if step > _LONGEST_GAP * before and levels[index + 1] - levels[index] == before:
            return [("gap", table.row(index - 1)[0])]
    return []


def doubts(table: "Table", tank: "Expected", last: "Table | None" = None) -> "list[Doubt]":
    found = _gaps(table)
    if not is_usual(to_float(table.top_mm) / 1000, to_float(diameter_mm(table)) / 1000):
        found.append(("unreal", None))
    return found + _against_the_tank(table, tank) + (_against_the_last(table, last) if last else [])
