"""The support file: what somebody far from the site needs to find a fault. It holds no secret.

It is one JSON object, written a part at a time. `tankpanel sim --replay` runs a panel from it.
"""

import binascii
import gc
import json
import sys

from ... import calc
from .. import NAME as PRODUCT
from .. import VERSION, links
from ..storage import salvage

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ...calc.types import Json
    from ...hal.modbus.master import Master
    from .types import Examined


FORMAT = 1
NAME = "support.json"
_EVENTS = 50  # of each log
_TABLE_PIECE = 3 * 1024  # a multiple of three, so that the pieces of Base64 join


def _hex(data: bytes) -> str:
    return binascii.hexlify(data).decode("utf-8")


def _versions(panel: "Examined") -> "Json":
    slots = panel.board.slots
    release = slots.release(slots.running) if slots else None
    return {
        "name": PRODUCT,
        "version": VERSION,
        "calc_version": calc.VERSION,
        "calc_sha256": panel.software.checksum,
        "intact": not panel.scanner.veto,
        "board": release["board"] if release else None,
        "python": sys.version,
        "platform": sys.platform,
        "image_lacks": panel.board.image_lacks,
    }


def _state(panel: "Examined") -> "Json":
    board, network = panel.board, panel.board.network
    return {
        "panel_id": panel.key.panel_id,
        "uptime_ms": board.clock.uptime_ms(),
        "cycles": panel.cycles,
        "sealed": board.sealed(),
        "relay_count": board.relay_count,
        "inputs": [board.read_input(index) for index in range(board.input_count)],
        "free_heap_bytes": gc.mem_free() if hasattr(gc, "mem_free") else None,
        "free_bytes": panel.history.health.free_bytes(),
        "storage": panel.storage.problems(True),
        "alarms": [[a.tank, a.kind, a.active] for a in panel.alarms.listed()],
        "doubts": {str(tank.number): tank.live.doubts for tank in panel.scanner.in_order()},
        "network": [network.state, network.address, network.signal_dbm, network.drops],
        "links": {name: [link.state, link.counters] for name, link in panel.links.running.items()},
    }


def _bus(master: "Master") -> "Json":
    return {
        "counters": {str(address): counts for address, counts in master.counters.items()},
        "frames": [[ms, _hex(sent), _hex(heard)] for ms, sent, heard in master.last_exchanges()],
    }


def _json(value: "Json") -> bytes:
    return json.dumps(value).encode("utf-8")


def _object(name: str, members: "Iterator[tuple[str, Json]]") -> "Iterator[bytes]":
    yield b",\n" + _json(name) + b": {"
    for index, (key, value) in enumerate(members):
        yield b"," * bool(index) + b"\n" + _json(key) + b": " + _json(value)
    yield b"}"


def _tables(panel: "Examined") -> "Iterator[bytes]":
    """As they are stored, in Base64, so that a replay gives the same masses."""
    named = {texts["table"] for texts in panel.settings.sections.values() if "table" in texts}
    yield b',\n"tables": {'
    for index, checksum in enumerate(sorted(named)):
        yield b"," * bool(index) + b"\n" + _json(checksum) + b': "'
        with salvage.Salvaged(panel.board.files, "tables/" + checksum) as file:
            rest = b""
            while piece := file.read(_TABLE_PIECE):
                piece = rest + piece
                whole = len(piece) // 3 * 3
                rest = piece[whole:]
                yield binascii.b2a_base64(piece[:whole]).strip()
        yield binascii.b2a_base64(rest).strip() + b'"'
    yield b"}"


def chunks(panel: "Examined") -> "Iterator[bytes]":
    scanner, logs = panel.scanner, panel.history.health.ledger.open_logs
    buses = [(name, _bus(scanner.master_of(name))) for name in [""] + list(scanner.connections)]
    head = {"support": FORMAT, "time": panel.board.clock.now(), "versions": _versions(panel)}
    yield _json(dict(head, state=_state(panel), network=panel.network.texts))[:-1]
    yield from _object("buses", iter(buses))
    yield from _object("settings", iter(list(panel.settings.sections.items())))
    yield from _object("links", ((name, panel.links.texts(name)) for name in links.NAMES))
    for kind in ("alarms", "audit", "crashes"):
        log = logs.get(kind) if kind == "crashes" else panel.history.log(kind)
        records = log.records(max(log.first(), log.count - _EVENTS + 1)) if log else ()
        yield from _object(kind, ((str(record["n"]), record) for record in records))
    yield from _tables(panel)
    yield b"}\n"
