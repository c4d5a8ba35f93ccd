"""`tankpanel run`, the real panel on a Linux machine, and `tankpanel systemd-unit`."""

import argparse
import asyncio
import ipaddress
import os
import re
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from ...calc.refusal import Refusal
from ...firmware import links
from ...firmware.configuration.safeguards import check_board
from ...firmware.panel import Panel
from ...ui.text.words import Words
from .. import folder_lock
from ..service import unit
from . import live
from .common import Add, Failure, done, warn, write_file
from .data_folder import SIMULATED

if TYPE_CHECKING:  # these need Linux, and the screens need LVGL
    from ...board_configs.start import Firmware
    from ...board_configs.types import Devices
    from ..service.board import ServiceBoard
    from ..service.running import Headless, Screen

# The flags that a unit repeats.
_PATHS = ["data", "media", "serial", "spare_serial", "scada_serial", "relay", "input", "seal"]
_PATHS += ["watchdog", "framebuffer", "touch"]
_PLAIN = ["display", "size", "listen", "modbus_port", "veeder_port", "web_port", "mqtt"]
_PLAIN += ["touch_span", "lang"]


def _add_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--data", type=Path, metavar="DIR", required=True, help="the panel's data folder")
    add("--media", type=Path, metavar="DIR", help="a card or a USB stick; default: DIR/media")
    add(
        "--display",
        choices=("none", "window", "framebuffer"),
        help="default: a window on a desktop, or else none",
    )
    live.add_port_flags(parser)
    add("--listen", metavar="ADDRESS", default=live.LOOPBACK, help="0.0.0.0 serves the network")
    lines = parser.add_argument_group("GPIO lines, each by its `value` file").add_argument
    lines("--relay", metavar="FILE", action="append", default=[], help="once for each, in order")
    lines("--input", metavar="FILE", action="append", default=[], help="1 is a closed contact")
    lines("--seal", metavar="FILE", help="it reads 1 while the seal is open")
    add("--watchdog", metavar="DEVICE", help="such as /dev/watchdog")
    add("--framebuffer", metavar="DEVICE", help="default: /dev/fb0")
    add("--touch", metavar="DEVICE", help="default: /dev/input/event0")
    add("--touch-span", metavar="XxY", help="its largest x and y; default: the display's")


def register(add: Add) -> None:
    parser = add("run", "Run the real panel on this Linux machine", _run)
    _add_flags(parser)
    parser.add_argument("--seconds", metavar="N", help="stop after this long")
    parser = add("systemd-unit", "Write the systemd unit that runs it with these flags", _unit)
    _add_flags(parser)
    parser.add_argument("--user", metavar="NAME", help="the account that runs it; default: root")
    parser.add_argument("--output", type=Path, metavar="FILE.service", help="default: print it")


def _touch_span(text: str | None) -> tuple[int, int] | None:
    found = re.fullmatch(r"([1-9][0-9]{0,5})x([1-9][0-9]{0,5})", text or "")
    if text is not None and not found:
        raise Failure(f"--touch-span {text}: give two numbers, such as 4095x4095")
    return (int(found[1]), int(found[2])) if found else None


def _devices(arguments: argparse.Namespace) -> "Devices":
    try:
        ipaddress.IPv4Address(arguments.listen)
    except ValueError:
        raise Failure(f"--listen {arguments.listen}: give an IPv4 address, or 0.0.0.0 for all")
    ports = [arguments.serial, arguments.scada_serial, arguments.spare_serial]
    named = [os.path.realpath(path) for path in ports + arguments.relay if path]
    if len(set(named)) < len(named):
        raise Failure("each serial port and each relay may be named only once")
    return {
        "framebuffer": arguments.framebuffer or "/dev/fb0",
        "touch": arguments.touch or "/dev/input/event0",
        "touch_span": _touch_span(arguments.touch_span),
        "gauge_port": arguments.serial or "",
        "scada_port": arguments.scada_serial,
        "spare_port": arguments.spare_serial,
        "scada_host": arguments.listen,
        "media": os.path.abspath(arguments.media or arguments.data / "media"),
        "relays": [os.path.abspath(path) for path in arguments.relay],
        "inputs": arguments.input,
        "seal": arguments.seal,
        "watchdog": arguments.watchdog,
    }


def _require_lines(arguments: argparse.Namespace) -> None:
    """A write to a mistyped path would make a file, and pass for a relay that works."""
    for name in ("relay", "input", "seal", "watchdog"):
        given = getattr(arguments, name)
        for path in given if isinstance(given, list) else [given] * bool(given):
            if not os.path.exists(path):
                raise Failure(f"--{name} {path}: there is no such file")


def _has_desktop() -> bool:
    try:
        import lvgl  # noqa: F401

        from .. import window
    except ImportError:
        return False
    return window.available()


def _with_screen(
    arguments: argparse.Namespace, board: "ServiceBoard", devices: "Devices", port: int | None
) -> "tuple[Firmware, Screen]":
    screen: Screen
    try:
        from ...board_configs.start import Firmware
        from ..sim.display import MemoryDisplay

        if arguments.display == "framebuffer":
            from ..service.framebuffer import Framebuffer, TouchScreen

            touch = TouchScreen(devices["touch"], devices["touch_span"], warn)
            screen = framebuffer = Framebuffer(devices["framebuffer"], touch)
            display = framebuffer.display
        else:
            from .. import window

            if not (window.available() or os.environ.get("SDL_VIDEODRIVER")):
                raise Failure("there is no desktop; give --display none or framebuffer")
            display = MemoryDisplay(*live.size_of(arguments))
            screen = window.PanelWindow(display)
    except ImportError as error:
        raise Failure(f"a display needs {error.name}, which is not installed; give --display none")
    firmware = Firmware(board, display.size, port)
    if hasattr(screen, "on_key"):
        screen.on_key = lambda key: firmware.app.press(key)
    return firmware, screen


def _advice(arguments: argparse.Namespace, t: Words, panel: Panel, has_screen: bool) -> list[str]:
    """What is in the way of a first day's work."""
    found = []
    if not (has_screen or panel.tanks() or panel.settings.damage):
        found.append("This panel has no tanks. Stop it, and `tankpanel restore` a backup.")
    if not (has_screen or panel.access.commissioned()):
        found.append("This panel has no PINs. Set them with `tankpanel control pins`.")
    if panel.scanner.gauges and not arguments.serial:
        found.append("There are gauges on the main bus, and no --serial port to read them on.")
    try:
        check_board(panel.board, panel.settings.sections, {})
    except Refusal as refusal:
        found.append(f"{t.refusal(refusal)}. The settings name more; give --relay or --input.")
    is_serving = bool(arguments.modbus_port) or panel.options["scada_tcp"] == "yes"
    is_serving |= any(panel.links.is_on(name) for name in links.NAMES if name != "mqtt")
    if is_serving and arguments.listen == live.LOOPBACK:
        found.append("The links serve only this machine. --listen 0.0.0.0 serves the network.")
    return found


async def _serve(
    arguments: argparse.Namespace,
    t: Words,
    board: "ServiceBoard",
    firmware: "Firmware | Headless",
    screen: "Screen | None",
) -> None:
    from ..service import control, running
    from .control_actions import Desk

    panel = firmware.panel
    async with control.serving(arguments.data, Desk(panel).answer):
        work = [firmware.run(), running.tell_news(panel, board, t, warn)]
        tasks = [asyncio.create_task(each) for each in work]
        await running.until_stopped(panel, tasks, screen, live.seconds_of(arguments))


def _guarded_board(folder: Path, devices: "Devices", on_leaving: ExitStack) -> "ServiceBoard":
    """Its relays are released now, on leaving, and by another process if this one is killed."""
    from ...hal.linux import service
    from ..service.board import ServiceBoard

    if devices["relays"] and (guard := service.guard_relays(folder.as_posix(), devices["relays"])):
        on_leaving.enter_context(guard)
    service.note_watchdog(devices["watchdog"])
    board = ServiceBoard(folder, devices, warn)
    on_leaving.callback(board.stop_watching)
    on_leaving.callback(board.release_relays)
    board.release_relays()
    return board


def _run(arguments: argparse.Namespace, t: Words) -> int:
    if sys.platform != "linux":
        raise Failure("`run` needs Linux; here, `sim --serial` reads real gauges")
    from ..service.running import Headless

    devices, ports = _devices(arguments), live.server_ports(arguments)
    forced, seconds = live.forced_links(arguments, ports), live.seconds_of(arguments)
    _require_lines(arguments)
    if (arguments.data / "demo").exists():
        raise Failure(f"{arguments.data} holds the simulator's demo; a real panel needs its own")
    with folder_lock.for_writing(arguments.data), ExitStack() as on_leaving:
        live.require_free(ports, arguments.listen)
        (arguments.data / SIMULATED).unlink(missing_ok=True)  # from now on it is a site's
        board = _guarded_board(arguments.data, devices, on_leaving)
        firmware: Firmware | Headless
        if arguments.display == "none" or not (arguments.display or _has_desktop()):
            firmware, screen = Headless(board, ports.get("modbus")), None
        else:
            firmware, screen = _with_screen(arguments, board, devices, ports.get("modbus"))
        panel = firmware.panel
        panel.links.forced = forced
        for port in board.ports:
            port.try_to_open()
        for line in _advice(arguments, t, panel, screen is not None):
            warn(line)
        asyncio.run(_serve(arguments, t, board, firmware, screen))
        tanks, problems = live.tank_objects(panel), live.storage_problems(t, panel)
        done(arguments, live.tank_table(t, panel), tanks=tanks, storage=problems)
    return int(seconds is not None and firmware.supervisor.crash_count > 0)


def _command(arguments: argparse.Namespace) -> list[str]:
    """With whole paths, since the service has another working folder."""
    words = [os.path.abspath(sys.executable), "-m", "tankpanel.tools.cli.main", "run"]
    for name in _PATHS + _PLAIN:
        given = getattr(arguments, name)
        for value in given if isinstance(given, list) else [given] * (given is not None):
            words += ["--" + name.replace("_", "-")]
            words += [os.path.abspath(value) if name in _PATHS else value]
    return words


def _unit(arguments: argparse.Namespace, t: Words) -> None:
    if arguments.display == "window":
        raise Failure("a service has no desktop; give --display none or framebuffer")
    if arguments.user is not None and not re.fullmatch(r"\w[\w.-]*", arguments.user):
        raise Failure(f"--user {arguments.user!r} is not the name of an account")
    _devices(arguments)
    live.forced_links(arguments, live.server_ports(arguments))
    arguments.display = arguments.display or "none"
    text = unit.text(_command(arguments), arguments.user)
    if not arguments.output:
        done(arguments, text.rstrip(), unit=text)
        return
    write_file(arguments.output, [os.fsencode(text)])
    then = f"Start it with: systemctl daemon-reload; systemctl enable --now {arguments.output.name}"
    done(arguments, f"Wrote {arguments.output}\n{then}", file=str(arguments.output))
