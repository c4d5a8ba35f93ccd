"""The Modbus map, version 1. Registers are only ever added: docs/modbus.md describes them."""

import binascii
import struct

from ...calc.cast import cast
from ...calc.fixed import Fixed, scaled, to_float
from .. import NAME, VERSION, trust
from ..configuration.schema import MAX_TANKS, PANEL_ALARMS, TANK_ALARMS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping

    from ..measuring.tank import Tank
    from ..measuring.types import Reading
    from .types import Published


MAP_VERSION = 1
BLOCK = 100  # registers: the panel has the first block, and tank n the one at 100·n
QUALITY_CODES = {"good": 1, "outside": 2, "manual": 3, "unchecked": 4, "stale": 5, "invalid": 6}
_NO_INTEGER = b"\x80\0\0\0"
_NO_FLOAT = b"\x7f\xc0\0\0"

# Each value, and the decimals of its scaled integer.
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


def _bits(flags: "Iterable[object]") -> int:
    return sum(1 << index for index, flag in enumerate(flags) if flag)


def _padded(data: bytes, registers: int) -> bytes:
    return data + bytes(2 * registers - len(data))


def _panel_block(panel: "Published") -> bytes:
    alarms = panel.alarms
    flags = (panel.board.sealed(), any(not alarm.acknowledged for alarm in alarms.listed()))
    head = struct.pack(
        ">8HI",
        MAP_VERSION,
        *[int(part) for part in VERSION.split(".")],
        _bits(n + 1 in panel.scanner.tanks for n in range(MAX_TANKS)),
        _bits(flags),
        _bits(alarms.is_active(0, kind) for kind in PANEL_ALARMS),
        panel.cycles & 0xFFFF,
        panel.clock.now() if panel.history.timeline.is_trusted() else 0,
    )
    return _padded(head + binascii.unhexlify(panel.checksum) + NAME.encode("utf-8"), BLOCK)


def _figures(panel: "Published", tank: "Tank") -> "dict[str, Reading]":
    """Level, water and temperature stand on their own, whatever became of the mass."""
    live, quality = tank.live, panel.grader.quality(tank.live)
    figures = cast("Mapping[str, Fixed]", live.result)
    found = {name: (figures.get(name), quality) for name, _ in VALUES}
    for name, _ in VALUES[:3]:
        found[name] = panel.grader.reading(tank, live, name)
    return found


def _tank_block(panel: "Published", tank: "Tank | None") -> bytes:
    if tank is None:
        blank = _padded(bytes(20) + _NO_INTEGER * len(VALUES), 40) + _NO_FLOAT * len(VALUES)
        return _padded(blank, BLOCK)
    integers, floats, qualities = b"", b"", b""
    figures = _figures(panel, tank)
    for name, places in VALUES:
        value, quality = figures[name]
        count = None if value is None or quality == "stale" else scaled(value, places)
        if count is None or abs(count) >= 1 << 31:
            integers, floats = integers + _NO_INTEGER, floats + _NO_FLOAT
            quality = quality if quality == "stale" else "invalid"
        else:
            integers += struct.pack(">i", count)
            floats += struct.pack(">f", to_float(count * 10 ** (12 - places)))
        qualities += struct.pack(">H", QUALITY_CODES[quality])
    result, number = tank.live.result, tank.number
    flags = (
        panel.transfers.current(number),
        panel.activities[number].moving,
        result.get("verdict") == "exceeded",
        number in panel.scanner.trials,
    )
    head = struct.pack(
        ">5H",
        QUALITY_CODES[panel.grader.quality(tank.live)],
        _bits(panel.alarms.is_active(number, kind) for kind in TANK_ALARMS),
        _bits(flags),
        min(0xFFFF, (panel.clock.uptime_ms() - tank.live.at_ms) // 1000),
        _bits(name in tank.live.doubts for name in trust.NAMES),
    )
    checksums = binascii.unhexlify(tank.parameters + (tank.settings["table"] or "0" * 16))
    block = _padded(_padded(head, 10) + integers, 40) + floats
    return _padded(_padded(_padded(block, 70) + qualities, 90) + checksums, BLOCK)


def read(panel: "Published", start: int, count: int) -> bytes | None:
    """The registers' bytes, all from one instant; None beyond the map."""
    first, last = start // BLOCK, (start + count - 1) // BLOCK
    if last > MAX_TANKS:
        return None
    blocks = [
        _tank_block(panel, panel.scanner.tanks.get(n)) if n else _panel_block(panel)
        for n in range(first, last + 1)
    ]
    offset = 2 * (start - first * BLOCK)
    return b"".join(blocks)[offset : offset + 2 * count]
