"""The Modbus map, version 1. Registers are only ever added. See docs/reference/modbus.md."""

import binascii
import struct

from ...calc.fixed import Fixed, scaled, to_float
from .. import NAME, VERSION, trust
from ..configuration.schema import MAX_TANKS, PANEL_ALARMS, TANK_ALARMS
from ..depot import totals
from .figures import ALL_VALUES, OF_LPG, VALUES, figures, time_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from ..measuring.tank import Tank
    from ..measuring.types import Reading
    from .types import Published


MAP_VERSION = 1
BLOCK = 100  # registers: the panel has the first block, and tank n the one at 100·n
QUALITY_CODES = {"good": 1, "outside": 2, "manual": 3, "unchecked": 4, "stale": 5, "invalid": 6}
_LATER = (
    ("fill_pct", 36),
    ("free_m3", 38),
    ("free_kg", 6),
    ("pumpable_m3", 66),
    ("pumpable_kg", 8),
    ("air_weight_kg", 68),
)
_LATER_QUALITIES = 83
_LPG_START, _LPG_BLOCK = 2000, 10  # the tanks' blocks are full, so the vapour has its own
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
    total, numbers = (
        totals.total_of(panel.scanner.in_order(), panel.grader),
        range(1, MAX_TANKS + 1),
    )
    stock = struct.pack(
        ">I2H",
        min(0xFFFFFFFF, scaled(total["gross_kg"], 0)),
        _bits(n in total["missing"] for n in numbers),
        _bits(n in total["doubtful"] for n in numbers),
    )
    about = head + binascii.unhexlify(panel.checksum) + NAME.encode("utf-8")
    return _padded(_padded(about, 40) + stock, BLOCK)


def _integer(value: Fixed | None, places: int) -> bytes:
    return _NO_INTEGER if value is None else struct.pack(">i", scaled(value, places))


def _with_later(block: bytes, found: "dict[str, Reading]") -> bytes:
    """The values that came after the first release, in the gaps that it left."""
    whole, places = bytearray(block), dict(ALL_VALUES)
    for index, (name, offset) in enumerate(_LATER):
        value, quality = found.get(name, (None, ""))
        whole[2 * offset : 2 * offset + 4] = _integer(value, places[name])
        whole[2 * (_LATER_QUALITIES + index) + 1] = QUALITY_CODES.get(quality, 0)
    return bytes(whole)


def _tank_block(panel: "Published", tank: "Tank | None") -> bytes:
    if tank is None:
        blank = _padded(bytes(20) + _NO_INTEGER * len(VALUES), 40) + _NO_FLOAT * len(VALUES)
        return _with_later(_padded(blank, BLOCK), {})
    integers, floats, qualities = b"", b"", b""
    found = figures(panel, tank)
    for name, places in VALUES:
        value, quality = found[name]
        integers += _integer(value, places)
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
        tank.overfill.proof_mm is not None or tank.overfill.is_switch_tested,
        tank.service,
        any(shelved == number for shelved, _ in panel.alarms.shelved),
        panel.alarms.is_unwatched(number, "high_high"),
    )
    alarms = _bits(panel.alarms.is_active(number, kind) for kind in TANK_ALARMS)
    doubts = _bits(name in tank.live.doubts for name in trust.NAMES)
    head = struct.pack(
        ">6H",
        QUALITY_CODES[panel.grader.quality(tank.live)],
        alarms & 0xFFFF,
        _bits(flags),
        min(0xFFFF, (panel.clock.uptime_ms() - tank.live.at_ms) // 1000),
        doubts & 0xFFFF,
        alarms >> 16,
    )
    checksums = binascii.unhexlify(tank.parameters + (tank.settings["table"] or "0" * 16))
    block = _padded(_padded(head, 10) + integers, 40) + floats
    block = _padded(_padded(_padded(block, 70) + qualities, 90) + checksums, 98)
    block = _padded(block + struct.pack(">H", doubts >> 16), BLOCK)
    return _with_later(block, found)


def _lpg_block(panel: "Published", tank: "Tank | None") -> bytes:
    found = figures(panel, tank) if tank else {}
    values = [found.get(name, (None, "")) for name, _ in OF_LPG]
    masses = b"".join([_integer(value, 0) for value, _ in values])
    return _padded(masses + struct.pack(">H", QUALITY_CODES.get(values[1][1], 0)), _LPG_BLOCK)


def _read_lpg(panel: "Published", start: int, count: int) -> bytes | None:
    first, last = start // _LPG_BLOCK, (start + count - 1) // _LPG_BLOCK
    if last >= MAX_TANKS:
        return None
    blocks = [_lpg_block(panel, panel.scanner.tanks.get(n + 1)) for n in range(first, last + 1)]
    offset = 2 * (start - first * _LPG_BLOCK)
    return b"".join(blocks)[offset : offset + 2 * count]


def read(panel: "Published", start: int, count: int) -> bytes | None:
    """The registers' bytes, all from one instant; None beyond the map."""
    if start >= _LPG_START:
        return _read_lpg(panel, start - _LPG_START, count)
    first, last = start // BLOCK, (start + count - 1) // BLOCK
    if last > MAX_TANKS:
        return None
    blocks = [
        _tank_block(panel, panel.scanner.tanks.get(n)) if n else _panel_block(panel)
        for n in range(first, last + 1)
    ]
    offset = 2 * (start - first * BLOCK)
    return b"".join(blocks)[offset : offset + 2 * count]
