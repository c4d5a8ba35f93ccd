"""`tankpanel site`: a whole depot in one file, which is prepared at a desk."""

import argparse
import asyncio
import io
import re
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from ...calc.calibration import Table
from ...calc.types import Texts
from ...firmware import jobs
from ...firmware.backups import ticket_numbers
from ...firmware.commissioning import applying, site_file
from ...firmware.panel import Panel
from ...firmware.sheets import rows
from ...firmware.types import Opener
from ...hal.clock import Clock
from ...hal.files import Files
from ...ui.text import site as wording
from ...ui.text.words import LANGUAGES, Words
from ..sim.board import SimulatedBoard
from . import data_folder
from .common import Add, Failure, done, naming, warn, write_bytes

if TYPE_CHECKING:
    from ..site.checking import Checked

_FILE = "FILE.toml|.xlsx"


def register(add: Add) -> None:
    site = add("site", "Export, check or apply the file that describes a whole site", _site)
    actions = site.add_subparsers(dest="action", metavar="ACTION", required=True)
    parsers = {}
    for name, summary in (
        ("export", "Write a panel's settings and tables as a site file"),
        ("check", "Report every mistake in a site file"),
        ("apply", "Put a site file into effect on a panel that is stopped"),
    ):
        parser = parsers[name] = actions.add_parser(name, help=summary, description=summary)
        parser.add_argument("file", type=Path, metavar=_FILE + "|.tps" * (name == "apply"))
        data_folder.add_flag(parser, name != "check")
        parser.add_argument("--json", action="store_true", default=argparse.SUPPRESS)
        parser.add_argument("--lang", choices=LANGUAGES, default=argparse.SUPPRESS)
    parsers["check"].add_argument(
        "--output", type=Path, metavar="FILE.tps", help="write it in the form that the panel reads"
    )
    data_folder.add_login_flags(parsers["apply"])


def _site(arguments: argparse.Namespace, t: Words) -> int:
    return {"export": _export, "check": _check, "apply": _apply}[arguments.action](arguments, t)


def _export(arguments: argparse.Namespace, t: Words) -> int:
    from ..site import exporting, toml_file, workbook

    path, panel = arguments.file, data_folder.open_to_read(arguments)
    if path.suffix.lower() not in (".toml", ".xlsx"):
        raise Failure(f"cannot write {path}: give {_FILE}")
    if panel.settings.damage:
        raise panel.settings.damage
    is_toml, tables = path.suffix.lower() == ".toml", dict[str, tuple[Table, str]]()

    def name_table(key: str, texts: Texts) -> str:
        name = key.replace("/", "-") if key.startswith("tank/") else f"car-{texts['table'][:8]}"
        name = f"{path.stem}-tables/{name}.csv" if is_toml else name
        table = jobs.finish(panel.blobs.get_table(texts["table"]))
        tables[name] = table, texts.get("certified", "yes")
        return name

    data = exporting.outline_of(panel, name_table)
    for name, (table, certified) in tables.items() if is_toml else ():
        (path.parent / name).parent.mkdir(exist_ok=True)
        write_bytes(path.parent / name, rows.as_csv(table, certified))
    noted = {name: (table, rows.note_of(certified)) for name, (table, certified) in tables.items()}
    write_bytes(path, [toml_file.write(data) if is_toml else workbook.write(data, noted, t)])
    count = len(panel.tanks())
    done(arguments, f"Wrote {count} tanks to {path}", tanks=count, changes=0)
    return 0


def _in_order(found: list[tuple[str, str]]) -> list[str]:
    def position(each: tuple[str, str]) -> tuple[str, list[int]]:
        return each[0].rpartition("!")[0], [int(n) for n in re.findall(r"\d+$", each[0])]

    return [f"{place}: {text}".removeprefix(": ") for place, text in sorted(found, key=position)]


def _checked(path: Path, t: Words) -> "Checked":
    from ..site.checking import check_file

    with naming(path):
        return check_file(path, t)


def _warn(path: Path, t: Words, checked: "Checked") -> None:
    for text in _in_order(checked.warnings):
        warn(f"{path}: {t('warning')}: {text}")


def sound(path: Path, t: Words) -> "Checked":
    checked = _checked(path, t)
    if mistakes := _in_order(checked.mistakes):
        raise Failure(f"{path}: {mistakes[0]}. {t('site.refused', count=len(mistakes))}")
    _warn(path, t, checked)
    return checked


def _packed(checked: "Checked") -> Opener:
    data = b"".join(site_file.chunks(checked.sections, checked.tables))
    return lambda: io.BytesIO(data)


def _plan(panel: Panel, opener: Opener, path: Path) -> applying.Plan:
    with naming(path):
        return applying.Plan(panel, jobs.finish(site_file.read(opener)))


def _tell(
    arguments: argparse.Namespace, t: Words, panel: Panel, plan: applying.Plan, last: str
) -> None:
    lines = wording.notes(t, plan)
    for title, summary, changes in wording.sections(t, plan):
        lines.append(f"{title}: {summary}")
        for change in () if plan.is_new(changes[0][0]) else changes:
            lines.append("    " + ": ".join(wording.change(t, change, panel.local_time)))
    tanks = sum(key.startswith("tank/") for key in plan.site.sections)
    text = "\n".join([*lines, last]).replace("\u00a0", " ")
    done(arguments, text, tanks=tanks, changes=len(plan.all_changes()), mistakes=[])


def _check(arguments: argparse.Namespace, t: Words) -> int:
    """With no --data, the changes are those to an empty panel."""
    output = arguments.output
    if output and output.suffix.lower() != site_file.ENDING:
        raise Failure(f"cannot write {output}: the panel looks for FILE{site_file.ENDING}")
    checked = _checked(arguments.file, t)
    _warn(arguments.file, t, checked)
    if mistakes := _in_order(checked.mistakes):
        for text in mistakes:
            warn(f"{arguments.file}: {text}")
        text = t("site.mistakes", count=len(mistakes))
        done(arguments, text, tanks=checked.tank_count(), changes=0, mistakes=mistakes)
        return 1
    if arguments.data:
        panel = data_folder.open_to_read(arguments)
    else:
        folder = Path(arguments.held.enter_context(TemporaryDirectory()))
        panel = Panel(SimulatedBoard(Files(folder.as_posix()), Clock()))
    tried = checked if arguments.data else _for_any_panel(checked)
    plan = _plan(panel, _packed(tried), arguments.file)
    if output:
        write_bytes(output, [_packed(checked)().read()])
    _tell(
        arguments,
        t,
        panel,
        plan,
        t("site.sound") + f" {t('site.written', text=output)}" * bool(output),
    )
    return 0


def _for_any_panel(checked: "Checked") -> "Checked":
    """A link may need a certificate, which only the real panel has."""
    sections = {key: texts for key, texts in checked.sections.items() if key[:5] != "link/"}
    return replace(checked, sections=sections)


def _apply(arguments: argparse.Namespace, t: Words) -> int:
    path: Path = arguments.file
    is_packed = path.suffix.lower() == site_file.ENDING
    opener: Opener = (lambda: path.open("rb")) if is_packed else _packed(sound(path, t))
    with naming(path):
        jobs.finish(site_file.read(opener))  # before a folder is made for it
    panel = data_folder.open_to_write(arguments)
    plan = _plan(panel, opener, path)
    asyncio.run(applying.apply(panel, plan, opener, partial(ticket_numbers.permit, panel)))
    _tell(
        arguments,
        t,
        panel,
        plan,
        t("event.site_applied" if plan.all_changes() else "site_no_changes"),
    )
    return 0
