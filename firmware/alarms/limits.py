"""How far a tank is past each of its limits. Safety believes the worst.

A limit is judged on the raw reading. What the checks have found can make that worse, or make it
unknown; nothing that they find can delay an alarm or clear it.
"""

from ...calc.fixed import Fixed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..measuring.tank import Tank


_BUS_FAULTS = ("timeout", "garbled")


class Excess:
    """`by` is None while it is unknown; `blind` says that the limit cannot be watched."""

    def __init__(self, by: Fixed | None, band: Fixed, blind: bool, frame_lost: bool) -> None:
        self.by = by
        self.band = band
        self.blind = blind
        self.frame_lost = frame_lost


def _of_level(tank: "Tank", channel: str, limit: Fixed, sign: int, active: bool) -> Excess:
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
    known = [sign * (value - limit) for value in candidates if value is not None]
    by = max(known) if known else None
    return Excess(by, tank.settings["hysteresis_mm"], blind, fault in _BUS_FAULTS and not blind)


def _of_temperature(tank: "Tank") -> Excess | None:
    limits, live = tank.settings, tank.live
    ends = ((limits["temp_high_c"], 1), (limits["temp_low_c"], -1))
    bounds = [(limit, sign) for limit, sign in ends if limit is not None]
    if not bounds:
        return None
    temp_c = None if "temp_estimated" in live.marks else tank.temp_c(live)
    by = None if temp_c is None else max([sign * (temp_c - limit) for limit, sign in bounds])
    lost = any(fault in _BUS_FAULTS for _, fault in live.readings.values())
    return Excess(by, limits["hysteresis_c"], "temp_frozen" in live.doubts, lost)


def excesses(
    tank: "Tank", is_active: "Callable[[int, str], bool]"
) -> list[tuple[str, Excess | None]]:
    """Each kind of alarm, with None where its limit is not set."""
    limits = tank.settings
    found: list[tuple[str, Excess | None]] = []
    for kind, channel, limit, sign in (
        ("high_high", "level", limits["high_high_mm"], 1),
        ("high", "level", limits["high_mm"], 1),
        ("low", "level", limits["low_mm"], -1),
        ("low_low", "level", limits["low_low_mm"], -1),
        ("water", "water", limits["water_high_mm"], 1),
    ):
        if limit is None:
            found.append((kind, None))
        else:
            found.append(
                (kind, _of_level(tank, channel, limit, sign, is_active(tank.number, kind)))
            )
    return found + [("temp", _of_temperature(tank))]
