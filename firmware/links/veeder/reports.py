"""The inventory and the alarms."""

from ..figures import figures
from .formats import ETX, SOH, cell, floats, in_ascii, litres, long_date, tank_code, two

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ....calc.fixed import Fixed
    from ...measuring.tank import Tank
    from ..types import Published


_DELIVERY, _INVALID = 1, 4
_INVALID_LEVEL = 8  # also for whatever has no type of its own
_TANK_TYPES = {
    "leak": 2,
    "water": 3,
    "high_high": 4,
    "high_switch": 4,
    "low_low": 5,
    "movement": 6,
    "high": 7,
    "gauge": 9,
    "low": 11,
    "temp": 27,
    "lab_stale": 1,
}
_SYSTEM_TYPES = {"storage": 3, "task": 10, "module": 10, "scada": 10, "software": 16, "clock": 17}
_MOST_ALARMS = 150
_HEADING = "TANK PRODUCT             VOLUME TC VOLUME   ULLAGE   HEIGHT    WATER     TEMP"


def _values(panel: "Published", tank: "Tank", names: str) -> "list[Fixed | None]":
    found = figures(panel, tank)
    return [litres(found[n][0]) if n.endswith("_m3") else found[n][0] for n in names.split()]


def _is_unsound(panel: "Published", tank: "Tank") -> bool:
    """The protocol has one flag for a figure that is missing, stale, typed in or in doubt."""
    quality = panel.grader.quality(tank.live)
    return quality in ("invalid", "stale", "manual") or bool(tank.live.doubts)


def _record(panel: "Published", tank: "Tank", names: str) -> bytes:
    transfer, activity = panel.transfers.current(tank.number), panel.activities[tank.number]
    is_filling = activity.detector.direction > 0 or bool(transfer and transfer["kind"] == "receipt")
    flags = _DELIVERY * is_filling | _INVALID * _is_unsound(panel, tank)
    return (
        tank_code(tank.number)
        + f"{flags:04X}".encode("utf-8")
        + floats(_values(panel, tank, names))
    )


_INVENTORY = "volume_m3 volume15_m3 ullage_m3 level_mm water_level_mm temp_c"


def inventory(panel: "Published", tank: "Tank") -> bytes:
    return _record(panel, tank, _INVENTORY + " water_volume_m3")


def mass_inventory(panel: "Published", tank: "Tank") -> bytes:
    return _record(panel, tank, "volume_m3 gross_kg rho_tank level_mm water_level_mm temp_c")


def inventory_line(panel: "Published", tank: "Tank") -> bytes:
    name = in_ascii(" ".join([tank.settings["name"], tank.settings["product"] or ""]))[:19]
    layout = zip(_values(panel, tank, _INVENTORY), (0, 0, 0, 2, 2, 2), (7, 10, 9, 9, 9, 9))
    cells = [cell(*each) for each in layout]
    line = (f"{tank.number:3d}  {name}" + " " * 19)[: 31 - len(cells[0])] + "".join(cells)
    return (line + " INVALID" * _is_unsound(panel, tank) + "\r\n").encode("utf-8")


def displayed(function: bytes, local: int, site: str, lines: bytes) -> bytes:
    head = ["", function.decode("utf-8"), long_date(local), "", in_ascii(site)[:20], "", "", ""]
    head += ["", "IN-TANK INVENTORY", "", _HEADING, ""]
    return SOH + "\r\n".join(head).encode("utf-8") + lines + b"\r\n" + ETX


def _type_of(panel: "Published", number: int, kind: str) -> int:
    if kind == "movement" and panel.activities[number].detector.direction > 0:
        return 28  # a delivery with no ticket
    return _TANK_TYPES.get(kind, _INVALID_LEVEL)


def tank_alarms(panel: "Published", tank: "Tank") -> bytes:
    listed = [a for a in panel.alarms.listed() if a.tank == tank.number and a.active]
    types = sorted({_type_of(panel, tank.number, alarm.kind) for alarm in listed})
    return two(tank.number) + f"{len(types):02X}".encode("utf-8") + b"".join(map(two, types))


def all_alarms(panel: "Published") -> bytes:
    found = set()
    for alarm in panel.alarms.listed():
        if alarm.tank:
            found.add(b"02" + two(_type_of(panel, alarm.tank, alarm.kind)) + two(alarm.tank))
        else:
            found.add(b"01" + two(_SYSTEM_TYPES[alarm.kind]) + b"00")
    return b"".join(sorted(found)[:_MOST_ALARMS]) or b"000000"
