"""What the links cost: the heap and the scan, with every one of them on and in use."""

import asyncio
import gc

from ...firmware.panel import Panel
from ...hal.clock import Clock
from ...hal.serial import Port
from . import depot
from .chip import median, report, since_us, ticks

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...firmware.types import Task


_MODBUS, _VEEDER, _WEB, _BROKER = range(18_502, 18_506)
_CYCLES = 12


async def _broker(reader: "asyncio.StreamReader", writer: "asyncio.StreamWriter") -> None:
    """It accepts the connection and each message, and keeps nothing."""
    while True:
        kind, length, shift = (await reader.readexactly(1))[0], 0, 0
        while True:
            byte = (await reader.readexactly(1))[0]
            length, shift = length | (byte & 0x7F) << shift, shift + 7
            if byte < 0x80:
                break
        body = await reader.readexactly(length)
        at = 2 + int.from_bytes(body[:2], "big")
        writer.write({1: b"\x20\2\0\0", 3: b"\x40\2" + body[at : at + 2]}.get(kind >> 4, b"\xd0\0"))
        await writer.drain()


async def _client(port: int, request: bytes, end: bytes, answers: list[int]) -> None:
    while True:
        await asyncio.sleep(1)
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        writer.write(request)
        await writer.drain()
        tail = b""
        while not tail.endswith(end):
            tail = tail[-8:] + await reader.read(4096)
        writer.close()
        await writer.wait_closed()
        answers.append(port)


async def _run(task: "Task") -> None:
    await task()


async def _cycle_ms(panel: Panel) -> float:
    times = []
    for _ in range(_CYCLES):
        depot.stir(panel.board)  # type: ignore[arg-type]
        began = ticks.ticks_us()
        await panel.cycle()
        times.append(since_us(began) / 1000)
        await asyncio.sleep(0.1)
    return median(times)


async def all_on(folder: str) -> None:
    """The clients and the broker share the panel's loop and heap, and are counted against it."""
    board = depot.board_at(folder, Clock())
    panel, board.spare_port, board.scada_port = Panel(board), Port(), Port()
    off_ms = await _cycle_ms(panel)
    from ...ui.web.site import Site

    ways = {
        "connection/T": {"protocol": "tcp", "server": f"127.0.0.1:{_MODBUS}"},
        "connection/A": {"protocol": "ascii", "serial_port": "scada"},
        "connection/H": {"protocol": "hart", "serial_port": "spare"},
    }
    points = (
        ("temp1", "T", "Generic float"),
        ("temp2", "A", "Generic float"),
        ("water", "H", "HART"),
    )
    links = [
        {"channel": name, "connection": way, "profile": profile, "address": "1", "source": "level"}
        for name, way, profile in points
    ]
    tank = dict(panel.settings.texts("tank/16"), links=links)
    await panel.editor.change(dict(ways, **{"tank/16": tank}), permit=lambda *_: "system")
    panel.links.makers["web"] = lambda _, values: Site(panel, values)
    panel.links.forced = {
        "veeder": {"veeder_tcp": "yes", "veeder_port": str(_VEEDER)},
        "web": {"web": "yes", "web_port": str(_WEB)},
        "mqtt": {"mqtt": "json", "mqtt_server": f"127.0.0.1:{_BROKER}", "mqtt_period_s": "1"},
    }
    await asyncio.start_server(_broker, "127.0.0.1", _BROKER)
    tasks = panel.tasks(_MODBUS)
    answers: list[int] = []
    asks = ((_VEEDER, b"\x01i20100", b"\x03"), (_WEB, b"GET /api/tanks HTTP/1.0\r\n\r\n", b"}]}"))
    running = [asyncio.create_task(_client(port, ask, end, answers)) for port, ask, end in asks]
    running += [asyncio.create_task(_run(tasks[name])) for name in ("links", "scada")]
    on_ms = await _cycle_ms(panel)
    assert len(answers) > 8 and panel.links.running["mqtt"].state == "online"
    gc.collect()
    report("heap_links", gc.mem_alloc() / 1024)  # type: ignore[attr-defined]
    report("scan_links", on_ms / off_ms, f"{on_ms:.0f} ms against {off_ms:.0f} ms")
    for task in running:
        task.cancel()
