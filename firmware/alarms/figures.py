"""The value that raised an alarm, and the limit that it passed."""

from ...calc.fixed import ONE, Fixed, to_text
from .limits import LEVELS, excess_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..measuring.tank import Tank
    from ..movements.activity import Activity
    from .types import Figures


def _fixed(value: float) -> Fixed:
    return int(value * 100) * (ONE // 100)


def _of_a_limit(tank: "Tank", kind: str) -> tuple[str, Fixed | None, Fixed | None]:
    settings, live = tank.settings, tank.live
    if kind == "temp":
        temp_c, high_c = tank.temp_c(live), settings["temp_high_c"]
        is_hot = high_c is not None and temp_c is not None and temp_c >= high_c
        return "temp_c", temp_c, high_c if is_hot else settings["temp_low_c"]
    _, name, sign = LEVELS[kind]
    excess, limit_mm = excess_of(tank, kind, False), settings[name]
    if not excess or excess.by is None or limit_mm is None:
        return "level_mm", None, limit_mm
    return "level_mm", limit_mm + sign * excess.by, limit_mm


def _of_a_movement(
    tank: "Tank", activity: "Activity", kind: str
) -> tuple[str, Fixed | None, Fixed | None]:
    settings, start, level_mm = tank.settings, activity.detector.start, tank.live.given["level_mm"]
    if kind == "leak":
        return "leak_lh", _fixed(activity.leak.loss_lh or 0), settings["leak_lh"]
    if kind == "fast_inflow":
        flow_m3h = tank.checks.pace(tank).m3_per_mm(level_mm) * (activity.level_rate_mmh / ONE)
        return "inflow_m3h", _fixed(flow_m3h), settings["inflow_m3h"]
    moved_mm = level_mm - _fixed(start.level_mm) if start else None
    return "movement_mm", moved_mm, settings["movement_mm"]


def _of_a_witness(tank: "Tank", kind: str) -> tuple[str, Fixed | None, Fixed | None]:
    wanted = "second_level" if kind == "gauges_disagree" else "switch"
    rows = [row for row in tank.settings["witnesses"] or () if row["witness"] == wanted]
    level_mm, second_mm = tank.live.readings["level"][0], tank.live.second_mm
    if wanted == "switch":
        return "level_mm", level_mm, rows[0]["switch_mm"] if rows else None
    gap_mm = None if level_mm is None or second_mm is None else level_mm - second_mm
    return "second_gap_mm", gap_mm, rows[0]["second_gap_mm"] if rows else None


def figures_of(tank: "Tank", activity: "Activity", kind: str, now: int) -> "Figures | None":
    """None for an alarm that no figure raises, such as a silent gauge."""
    settings, level_mm = tank.settings, tank.live.given.get("level_mm")
    if kind in LEVELS or kind == "temp":
        name, value, limit = _of_a_limit(tank, kind)
    elif kind in ("high_switch", "switch_disagrees", "gauges_disagree"):
        name, value, limit = _of_a_witness(tank, kind)
    elif kind in ("leak", "fast_inflow", "movement") and level_mm is not None:
        name, value, limit = _of_a_movement(tank, activity, kind)
    elif kind == "lab_stale":
        age_h = (now - tank.lab["entered"]) // 3600
        name, value, limit = "lab_valid_h", age_h * ONE, settings["lab_valid_h"] * ONE
    elif kind == "level_jump":
        step = tank.checks.level.lost or tank.checks.level.held_back()
        name, value, limit = "jump_mm", step * (ONE // 1000), settings["jump_mm"]
    elif kind == "overfill_plan" and tank.overfill.plan:
        name, value, limit = "level_mm", settings["high_high_mm"], tank.overfill.plan.highest_mm
    elif kind in ("level_frozen", "level_not_rising", "inflow_unseen", "service_rise"):
        name, value, limit = "level_mm", level_mm, None
    else:
        return None
    return [name] + ["" if each is None else to_text(each, 1) for each in (value, limit)]
