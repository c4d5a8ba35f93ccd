"""The display form of each report, for people and for programs that split a line at two spaces."""

from . import reports
from .formats import ETX, SOH, cell, in_ascii, long_date

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ....calc.fixed import Fixed
    from ...measuring.tank import Tank
    from ..types import Published
    from .deliveries import Delivery

    Columns = Sequence[tuple[int, int]]  # each one's decimals and width


# By function: the lines between the station's heading and the tanks.
_HEADINGS = {
    b"101": ("SYSTEM STATUS REPORT", ""),
    b"201": (
        "IN-TANK INVENTORY",
        "",
        "TANK PRODUCT             VOLUME TC VOLUME   ULLAGE   HEIGHT    WATER     TEMP",
    ),
    b"202": ("DELIVERY REPORT",),
    b"205": ("TANK  PRODUCT                 STATUS",),
    b"207": ("TANK LEAK TEST HISTORY",),
    b"214": (
        "IN-TANK MASS/DENSITY INVENTORY",
        "",
        "TANK  PRODUCT                VOLUME       MASS   DENSITY    HEIGHT    WATER     TEMP",
    ),
    b"215": ("MASS/DENSITY DELIVERY REPORT",),
    b"251": ("CSLD TEST RESULTS", "", "TANK  PRODUCT                 RESULT"),
}
_INVENTORY = ((0, 7), (0, 10), (0, 9), (2, 9), (2, 9), (2, 9))
_MASS_INVENTORY = ((0, 11), (0, 11), (2, 10), (2, 10), (2, 9), (2, 9))
_DELIVERY = ((0, 11), (0, 11), (2, 9), (2, 12), (2, 10))
_MASS_DELIVERY = ((0, 11), (0, 11), (2, 10), (2, 9), (2, 9), (2, 10))
_INCREASE = "INCREASE   DATE / TIME               LITERS"
_DELIVERY_HEADING = _INCREASE + "  TC LITERS    WATER  TEMP DEG C    HEIGHT"
_MASS_DELIVERY_HEADING = _INCREASE + "       MASS   DENSITY    WATER     TEMP    HEIGHT"
_LEAK_TESTS = ("LAST GROSS TEST PASSED:", "LAST ANNUAL TEST PASSED:", "LAST PERIODIC TEST PASS:")
_TANK_ALARMS = {
    1: "SETUP DATA WARNING",
    2: "LEAK ALARM",
    3: "HIGH WATER ALARM",
    4: "OVERFILL ALARM",
    5: "LOW PRODUCT ALARM",
    6: "SUDDEN LOSS ALARM",
    7: "HIGH PRODUCT ALARM",
    8: "INVALID FUEL LEVEL",
    9: "PROBE OUT",
    11: "DELIVERY NEEDED",
    27: "COLD TEMPERATURE WARNING",
    28: "MISSING DELIVERY TICKET",
}
_SYSTEM_ALARMS = {
    3: "CONFIGURATION ERROR",
    10: "SOFTWARE MODULE WARNING",
    16: "SYSTEM SELF TEST ERROR",
    17: "CLOCK IS INCORRECT",
}
_MOST_ALARMS = 25


def _name(tank: "Tank | None") -> str:
    """It has no two spaces in a row, and is never empty."""
    words = [tank.settings["name"], tank.settings["product"] or ""] if tank else []
    return " ".join(in_ascii(" ".join(words)).split())[:19].strip() or "?"


def _cells(values: "Sequence[Fixed | None]", columns: "Columns") -> list[str]:
    return [cell(value, *column) for value, column in zip(values, columns)]


def _labelled(number: int, tank: "Tank | None", text: str) -> str:
    return (f"{number:3d}   {_name(tank)}" + " " * 24)[:30] + text


def _tank_title(number: int, tank: "Tank | None") -> list[str]:
    return ["", f"T{number:2d}:{_name(tank)}"]


def stock(panel: "Published", number: int, tank: "Tank | None", by_mass: bool) -> list[str]:
    """The first figure ends at a fixed column, and a long one shortens the name."""
    names = reports.MASS_INVENTORY if by_mass else reports.INVENTORY
    columns = _MASS_INVENTORY if by_mass else _INVENTORY
    cells = _cells(reports.values_of(panel, tank, names), columns)
    start = f"{number:3d}  " + " " * by_mass + _name(tank) + " " * 30
    line = start[: (35 if by_mass else 31) - len(cells[0])] + "".join(cells)
    return [line + "  INVALID" * reports.is_unsound(panel, tank)]


def deliveries(
    number: int, tank: "Tank | None", found: "Sequence[Delivery]", by_mass: bool
) -> list[str]:
    lines = _tank_title(number, tank) + [_MASS_DELIVERY_HEADING if by_mass else _DELIVERY_HEADING]
    columns = _MASS_DELIVERY if by_mass else _DELIVERY
    for delivery in found:
        first, last = delivery.figures(by_mass)
        amounts = [None if a is None or b is None else b - a for a, b in zip(first[:2], last[:2])]
        lines += [
            "",
            f"      END: {long_date(delivery.closed)}" + "".join(_cells(last, columns)),
            f"    START: {long_date(delivery.opened)}" + "".join(_cells(first, columns)),
            "   AMOUNT:" + " " * 22 + "".join(_cells(amounts, columns)),
        ]
        lines[-1] += "*" * (by_mass and delivery.has_default_density)
    return lines


def tank_alarms(panel: "Published", number: int, tank: "Tank | None") -> list[str]:
    texts = [_TANK_ALARMS[kind] for kind in reports.alarm_types(panel, number)]
    return [_labelled(number, tank, text) for text in (texts or ["NORMAL"] if tank else ["????"])]


def leak_history(number: int, tank: "Tank | None") -> list[str]:
    lines = _tank_title(number, tank)
    for test in _LEAK_TESTS:
        lines += ["", test, "", "NO TEST PASSED"]
    return lines


def leak_result(panel: "Published", number: int, tank: "Tank | None") -> list[str]:
    is_leaking = panel.alarms.is_active(number, "leak")
    return [_labelled(number, tank, "PER: FAIL" if is_leaking else "PER: NO RESULTS AVAILABLE")]


def all_alarms(panel: "Published") -> list[str]:
    lines = [
        f"T{tank:2d}:{_TANK_ALARMS[kind]}" if tank else _SYSTEM_ALARMS[kind]
        for _, kind, tank in reports.listed_alarms(panel)[:_MOST_ALARMS]
    ]
    return ["  " + line for line in lines or ["ALL FUNCTIONS NORMAL"]]


def encoded(lines: "Sequence[str]") -> bytes:
    return "".join([line + "\r\n" for line in lines]).encode("utf-8")


def reply(request: bytes, local: int, site: str, body: bytes) -> bytes:
    head = ["", request.decode("utf-8"), long_date(local), "", in_ascii(site)[:20], "", "", "", ""]
    return SOH + encoded(head + list(_HEADINGS[request[1:4]])) + body + b"\r\n" + ETX
