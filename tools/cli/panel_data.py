"""Commands on a panel's data folder: identity, backup, restore and export."""

import argparse
import asyncio
from pathlib import Path
from typing import TypedDict

from ... import calc
from ...firmware import NAME, VERSION, jobs
from ...firmware.access import ROLES
from ...firmware.panel import Panel
from ...firmware.records import backup, evidence
from ...firmware.verification import identity
from ...hal.clock import Clock
from ...hal.files import Files
from ...ui import exports
from ...ui.words import Words
from ..sim.board import SimulatedBoard
from .common import Add, Failure, done, naming, print_columns, to_json, write_file


class _TankIdentity(TypedDict):
    name: str
    parameters: str
    table: str | None


def register(add: Add) -> None:
    def data(parser: argparse.ArgumentParser, required: bool = True) -> argparse.ArgumentParser:
        parser.add_argument(
            "--data", type=Path, metavar="DIR", required=required, help="a panel's data folder"
        )
        return parser

    data(add("identity", "Show the software's name, version and checksums", _identity), False)
    data(add("backup", "Save a whole panel to one file", _backup)).add_argument("file", type=Path)
    parser = data(add("restore", "Restore a backup into a panel's data folder", _restore))
    parser.add_argument("file", type=Path)
    parser.add_argument("--pin", help="needed once the panel has PINs")
    parser.add_argument("--role", choices=ROLES[1:], default="installer")
    parser = data(add("export", "Export the journal and the audit trail", _export))
    parser.add_argument("file", type=Path, help=".tpx for recomputing, or .csv with --log")
    parser.add_argument("--log", choices=exports.KINDS, help="only this one")


def _open(folder: Path, must_exist: bool = True) -> Panel:
    if must_exist and not any(folder.glob("settings.[ab]")):
        raise Failure(f"{folder} is not a panel's data folder")
    return Panel(SimulatedBoard(Files(folder.as_posix()), Clock()))


def _identity(arguments: argparse.Namespace, t: Words) -> int:
    checksum = jobs.finish(identity.installed_checksum())
    intact = checksum == identity.released_checksum()
    tanks: list[_TankIdentity] = [
        {
            "name": tank.settings["name"],
            "parameters": tank.parameters,
            "table": tank.settings["table"],
        }
        for tank in (_open(arguments.data).tanks() if arguments.data else ())
    ]
    if arguments.json:
        versions = {"name": NAME, "version": VERSION, "calc_version": calc.VERSION}
        print(to_json({**versions, "sha256": checksum, "intact": intact, "tanks": tanks}))
    else:
        rows = [(t("print.software"), f"{NAME} {VERSION}, calc {calc.VERSION}")]
        rows.append((t("code_checksum"), f"{checksum} {t('intact' if intact else 'altered')}"))
        for tank in tanks:
            checksums = t("tank_checksums", text=tank["parameters"], other=tank["table"] or "—")
            rows.append((tank["name"], checksums))
        print_columns(rows)
    return int(not intact)


def _backup(arguments: argparse.Namespace, t: Words) -> None:
    panel = _open(arguments.data)
    write_file(arguments.file, backup.chunks(panel))
    done(
        arguments, f"Saved {len(panel.tanks())} tanks to {arguments.file}", tanks=len(panel.tanks())
    )


def _restore(arguments: argparse.Namespace, t: Words) -> None:
    with naming(arguments.file):
        jobs.finish(backup.Backup(lambda: arguments.file.open("rb")).verify())
    panel = _open(arguments.data, must_exist=False)
    if arguments.pin and panel.access.commissioned():
        jobs.finish(panel.access.log_in(arguments.role, arguments.pin))
    adopted = asyncio.run(backup.restore(panel, lambda: arguments.file.open("rb")))
    done(
        arguments,
        t("restored_all" if adopted else "restored_settings"),
        tanks=len(panel.tanks()),
        journal=adopted,
    )


def _export(arguments: argparse.Namespace, t: Words) -> None:
    panel, kind = _open(arguments.data), arguments.log
    if arguments.file.suffix.lower() != ".csv":
        chunks = evidence.export(panel, [kind] if kind else exports.KINDS)
    elif kind:
        entries = panel.log(kind).records()
        chunks = exports.csv(
            t, exports.table(t, kind, entries, panel.local_time, panel.blobs.tank_names())
        )
    else:
        raise Failure("a CSV file holds one log: give --log")
    write_file(arguments.file, chunks)
    done(arguments, f"Exported to {arguments.file}", file=str(arguments.file))
