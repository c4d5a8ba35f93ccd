"""Commands on a panel's data folder: identity, its check, backup, restore, export and codes."""

import argparse
import asyncio
from pathlib import Path
from typing import TypedDict

from ... import calc
from ...calc.fixed import to_text
from ...calc.forms.fields import Whole
from ...calc.refusal import Refusal
from ...firmware import NAME, VERSION, jobs
from ...firmware.access import people
from ...firmware.backups import adoption, backup, ticket_numbers
from ...firmware.configuration.instruments import standing
from ...firmware.exports import export_file
from ...firmware.exports.exporting import Export
from ...firmware.panel import Panel
from ...firmware.storage.health import RESERVE_BYTES
from ...firmware.verification import identity
from ...ui.papers import parts
from ...ui.papers.paper import Table
from ...ui.text import exports, instruments, report
from ...ui.text.words import Words
from . import data_folder
from .common import (
    Add,
    Digits,
    Failure,
    done,
    in_columns,
    naming,
    print_columns,
    to_json,
    warn,
    write_file,
)
from .data_folder import SIMULATED
from .paper_files import LIST, PAPER, add_delimiter, write_list, write_paper


class _TankIdentity(TypedDict):
    name: str
    parameters: str
    table: str | None


def register(add: Add) -> None:
    data = data_folder.add_flag
    data(add("identity", "Show the software's name, version and checksums", _identity), False)
    parser = data(add("instruments", "List the register of instruments", _instruments))
    parser.add_argument("--report", type=Path, metavar=PAPER, help="write it for printing")
    parser.add_argument("--output", type=Path, metavar=LIST, help="write it as a table")
    add_delimiter(parser)
    data(add("backup", "Save a whole panel to one file", _backup)).add_argument("file", type=Path)
    parser = data(add("restore", "Restore a backup into a panel's data folder", _restore))
    parser.add_argument("file", type=Path)
    data_folder.add_login_flags(parser)
    parser.add_argument(
        "--last-ticket", metavar="N", help="the last number that the failed unit gave"
    )
    parser = data(add("export", "Export the journal and the audit trail", _export))
    parser.add_argument("file", type=Path, help=".tpx for recomputing, or .csv with --log")
    parser.add_argument("--log", choices=exports.KINDS, help="only this one")
    add_delimiter(parser)
    data(add("storage", "Read all of a panel's data, and say what is damaged or lost", _storage))
    parser = data(add("authenticate", "Check a code with the key of the panel", _authenticate))
    parser.add_argument("file", type=Path, nargs="?", metavar="FILE.tpx")
    parser.add_argument(
        "--ticket", metavar="N", help="in place of a file: a printed ticket's number"
    )
    parser.add_argument("--gross", metavar="KG", default="", help="its gross mass")
    parser.add_argument("--net", metavar="KG", default="", help="its net mass, if it has one")
    parser.add_argument("--code", nargs="+", metavar="DIGITS", help="its code")


def _identity(arguments: argparse.Namespace, t: Words) -> int:
    checksum = jobs.finish(identity.installed_checksum())
    intact = checksum == identity.released_checksum()
    panel = data_folder.open_to_read(arguments) if arguments.data else None
    panel_id = panel.key.panel_id if panel else ""
    tanks: list[_TankIdentity] = [
        {
            "name": tank.settings["name"],
            "parameters": tank.parameters,
            "table": tank.settings["table"],
        }
        for tank in (panel.tanks() if panel else ())
    ]
    if arguments.json:
        versions = {"name": NAME, "version": VERSION, "calc_version": calc.VERSION}
        print(to_json({**versions, "sha256": checksum, "intact": intact, "tanks": tanks}))
    else:
        rows = [(t("print.software"), f"{NAME} {VERSION}, calc {calc.VERSION}")]
        rows.append((t("code_checksum"), f"{checksum} {t('intact' if intact else 'altered')}"))
        rows += [(t("panel_id"), report.grouped(panel_id))] * bool(panel_id)
        for tank in tanks:
            checksums = t("tank_checksums", text=tank["parameters"], other=tank["table"] or "—")
            rows.append((tank["name"], checksums))
        print_columns(rows)
    return int(not intact)


def _instruments(arguments: argparse.Namespace, t: Words) -> int:
    """The status is 1 if a certificate has expired."""
    panel = data_folder.open_to_read(arguments)
    tanks, now = [tank.settings for tank in panel.tanks()], panel.local_time(panel.clock.now())
    rows = instruments.table(t, tanks, now)
    if arguments.report:
        paper = parts.begin(t("instruments"), panel.settings.texts("panel"), is_landscape=True)
        time = parts.time_row(t, "time", {"time": panel.clock.now()}, panel.local_time)
        paper.body = [parts.facts([time]), Table(rows)]
        paper.signers = parts.signers(t, "print.drawn_up", "print.checked")
        paper.small_print = [parts.software(t, panel.checksum)]
        write_paper(arguments.report, t, paper)
    if arguments.output:
        write_list(arguments.output, t, rows, arguments.delimiter)
    listed = [
        dict(
            row,
            tank=name,
            error_limit=Digits(to_text(row["error_limit"])),
            state=standing(row, now),
        )
        for name, row in instruments.listed(tanks)
    ]
    done(arguments, "\n".join(in_columns(rows)), instruments=listed)
    return int(any(each["state"] == "expired" for each in listed))


def _tell(t: Words, problems: list[tuple[str, str]]) -> list[str]:
    told = [report.problem(t, *problem) for problem in problems]
    for text in told:
        warn(text)
    return told


def _storage(arguments: argparse.Namespace, t: Words) -> int:
    panel = data_folder.open_to_read(arguments)
    jobs.finish(panel.scrub.round())
    panel.history.retention.look_ahead()
    problems = [report.problem(t, *found) for found in panel.storage.problems(True)]
    free, days = panel.health.free_bytes(), panel.history.retention.days(len(panel.tanks()))
    logs = {kind: [panel.log(kind).first(), panel.log(kind).count] for kind in exports.KINDS}
    rows = [report.coverage(t, kind, *span) for kind, span in logs.items()]
    rows += [
        t("days_kept") + ": " + t("days_count", count=days),
        *(problems or [t("storage_sound")]),
    ]
    first, last = panel.history.retention.unexported()
    rows.insert(len(logs), f"{t('unexported_tickets')}: {max(0, last - first + 1)}")
    facts: dict[str, object] = {"unexported_tickets": max(0, last - first + 1)}
    facts |= {"free_bytes": free, "reserve_bytes": RESERVE_BYTES, "snapshot_days": days}
    done(arguments, "\n".join(rows), logs=logs, problems=problems, **facts)
    return int(bool(problems))


def _backup(arguments: argparse.Namespace, t: Words) -> int:
    panel = data_folder.open_to_read(arguments)
    jobs.finish(panel.scrub.round())
    write_file(arguments.file, backup.chunks(panel))
    tanks, missing = len(panel.tanks()), _tell(t, panel.storage.losses())
    done(arguments, f"Saved {tanks} tanks to {arguments.file}", tanks=tanks, missing=missing)
    return int(bool(missing))


def _next_steps(arguments: argparse.Namespace, t: Words, panel: Panel) -> list[str]:
    """What a unit that has taken another's place still needs from a person."""
    steps = []
    if not (arguments.last_ticket or ticket_numbers.are_any_lost(panel)):
        steps.append(f"{t('last_ticket_intro')} ({t('run_again')} --last-ticket)")
    for name in panel.transfers.undecided_names():
        steps.append(report.problem(t, "restored_transfer", name) + " (tankpanel control decide)")
    if names := people.without_pin(panel.access):
        steps.append(f"{t('give_pins')}: {', '.join(names)}")
    return steps


def _restore(arguments: argparse.Namespace, t: Words) -> None:
    with naming(arguments.file):
        header = jobs.finish(backup.Backup(lambda: arguments.file.open("rb")).verify())
    if arguments.last_ticket is not None:
        Whole("last_ticket", "0", "999999999").parse(arguments.last_ticket)
    panel = data_folder.open_to_write(arguments)
    if arguments.last_ticket:
        ticket_numbers.check_before_restore(panel, header, arguments.last_ticket)
    notes = report.restore_notes(t, jobs.finish(backup.plan(panel, header)))
    adopted = asyncio.run(backup.restore(panel, lambda: arguments.file.open("rb")))
    if adopted:
        panel.board.files.remove(SIMULATED)  # the journal may be a real site's
    if arguments.last_ticket:
        backup.skip_tickets(panel, arguments.last_ticket)
        skipped = panel.log("tickets").count - ticket_numbers.last_given(panel)
        notes += [t("many_skipped", count=skipped)] * (skipped > ticket_numbers.UNLIKELY)
    jobs.finish(panel.scrub.round())
    notes += [report.problem(t, *loss) for loss in panel.storage.losses()]
    lines = [t("restored_all" if adopted else "restored_settings"), *notes]
    for change in adoption.what_stayed(panel) if adopted else ():
        what, _, value = report.change(t, change, panel.local_time)
        lines.append(what + f": {value}" * bool(value))
    steps = _next_steps(arguments, t, panel) if adopted else []
    more = {"notes": notes, "undecided": panel.transfers.undecided_names()}
    more = {name: told for name, told in more.items() if told}
    done(arguments, "\n".join(lines + steps), tanks=len(panel.tanks()), journal=adopted, **more)


def _export(arguments: argparse.Namespace, t: Words) -> int:
    panel, kind = data_folder.open_to_read(arguments), arguments.log
    source: Export | exports.Sheet
    if arguments.file.suffix.lower() not in (".csv", ".xlsx"):
        source = Export(panel, [kind] if kind else exports.KINDS)
        write_file(arguments.file, source.chunks(), "FILE.tpx|.csv|.xlsx")
        source.note_delivered()
    elif kind:
        source = exports.Sheet(t, panel, kind)
        write_list(arguments.file, t, filter(None, source.rows()), arguments.delimiter)
    else:
        raise Failure("a CSV file or a workbook holds one log: give --log")
    missing = _tell(t, [("lost", name) for name in source.missing])
    text, code = f"Exported to {arguments.file}", ""
    if isinstance(source, Export) and source.unsigned:
        warn(t("unsigned") + ". " + t.refusal(source.unsigned))
    elif isinstance(source, Export):
        code = source.code
        text += f"\n{t('export_code')}: {report.grouped(code)}"
    done(arguments, text, file=str(arguments.file), missing=missing, code=code)
    return int(bool(missing))


def _authenticate(arguments: argparse.Namespace, t: Words) -> int:
    if bool(arguments.file) == bool(arguments.ticket) or bool(arguments.ticket) != bool(
        arguments.code
    ):
        raise Failure("give either a .tpx file, or --ticket with its masses and --code")
    key = data_folder.open_to_read(arguments).key
    try:
        if arguments.file:
            with naming(arguments.file):
                jobs.finish(export_file.authenticate(key, lambda: arguments.file.open("rb")))
        else:
            number = Whole("ticket_number", "1", "999999999").parse(arguments.ticket)
            masses = ("".join(text.split()) for text in (arguments.gross, arguments.net))
            key.check_ticket(number, next(masses), next(masses), "".join(arguments.code))
    except Refusal as refusal:
        if refusal.code not in export_file.VERDICTS:
            raise
        done(arguments, t.refusal(refusal), genuine=False, reason=refusal.code)
        return 1
    done(arguments, t("export_genuine" if arguments.file else "ticket_genuine"), genuine=True)
    return 0
