"""The Modbus map, version 1. Registers are only ever added: docs/modbus.md describes them."""

import binascii
import struct

from ...calc.fixed import scaled, to_float
from .. import NAME, VERSION, trust
from ..configuration.schema import MAX_TANKS, PANEL_ALARMS, TANK_ALARMS
from .figures import VALUES, figures, time_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from ..measuring.tank import Tank
    from .types import Published


MAP_VERSION = 1
BLOCK = 100  # registers: the panel has the first block, and tank n the one at 100·n
QUALITY_CODES = {"good": 1, "outside": 2, "manual": 3, "unchecked": 4, "stale": 5, "invalid": 6}
_NO_INTEGER = b"\x80\0\0\0"
_NO_FLOAT = b"\x7f\xc0\0\0"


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
        time_of(panel) or 0,
    )
    return _padded(head + binascii.unhexlify(panel.checksum) + NAME.encode("utf-8"), BLOCK)


def _tank_block(panel: "Published", tank: "Tank | None") -> bytes:
    if tank is None:
        blank = _padded(bytes(20) + _NO_INTEGER * len(VALUES), 40) + _NO_FLOAT * len(VALUES)
        return _padded(blank, BLOCK)
    integers, floats, qualities = b"", b"", b""
    found = figures(panel, tank)
    for name, places in VALUES:
        value, quality = found[name]
        integers += _NO_INTEGER if value is None else struct.pack(">i", scaled(value, places))
        floats += _NO_FLOAT if value is None else struct.pack(">f", to_float(value))
        qualities += struct.pack(">H", QUALITY_CODES[quality])
    result, number = tank.live.result, tank.number
    flags = (
        panel.transfers.current(number),
        panel.activities[number].moving,
        result.get("verdict") == "exceeded",
        number in panel.scanner.trials,
        "no_limit" in result.get("notes", ()),
        "liquid_only" in result.get("notes", ()),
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
