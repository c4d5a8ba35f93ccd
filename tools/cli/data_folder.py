"""Opening a panel's data folder for a command, to read it or to change it."""

import argparse
from pathlib import Path

from ...firmware import jobs
from ...firmware.access import PERSON, ROLES
from ...firmware.panel import Panel
from ...hal.clock import Clock
from ...hal.files import Files
from ...hal.held_files import HeldFiles
from ..folder_lock import for_writing, if_free
from ..sim.board import SimulatedBoard
from .common import Failure

SIMULATED = "simulated"  # a file by which the simulator knows a folder for its own
_SIGNS = ("settings.[ab]", "ledger.[ab]", "history-[0-9]*")


def add_flag(parser: argparse.ArgumentParser, required: bool = True) -> argparse.ArgumentParser:
    parser.add_argument(
        "--data", type=Path, metavar="DIR", required=required, help="a panel's data folder"
    )
    return parser


def add_login_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--pin", help="needed once the panel has PINs")
    parser.add_argument("--role", choices=ROLES[1:], default="installer")
    parser.add_argument("--user", metavar="NAME", help="a named person, whose PIN it is")


def holds_a_panel(folder: Path) -> bool:
    return any(any(folder.glob(sign)) for sign in _SIGNS)


def require_panel(folder: Path) -> None:
    if not holds_a_panel(folder):
        raise Failure(f"{folder} is not a panel's data folder")


def open_to_read(arguments: argparse.Namespace) -> Panel:
    """Opening may mend a file. If a panel is running on the folder, that stays in memory."""
    folder = arguments.data
    require_panel(folder)
    files, is_free = Files(folder.as_posix()), arguments.held.enter_context(if_free(folder))
    return Panel(SimulatedBoard(files if is_free else HeldFiles(files), Clock()))


def open_to_write(arguments: argparse.Namespace) -> Panel:
    """With the command's PIN checked, if it gives one. It fails while a panel is running there."""
    arguments.held.enter_context(for_writing(arguments.data))
    panel = Panel(SimulatedBoard(Files(arguments.data.as_posix()), Clock()))
    if arguments.pin and panel.access.commissioned():
        panel.access.time_lock_outs_by_the_clock()
        login = PERSON + arguments.user if arguments.user else arguments.role
        jobs.finish(panel.access.log_in(login, arguments.pin))
    return panel
