"""How far a tank is past each of its limits. Safety believes the worst.

A limit is judged on the raw reading. What the checks have found can make that worse, or make it
unknown; nothing that they find can delay an alarm or clear it.
"""

from ...calc.fixed import Fixed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Literal

    from ..measuring.tank import Tank

    Limit = Literal["high_high_mm", "high_mm", "low_mm", "low_low_mm", "water_high_mm"]


_BUS_FAULTS = ("timeout", "garbled", "no_link", "other_channel")


class Excess:
    """`by` is None while it is unknown; `blind` says that the limit cannot be watched."""

    def __init__(self, by: Fixed | None, band: Fixed, blind: bool, frame_lost: bool) -> None:
        self.by = by
        self.band = band
        self.blind = blind
        self.frame_lost = frame_lost


def _of_level(
    tank: "Tank", channel: str, limit: Fixed, sign: int, active: bool, proof_mm: Fixed | None
) -> Excess:
    live = tank.live
    if channel == "level":
        name, believed = "level_mm", live.given.get("level_mm")
    else:
        name, believed = "water_level_mm", live.given.get("water_level_mm")
    raw, fault = live.readings.get(channel, (None, ""))
    candidates = [believed if raw is None else raw]
    blind = name in live.manual  # a typed level guards nothing
    if raw is not None and active and not live.settled:
        candidates.append(believed)  # a stray reading must not clear it
    if channel == "level":
        candidates.append(live.weighed_level_mm)
        blind = blind or (live.may_be_higher if sign > 0 else live.may_be_lower)
    worst = None
    for value in candidates:
        if value is not None and (worst is None or (value > worst) == (sign > 0)):
            worst = value
    if worst is not None and proof_mm is not None:  # it can raise the alarm, and hide nothing
        worst = max(worst, proof_mm)
    by = None if worst is None else worst - limit if sign > 0 else limit - worst
    return Excess(by, tank.settings["hysteresis_mm"], blind, fault in _BUS_FAULTS and not blind)


def _of_temperature(tank: "Tank") -> Excess | None:
    limits, live = tank.settings, tank.live
    if limits["temp_high_c"] is None and limits["temp_low_c"] is None:
        return None
    ends = ((limits["temp_high_c"], 1), (limits["temp_low_c"], -1))
    bounds = [(limit, sign) for limit, sign in ends if limit is not None]
    temp_c = None if "temp_estimated" in live.marks else tank.temp_c(live)
    by = None if temp_c is None else max([sign * (temp_c - limit) for limit, sign in bounds])
    lost = any(fault in _BUS_FAULTS for _, fault in live.readings.values())
    return Excess(by, limits["hysteresis_c"], "temp_frozen" in live.doubts, lost)


# By alarm: its channel, its setting, and the side on which it is passed.
LEVELS: "dict[str, tuple[str, Limit, int]]" = {
    "high_high": ("level", "high_high_mm", 1),
    "high": ("level", "high_mm", 1),
    "low": ("level", "low_mm", -1),
    "low_low": ("level", "low_low_mm", -1),
    "water": ("water", "water_high_mm", 1),
}


def is_limited(tank: "Tank", kind: str) -> bool:
    """A quick look, before `excess_of`."""
    return kind == "temp" or tank.settings[LEVELS[kind][1]] is not None


def excess_of(tank: "Tank", kind: str, active: bool) -> Excess | None:
    """None where that kind of alarm has no limit set."""
    if kind == "temp":
        return _of_temperature(tank)
    channel, name, sign = LEVELS[kind]
    limit = tank.settings[name]
    proof_mm = tank.overfill.proof_mm if kind == "high_high" else None
    return None if limit is None else _of_level(tank, channel, limit, sign, active, proof_mm)
