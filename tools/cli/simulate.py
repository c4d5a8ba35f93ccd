"""`tankpanel sim`: the real firmware and the real LVGL renderer, on a PC."""

import argparse
import asyncio
import contextlib
import re
import tempfile
import time
from pathlib import Path
from typing import TYPE_CHECKING

from ...firmware.access import Access
from ...hal.clock import Clock
from ...hal.files import Files
from ...hal.held_files import HeldFiles
from ...ui.text.words import Words
from .. import folder_lock
from ..sim import demo, history, png
from ..sim.board import SimulatedBoard
from ..sim.farm import FAULTS
from ..sim.habits import HABITS
from ..sim.plant import LIES, PlantTank
from ..sim.replay import Replay
from . import data_folder, live, site
from .common import Add, Failure, done, naming, warn
from .data_folder import SIMULATED

if TYPE_CHECKING:  # these need LVGL and SDL, which the other commands do without
    from ...board_configs.start import Firmware
    from ..sim.window import Window


_HEADLESS_S = 3.0
_FAULTS = FAULTS[1:] + LIES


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
    parser.add_argument(
        "--replay", type=Path, metavar="FILE.json", help="be the panel that wrote this support file"
    )
    parser.add_argument(
        "--site", type=Path, metavar="FILE", help="show this site file, with simulated gauges"
    )
    live.add_port_flags(parser)


def _files(arguments: argparse.Namespace, folder: Path) -> Files:
    """What simulated gauges read is stored only in a folder that the simulator itself began."""
    files = Files(folder.as_posix())
    if arguments.serial:
        files.remove(SIMULATED)
    elif not data_folder.holds_a_panel(folder):
        files.write(SIMULATED, ())
    elif not (files.exists(SIMULATED) or files.exists("demo")):
        warn(
            f"{folder} may be a real site's, so nothing of this run is stored there."
            f" If it is only for trials, put an empty file named {SIMULATED} into it"
        )
        return HeldFiles(files)
    return files


def _board(arguments: argparse.Namespace, folder: Path) -> SimulatedBoard:
    from ..serial_port import SerialPort

    media = arguments.media or folder / "media"
    for path in (folder, media):
        path.mkdir(parents=True, exist_ok=True)
    files, stick = _files(arguments, folder), Files(media.as_posix())
    if isinstance(files, HeldFiles) and not arguments.media:
        stick = HeldFiles(stick)  # or a daily backup of made-up records would join the site's
    board = SimulatedBoard(files, Clock(), stick)
    if arguments.serial:
        board.gauge_port = SerialPort(arguments.serial)
    elif not arguments.replay:
        board.devices.update(demo.farm())
    if arguments.scada_serial:
        board.scada_port = SerialPort(arguments.scada_serial)
    if arguments.spare_serial:
        board.spare_port = SerialPort(arguments.spare_serial)
    return board


def _give_demo(board: SimulatedBoard) -> None:
    """Only to a panel that nobody has set up."""
    has_settings = any(name.startswith("settings.") for name in board.files.names())
    if not (has_settings or Access(board, lambda *_: None).commissioned()):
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


def _refuse_mixtures(arguments: argparse.Namespace) -> None:
    if arguments.site and (arguments.data or arguments.serial or arguments.replay):
        raise Failure("--site keeps nothing; leave out --data, --serial and --replay")
    if arguments.serial and not arguments.data:
        raise Failure("--serial needs --data DIR, so that what you set up is kept")
    if arguments.replay and (arguments.data or arguments.serial or arguments.mqtt):
        raise Failure("a replay keeps and publishes nothing; leave out --data, --serial and --mqtt")


def _give_site(arguments: argparse.Namespace, t: Words, board: SimulatedBoard) -> None:
    from ..sim import prepared

    checked = site.sound(arguments.site, t)
    asyncio.run(prepared.commission(board, checked.sections, checked.tables))
    board.files.write("demo", ())


def _sim(arguments: argparse.Namespace, t: Words) -> int:
    try:
        from ...board_configs.start import Firmware
        from ..sim import window as windows
        from ..sim.display import MemoryDisplay
    except ImportError as error:
        raise Failure(
            f"the simulator needs {error.name}, which is installed on x86-64 Linux and Windows only"
        )
    _refuse_mixtures(arguments)
    seconds, picture = live.seconds_of(arguments), arguments.screenshot
    ports = live.server_ports(arguments)
    live.require_free(ports)
    links = live.forced_links(arguments, ports)
    if picture:
        picture.parent.mkdir(parents=True, exist_ok=True)
    headless = arguments.headless or not windows.available()
    if headless:
        seconds = _HEADLESS_S if seconds is None else seconds
        picture = picture or Path(tempfile.mkdtemp(prefix="tankpanel-"), "screen.png")
    folder = arguments.data or Path(
        arguments.held.enter_context(tempfile.TemporaryDirectory(prefix="tankpanel-"))
    )
    arguments.held.enter_context(folder_lock.for_writing(folder))
    board = _board(arguments, folder)
    if arguments.site:
        _give_site(arguments, t, board)
    faults = _planned_faults(arguments.fault, board)
    _give_habits(arguments.habit, board)
    if arguments.replay:
        with naming(arguments.replay):
            replay = Replay(arguments.replay)
            replay.prepare(board)
    elif not (arguments.empty or arguments.serial or isinstance(board.files, HeldFiles)):
        _give_demo(board)
    display = MemoryDisplay(*live.size_of(arguments))
    firmware = Firmware(board, display.size, ports.get("modbus"))
    panel = firmware.panel
    panel.links.forced = links
    if isinstance(board.files, HeldFiles):  # the site's own collector must not get them either
        panel.links.forced = {"mqtt": {"mqtt": "no"}} | links
    if arguments.replay:
        replay.attach(panel.scanner, board)
    window = None if headless else windows.Window(display, board)
    if window:
        window.on_key = firmware.app.press
    asyncio.run(_run(firmware, board, window, seconds, faults))
    text = live.tank_table(t, panel)
    if picture:
        png.save(picture, png.to_rgb(display.pixels, display.size))
        text += f"\nScreenshot saved to {picture.resolve()}"
    done(
        arguments,
        text,
        tanks=live.tank_objects(panel),
        screenshot=picture and str(picture),
        storage=live.storage_problems(t, panel),
    )
    return int(firmware.supervisor.crash_count > 0)
