"""An open transfer so far. What cannot be known at the moment is left out."""

from ...calc import transfer
from ...calc.accuracy.limits import document_of
from ...calc.cast import cast
from ...calc.fixed import ONE, Fixed, rounded
from ...calc.transfer import accounted_kg
from ..depot.room import room_of
from . import paperwork

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import StockResult
    from ..measuring.tank import Tank
    from .activity import Activity
    from .types import OpenTransfer, Progress


_LONGEST_MIN = 5 * 1440 * ONE  # a slower flow is only the noise of a level that has stopped


def _shortfall_kg(tank: "Tank", first: "StockResult", is_receipt: bool) -> Fixed | None:
    """None also if the tank has not that much room, or that much product."""
    rules = document_of(tank.settings), tank.settings["computer_error_pct"]
    needed_kg = transfer.shortfall_kg(first, tank.live.result, is_receipt, *rules)
    room = room_of(tank, tank.live)
    most_kg = room.get("free_kg") if is_receipt else room.get("pumpable_kg", 0)
    return None if needed_kg and most_kg is not None and needed_kg > most_kg else needed_kg


def _masses(tank: "Tank", opened: "OpenTransfer", first: "StockResult") -> "Progress":
    now, kind = tank.live.result, opened["kind"]
    moved_kg = rounded(now["gross_kg"], 0) - rounded(first["gross_kg"], 0)
    is_receipt = moved_kg >= 0 if kind == "unopened" else kind != "dispatch"
    sign = 1 if is_receipt else -1
    found: Progress = {}
    if kind == "water":
        found["drawn_water_m3"] = first["water_volume_m3"] - now["water_volume_m3"]
    elif kind in ("receipt", "dispatch", "unopened"):
        if moved_kg:
            rules = document_of(tank.settings), tank.settings["computer_error_pct"]
            found.update(cast("Progress", transfer.between(first, now, *rules)))
        if (shortfall_kg := _shortfall_kg(tank, first, is_receipt)) is not None:
            found["shortfall_kg"] = shortfall_kg
    found["gross_kg"] = sign * moved_kg
    if "total_kg" in first and "total_kg" in now:
        found["total_kg"] = sign * (rounded(now["total_kg"], 0) - rounded(first["total_kg"], 0))
    if (left_kg := paperwork.left_kg(tank, opened, rounded(accounted_kg(first), 0))) is not None:
        found["left_kg"] = left_kg
    return found


def _pace(tank: "Tank", activity: "Activity") -> "Progress":
    found: Progress = {}
    if activity.mass_rate_kgh is not None:
        found["flow_th"] = abs(activity.mass_rate_kgh) // 1000
    rate, limits = activity.steady_rate_mmh, tank.settings
    if activity.moving and rate and tank.table:
        if rate > 0:
            ends = (limits["high_mm"], limits["high_high_mm"], tank.table.top_mm)
        else:
            ends = (limits["low_mm"], limits["low_low_mm"], tank.table.bottom_mm)
        end_mm = [end for end in ends if end is not None][0]
        left_min = max(0, 60 * ONE * (end_mm - tank.live.result["level_mm"]) // rate)
        if left_min <= _LONGEST_MIN:
            found["to_high_min" if rate > 0 else "to_low_min"] = left_min
    return found


def so_far(
    tank: "Tank", opened: "OpenTransfer", first: "StockResult", activity: "Activity"
) -> "Progress":
    """`first` is the stock at the opening, and the tank has a live one."""
    found = _masses(tank, opened, first)
    found.update(_pace(tank, activity))
    return found
