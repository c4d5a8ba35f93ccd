"""`tankpanel sim`: the real firmware and the real LVGL renderer, on a PC."""

import argparse
import asyncio
import contextlib
import re
import socket
import tempfile
import time
from pathlib import Path
from typing import TYPE_CHECKING, cast

from ...calc.fixed import Fixed, to_float
from ...calc.forms.fields import Number, Whole, parse
from ...calc.types import Texts
from ...firmware import records
from ...firmware.access import Access
from ...firmware.depot.room import room_of
from ...firmware.links import mqtt
from ...firmware.panel import Panel
from ...hal.clock import Clock
from ...hal.files import Files
from ...ui.text import report
from ...ui.text.words import Words
from ..sim import demo, history, png
from ..sim.board import SimulatedBoard
from ..sim.farm import FAULTS
from ..sim.habits import HABITS
from ..sim.plant import LIES, PlantTank
from .calculate import as_json
from .common import Add, Failure, print_columns, to_json

if TYPE_CHECKING:  # these need LVGL and SDL, which the other commands do without
    from ...board_configs.start import Firmware
    from ..sim.window import Window


_HEADLESS_S = 3.0
_FAULTS = FAULTS[1:] + LIES
_SHOWN = ("level_mm", "temp_c", "volume_m3", "rho15", "gross_kg", "gross_error_pct")


def register(add: Add) -> None:
    parser = add("sim", "Run the panel in a window, on simulated tanks or a real serial port", _sim)
    parser.add_argument(
        "--headless", action="store_true", help="no window; this is automatic with no display"
    )
    parser.add_argument(
        "--seconds", metavar="N", help="stop after this long; headless, the default is 3"
    )
    parser.add_argument(
        "--screenshot", type=Path, metavar="FILE.png", help="save the screen at the end"
    )
    parser.add_argument(
        "--data", type=Path, metavar="DIR", help="keep the panel's data here between runs"
    )
    parser.add_argument(
        "--media", type=Path, metavar="DIR", help="the USB stick; default: DIR/media"
    )
    parser.add_argument(
        "--empty", action="store_true", help="start as a new panel, without the demo"
    )
    parser.add_argument(
        "--fault",
        metavar="TANK:NAME[@SECONDS]",
        action="append",
        default=[],
        help="switch on a fault of a simulated tank: " + ", ".join(_FAULTS),
    )
    parser.add_argument(
        "--habit",
        metavar="TANK:NAME=VALUE",
        action="append",
        default=[],
        help="give a simulated gauge a habit: " + ", ".join(HABITS),
    )
    parser.add_argument("--size", choices=("800x480", "1024x600"), default="800x480")
    parser.add_argument("--modbus-port", metavar="N", help="serve Modbus TCP on loopback")
    parser.add_argument("--veeder-port", metavar="N", help="serve Veeder-Root TLS on loopback")
    parser.add_argument("--web-port", metavar="N", help="serve the web view on loopback")
    parser.add_argument("--mqtt", metavar="HOST:PORT", help="publish to this broker, with no login")
    parser.add_argument("--spare-serial", metavar="PORT", help="the panel's spare serial port")
    parser.add_argument("--serial", metavar="PORT", help="read real gauges on this serial port")
    parser.add_argument("--scada-serial", metavar="PORT", help="the port for the Modbus RTU server")


def _board(arguments: argparse.Namespace, folder: Path) -> SimulatedBoard:
    from ..serial_port import SerialPort

    media = arguments.media or folder / "media"
    for path in (folder, media):
        path.mkdir(parents=True, exist_ok=True)
    board = SimulatedBoard(Files(folder.as_posix()), Clock(), Files(media.as_posix()))
    if arguments.serial:
        board.gauge_port = SerialPort(arguments.serial)
    else:
        board.devices.update(demo.farm())
    if arguments.scada_serial:
        board.scada_port = SerialPort(arguments.scada_serial)
    if arguments.spare_serial:
        board.spare_port = SerialPort(arguments.spare_serial)
    return board


def _give_demo(board: SimulatedBoard) -> None:
    """Only to a panel that nobody has set up."""
    if not Access(board, lambda *_: None).commissioned():
        board.files.write("demo", ())
        asyncio.run(history.write(board.files, board.clock.now()))


def _planned_faults(texts: list[str], board: SimulatedBoard) -> list[tuple[float, int, str]]:
    """Each one's time, tank and name, soonest first."""
    planned = []
    for text in texts:
        found = re.fullmatch(r"([0-9]{1,3}):(\w+)(?:@([0-9]{1,9}(?:[.,][0-9]+)?))?", text)
        if not found or found[2] not in _FAULTS or int(found[1]) not in board.devices:
            tanks = ", ".join(map(str, board.devices)) or "none"
            raise Failure(
                f"--fault {text}: give a simulated tank ({tanks}), a colon, and one of "
                + ", ".join(_FAULTS)
            )
        planned.append((float((found[3] or "0").replace(",", ".")), int(found[1]), found[2]))
    return sorted(planned)


def _give_habits(texts: list[str], board: SimulatedBoard) -> None:
    for text in texts:
        found = re.fullmatch(r"([0-9]{1,3}):(\w+)=([0-9]{1,4}(?:[.,][0-9]+)?)", text)
        tank = board.devices.get(int(found[1])) if found else None
        if not found or found[2] not in HABITS or not isinstance(tank, PlantTank):
            raise Failure(
                f"--habit {text}: give a simulated tank, a colon, NAME=NUMBER, and as the name "
                + ", ".join(HABITS)
            )
        setattr(tank.habits, found[2], float(found[3].replace(",", ".")))


def _free_port(text: str | None, flag: str = "--modbus-port") -> int | None:
    if text is None:
        return None
    port = Whole("scada_port", "1", "65535").parse(text)
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except OSError as error:
        raise Failure(f"{flag} {port}: {error.strerror}")
    return int(port)


def _forced_links(arguments: argparse.Namespace, modbus_port: int | None) -> dict[str, Texts]:
    veeder = _free_port(arguments.veeder_port, "--veeder-port")
    web = _free_port(arguments.web_port, "--web-port")
    ports = [port for port in (modbus_port, veeder, web) if port]
    if len(set(ports)) < len(ports):
        raise Failure("each server needs a port of its own")
    links: dict[str, Texts] = {
        "veeder": {"veeder_tcp": "yes", "veeder_port": str(veeder)} if veeder else {},
        "web": {"web": "yes", "web_port": str(web)} if web else {},
        "mqtt": {"mqtt": "json", "mqtt_server": arguments.mqtt} if arguments.mqtt else {},
    }
    if arguments.mqtt:
        links["mqtt"]["mqtt_period_s"] = "1"
        parse(mqtt.FIELDS, links["mqtt"])
    return links


async def _run(
    firmware: "Firmware",
    board: SimulatedBoard,
    window: "Window | None",
    seconds: float | None,
    faults: list[tuple[float, int, str]],
) -> None:
    panel = firmware.panel
    if board.files.exists("demo"):
        board.pin_hint = " / ".join(demo.PINS.values())
        await panel.cycle()  # so that a client which comes as the ports open finds figures
    task = asyncio.create_task(firmware.run())
    began = last = time.monotonic()
    while (seconds is None or last - began < seconds or not panel.cycles) and (
        not window or window.step()
    ):
        await asyncio.sleep(0.02)
        step, last = time.monotonic() - last, time.monotonic()
        while faults and faults[0][0] <= last - began:
            _, address, fault = faults.pop(0)
            board.devices[address].fault = fault
        for tank in board.devices.values():
            tank.advance(step)
        if firmware.supervisor.crash_count and not window:
            break
    firmware.app.redraw()
    task.cancel()
    with contextlib.suppress(asyncio.CancelledError):
        await task


def _report(panel: Panel, arguments: argparse.Namespace, t: Words, picture: Path | None) -> None:
    tanks = [(tank.settings["name"], panel.quality(tank.live), tank.live) for tank in panel.tanks()]
    problems = [report.problem(t, *problem) for problem in panel.storage.problems()]
    if arguments.json:
        found = [
            {"name": n, "quality": q, "doubts": m.doubts, "fill_pct": None, "free_m3": None}
            | as_json(records.to_texts(dict(m.result) | dict(room_of(tank, m))))
            for tank, (n, q, m) in zip(panel.tanks(), tanks)
        ]
        print(
            to_json({"tanks": found, "screenshot": picture and str(picture), "storage": problems})
        )
        return
    rows = [[t("name"), *(t.label(name) for name in _SHOWN), t("quality")]]
    for name, quality, live in tanks:
        figures = cast("dict[str, Fixed]", live.result)
        reasons = [t.refusal(live.refusal)] if live.refusal else []
        reasons += [t("alarm." + doubt) for doubt in live.doubts]
        reason = ": " * bool(reasons) + "; ".join(reasons)
        rows.append(
            [
                name,
                *(t.quantity(n, figures.get(n)) for n in _SHOWN),
                report.quality(t, quality, live.doubts) + reason,
            ]
        )
    print_columns(rows)
    for problem in problems:
        print(problem)
    if picture:
        print(f"Screenshot saved to {picture.resolve()}")


def _sim(arguments: argparse.Namespace, t: Words) -> int:
    try:
        from ...board_configs.start import Firmware
        from ..sim import window as windows
        from ..sim.display import MemoryDisplay
    except ImportError as error:
        raise Failure(
            f"the simulator needs {error.name}, which is installed on x86-64 Linux and Windows only"
        )
    if arguments.serial and not arguments.data:
        raise Failure("--serial needs --data DIR, so that what you set up is kept")
    seconds = (
        to_float(Number("time_s", "0", "10000000").parse(arguments.seconds))
        if arguments.seconds
        else None
    )
    port, picture = _free_port(arguments.modbus_port), arguments.screenshot
    links = _forced_links(arguments, port)
    if picture:
        picture.parent.mkdir(parents=True, exist_ok=True)
    headless = arguments.headless or not windows.available()
    if headless:
        seconds = _HEADLESS_S if seconds is None else seconds
        picture = picture or Path(tempfile.mkdtemp(prefix="tankpanel-"), "screen.png")
    width, height = (int(side) for side in arguments.size.split("x"))
    with tempfile.TemporaryDirectory(prefix="tankpanel-") as scratch:
        board = _board(arguments, arguments.data or Path(scratch))
        faults = _planned_faults(arguments.fault, board)
        _give_habits(arguments.habit, board)
        if not (arguments.empty or arguments.serial):
            _give_demo(board)
        display = MemoryDisplay(width, height)
        firmware = Firmware(board, display.size, port)
        firmware.panel.links.forced = links
        window = None if headless else windows.Window(display, board)
        asyncio.run(_run(firmware, board, window, seconds, faults))
        if picture:
            png.save(picture, png.to_rgb(display.pixels, display.size))
        _report(firmware.panel, arguments, t, picture)
    return int(firmware.supervisor.crash_count > 0)
