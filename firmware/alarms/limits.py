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


# The faults of a gauge that may well answer again in a moment.
_PASSING = ("timeout", "garbled", "no_link", "port", "other_channel", "exception", "device_fault")


class Excess:
    """`by` is None while it is unknown; `blind` says that the limit cannot be watched.

    With `frame_lost`, that may be only a short gap. A limit that `is_spare` has another behind it.
    """

    is_spare = False

    def __init__(self, by: Fixed | None, band: Fixed, blind: bool, frame_lost: bool) -> None:
        self.by = by
        self.band = band
        self.blind = blind
        self.frame_lost = frame_lost


def _of_level(
    tank: "Tank", channel: str, limit: Fixed, sign: int, active: bool, proof_mm: Fixed | None
) -> Excess:
    live, band = tank.live, tank.settings["hysteresis_mm"]
    if channel == "level":
        name, believed = "level_mm", live.given.get("level_mm")
    else:
        name, believed = "water_level_mm", live.given.get("water_level_mm")
    raw, fault = live.readings.get(channel, (None, ""))
    candidates = [believed if raw is None else raw]
    blind = name in live.manual  # a typed level guards nothing
    is_passing = fault in _PASSING and not blind
    if raw is not None and active and not live.settled:
        candidates.append(believed)  # a stray reading must not clear it
    if channel == "level":
        candidates += [
            live.weighed_level_mm,
            live.second_mm,
            live.reckoned_mm if sign > 0 else None,
        ]
        band += live.swing_mm
        if live.may_be_higher if sign > 0 else live.may_be_lower:
            blind, is_passing = True, live.is_passing and not blind
        if live.second_mm is not None:  # it stands in for the first gauge
            blind = False
        if sign > 0 and "inflow_unseen" in live.doubts:
            blind, is_passing = True, False
    worst = None
    for value in candidates:
        if value is not None and (worst is None or (value > worst) == (sign > 0)):
            worst = value
    if worst is not None and proof_mm is not None:  # it can raise the alarm, and hide nothing
        worst = max(worst, proof_mm)
    by = None if worst is None else worst - limit if sign > 0 else limit - worst
    return Excess(by, band, blind, is_passing)


def _of_switch(tank: "Tank") -> Excess:
    """A switch that cannot be read releases no relay while the gauge has a limit of its own."""
    is_tripped = tank.live.is_switch_tripped
    by = None if is_tripped is None else 1 if is_tripped else -1
    excess = Excess(by, 0, False, tank.gauges.witness("switch")[1] in _PASSING)
    excess.is_spare = tank.settings["high_high_mm"] is not None
    return excess


def _of_temperature(tank: "Tank") -> Excess | None:
    limits, live = tank.settings, tank.live
    if limits["temp_high_c"] is None and limits["temp_low_c"] is None:
        return None
    ends = ((limits["temp_high_c"], 1), (limits["temp_low_c"], -1))
    bounds = [(limit, sign) for limit, sign in ends if limit is not None]
    temp_c = None if "temp_estimated" in live.marks else tank.temp_c(live)
    by = None if temp_c is None else max([sign * (temp_c - limit) for limit, sign in bounds])
    lost = any(fault in _PASSING for _, fault in live.readings.values())
    is_frozen = "temp_frozen" in live.doubts
    return Excess(by, limits["hysteresis_c"], is_frozen, lost and not is_frozen)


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
    if kind == "high_switch":
        return "switch" in tank.gauges.witnesses
    return kind == "temp" or tank.settings[LEVELS[kind][1]] is not None


def excess_of(tank: "Tank", kind: str, active: bool) -> Excess | None:
    """None where that kind of alarm has no limit set."""
    if kind == "temp":
        return _of_temperature(tank)
    if kind == "high_switch":
        return _of_switch(tank)
    channel, name, sign = LEVELS[kind]
    limit = tank.settings[name]
    proof_mm = tank.overfill.proof_mm if kind == "high_high" else None
    return None if limit is None else _of_level(tank, channel, limit, sign, active, proof_mm)
