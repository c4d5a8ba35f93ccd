"""The one description of a tank's figures. Every link draws on it, so no two can disagree."""

import json

from ...calc.cast import cast
from ...calc.fixed import Fixed, rounded, scaled, to_text
from .. import trust
from ..configuration.schema import PANEL_ALARMS, TANK_ALARMS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

    from ..measuring.tank import Tank
    from ..measuring.types import Reading
    from .types import Published


# Each value and its decimals, in the order of the Modbus map.
VALUES = (
    ("level_mm", 1),
    ("water_level_mm", 1),
    ("temp_c", 2),
    ("volume_m3", 3),
    ("volume15_m3", 3),
    ("volume20_m3", 3),
    ("rho_tank", 2),
    ("rho15", 2),
    ("rho20", 2),
    ("gross_kg", 0),
    ("net_kg", 0),
    ("gross_error_pct", 3),
    ("net_error_pct", 3),
)
ROOM = (("fill_pct", 1), ("free_m3", 3), ("free_kg", 0), ("pumpable_m3", 3), ("pumpable_kg", 0))
READINGS = ("level_mm", "water_level_mm", "temp_c")  # they stand, whatever became of the mass
OF_LPG = (("vapour_kg", 0), ("total_kg", 0))
_OTHERS = (("water_volume_m3", 3), ("ullage_m3", 3), ("air_weight_kg", 0))
ALL_VALUES = VALUES + _OTHERS + ROOM + OF_LPG
_ALARMS = tuple(kind for kind in TANK_ALARMS if kind != "doubt") + trust.NAMES


def figures(panel: "Published", tank: "Tank") -> "dict[str, Reading]":
    """Each is rounded as on the screen. One that is stale or invalid is None."""
    from ..depot.room import room_of  # not loaded until a link asks

    room = cast("Mapping[str, Fixed]", room_of(tank, tank.live))
    live, of_mass, found = tank.live, panel.grader.quality(tank.live), {}
    result = cast("Mapping[str, Fixed]", live.result)
    for name, places in ALL_VALUES:
        value, quality = result.get(name), of_mass
        if name in READINGS:
            value, quality = panel.grader.reading(tank, live, name)
        elif name in room:  # its volumes stand with the level
            of_level = panel.grader.reading(tank, live, "level_mm")[1]
            value, quality = room[name], of_mass if name.endswith("_kg") else of_level
        elif name == "ullage_m3" and result and tank.table:
            value = tank.table.volume_m3(tank.table.top_mm) - result["total_volume_m3"]
        if value is None or quality == "stale" or abs(scaled(value, places)) >= 1 << 31:
            found[name] = cast("Reading", (None, quality if quality == "stale" else "invalid"))
        else:
            found[name] = (rounded(value, places), quality)
    return found


def active_alarms(panel: "Published", number: int) -> list[str]:
    """A tank's, or with 0 the panel's own."""
    return [k for k in (_ALARMS if number else PANEL_ALARMS) if panel.alarms.is_active(number, k)]


def time_of(panel: "Published") -> int | None:
    """Seconds since 1970; None while the clock is not to be trusted."""
    return panel.clock.now() if panel.history.timeline.is_trusted() else None


def tank_object(panel: "Published", tank: "Tank") -> dict[str, object]:
    """For `to_json`. `quality` is that of the mass."""
    found, live, number = figures(panel, tank), tank.live, tank.number
    transfer, is_fresh = panel.transfers.current(number), not panel.grader.is_stale(live)
    about: dict[str, object] = {
        "number": number,
        "name": tank.settings["name"],
        "product": tank.settings["product"],
        "colour": panel.settings.colour_of(tank.settings),
        "quality": panel.grader.quality(live),
        "qualities": {name: found[name][1] for name in READINGS},
        "doubts": live.doubts,
        "conditions": live.result.get("conditions", []),
        "notes": live.result.get("notes", []),
        "verdict": live.result.get("verdict") if is_fresh else None,
        "alarms": active_alarms(panel, number),
        "settled_min": live.settled_min,
        "in_service": not tank.service,
        "moving": panel.activities[number].moving,
        "transfer": transfer["kind"] if transfer else None,
        "other_tank": transfer.get("other") if transfer else None,
        "height_mm": digits(tank.table.top_mm if tank.table else None, 1),
    }
    for name, places in ALL_VALUES:
        about[name] = digits(found[name][0], places)
    return about


def total_objects(panel: "Published") -> list[dict[str, object]]:
    """The depot's, which has neither `product` nor `group`, and then each product's."""
    from ..depot import totals

    tanks = panel.scanner.in_order()
    return [
        dict(
            total,
            gross_kg=digits(total["gross_kg"], 0),
            vapour_kg=digits(total["vapour_kg"], 0),
            volume_m3=digits(total["volume_m3"], 3),
        )
        for total in [totals.total_of(tanks, panel.grader)] + totals.by_product(tanks, panel.grader)
    ]


def alarm_objects(panel: "Published") -> list[dict[str, object]]:
    """The panel's list: those that are active, or not yet acknowledged."""
    return [
        {
            "tank": alarm.tank,
            "name": panel.scanner.tanks[alarm.tank].settings["name"] if alarm.tank else None,
            "alarm": alarm.kind,
            "active": alarm.active,
            "acknowledged": alarm.acknowledged,
            "since": alarm.since,
            "priority": alarm.priority,
            "shelved": (alarm.tank, alarm.kind) in panel.alarms.shelved,
        }
        for alarm in panel.alarms.listed()
        if not alarm.tank or alarm.tank in panel.scanner.tanks
    ]


def digits(value: Fixed | None, places: int) -> bytes | None:
    return None if value is None else to_text(value, places).encode("utf-8")


def to_json(value: object) -> bytes:
    """Bytes go in as they are. That is how a figure keeps digits which a float32 would lose."""
    if isinstance(value, bytes):
        return value
    if isinstance(value, dict):
        return (
            b"{" + b",".join([to_json(k) + b":" + to_json(value[k]) for k in sorted(value)]) + b"}"
        )
    if isinstance(value, list):
        return b"[" + b",".join([to_json(item) for item in value]) + b"]"
    return json.dumps(value).encode("utf-8")
