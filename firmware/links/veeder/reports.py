"""The inventory, the alarms and the leak tests, in the computer form."""

from ..figures import figures
from .formats import floats, litres, tank_code, two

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
_FAILED, _NO_RESULT = b"02", b"03"  # a leak test's; the panel runs none, so none has passed
INVENTORY = "volume_m3 volume15_m3 ullage_m3 level_mm water_level_mm temp_c"
MASS_INVENTORY = "volume_m3 gross_kg rho_tank level_mm water_level_mm temp_c"


def values_of(panel: "Published", tank: "Tank | None", names: str) -> "list[Fixed | None]":
    """A number that is not in use has no tank, and none of its values is known."""
    if not tank:
        return [None] * len(names.split())
    found = figures(panel, tank)
    return [litres(found[n][0]) if n.endswith("_m3") else found[n][0] for n in names.split()]


def is_unsound(panel: "Published", tank: "Tank | None") -> bool:
    """The protocol has one flag for a figure that is missing, stale, typed in or in doubt."""
    if not tank:
        return True
    quality = panel.grader.quality(tank.live)
    return quality in ("invalid", "stale", "manual") or bool(tank.live.doubts)


def _is_filling(panel: "Published", number: int) -> bool:
    transfer, activity = panel.transfers.current(number), panel.activities[number]
    return activity.detector.direction > 0 or bool(transfer and transfer["kind"] == "receipt")


def stock(panel: "Published", number: int, tank: "Tank | None", by_mass: bool) -> bytes:
    names = MASS_INVENTORY if by_mass else INVENTORY + " water_volume_m3"
    flags = _DELIVERY * bool(tank and _is_filling(panel, number))
    flags |= _INVALID * is_unsound(panel, tank)
    values = floats(values_of(panel, tank, names))
    return tank_code(number) + f"{flags:04X}".encode("utf-8") + values


def inventory(panel: "Published", tank: "Tank") -> bytes:
    return stock(panel, tank.number, tank, False)


def mass_inventory(panel: "Published", tank: "Tank") -> bytes:
    return stock(panel, tank.number, tank, True)


def inventory_line(panel: "Published", tank: "Tank") -> bytes:
    """A released name for a line of `display.stock`."""
    from . import display

    return display.encoded(display.stock(panel, tank.number, tank, False))


def displayed(function: bytes, local: int, site: str, lines: bytes) -> bytes:
    """A released name for `display.reply`."""
    from . import display

    return display.reply(function, local, site, lines)


def _type_of(panel: "Published", number: int, kind: str) -> int:
    if kind == "movement" and panel.activities[number].detector.direction > 0:
        return 28  # a delivery with no ticket
    return _TANK_TYPES.get(kind, _INVALID_LEVEL)


def alarm_types(panel: "Published", number: int) -> list[int]:
    listed = [a for a in panel.alarms.listed() if a.tank == number and a.active]
    return sorted({_type_of(panel, number, alarm.kind) for alarm in listed})


def tank_alarms(panel: "Published", tank: "Tank") -> bytes:
    types = alarm_types(panel, tank.number)
    return two(tank.number) + f"{len(types):02X}".encode("utf-8") + b"".join(map(two, types))


def listed_alarms(panel: "Published") -> list[tuple[int, int, int]]:
    """Each one's category, type and tank. The panel's own have category 1 and tank 0."""
    found = set()
    for alarm in panel.alarms.listed():
        if alarm.tank:
            found.add((2, _type_of(panel, alarm.tank, alarm.kind), alarm.tank))
        else:
            found.add((1, _SYSTEM_TYPES[alarm.kind], 0))
    return sorted(found)[:_MOST_ALARMS]


def all_alarms(panel: "Published") -> bytes:
    return b"".join([two(part) for alarm in listed_alarms(panel) for part in alarm]) or b"000000"


def leak_history(number: int) -> bytes:
    return two(number) + b"00"


def leak_result(panel: "Published", number: int) -> bytes:
    return two(number) + (_FAILED if panel.alarms.is_active(number, "leak") else _NO_RESULT)
