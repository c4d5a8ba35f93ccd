"""How full a tank is, how much more fits, and how much can be pumped out."""

from ...calc.calibration import interpolate
from ...calc.fixed import Fixed, div, mul

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.calibration import Table
    from ..measuring.measurement import Measurement
    from ..measuring.tank import Tank
    from .types import Room


def working_mm(tank: "Tank") -> Fixed | None:
    """The highest routine level. With none set, it is the lowest alarm above."""
    limits = tank.settings
    return limits["working_mm"] or limits["high_mm"] or limits["high_high_mm"]


def _volume_m3(table: "Table", level_mm: Fixed) -> Fixed:
    return table.volume_m3(max(table.bottom_mm, min(table.top_mm, level_mm)))


def room_of(tank: "Tank", measurement: "Measurement") -> "Room":
    """By the table alone, so the volumes stand without a sample. Tonnes are of today's product."""
    table, given, limits = tank.table, measurement.given, tank.settings
    level_mm, water_mm = given.get("level_mm"), given.get("water_level_mm")
    if not table or level_mm is None or level_mm > table.top_mm:
        return {}
    if level_mm < table.bottom_mm and not table.starts_near_zero():
        return {}
    full_m3 = table.row(len(table) - 1)[1]
    held_m3 = interpolate(table.segment_from_zero(level_mm), level_mm)
    room: Room = {
        "fill_pct": div(100 * held_m3, full_m3 or 1),
        "free_m3": max(0, _volume_m3(table, working_mm(tank) or table.top_mm) - held_m3),
    }
    if water_mm is not None:
        floor_mm = max(water_mm, limits["low_mm"] or limits["low_low_mm"] or 0)
        room["pumpable_m3"] = max(0, held_m3 - _volume_m3(table, floor_mm))
    result = measurement.result
    if "rho_tank" in result:
        per_m3 = mul(result["rho_tank"], result["wall_factor"])
        room["free_kg"] = mul(room["free_m3"], per_m3)
        room["pumpable_kg"] = min(result["gross_kg"], mul(room["pumpable_m3"], per_m3))
    return room
