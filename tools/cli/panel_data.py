"""Commands on a panel's data: its exports, its backups and its identity."""

import argparse
import asyncio
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ... import calc
from ...calc.fixed import ONE, fx
from ...calc.hints import Texts
from ...calc.refusal import Refusal
from ...firmware import NAME, VERSION, backup, evidence, identity, jobs
from ...firmware.access import ROLES
from ...firmware.panel import Panel
from ...hal.clock import Clock
from ...hal.files import Files
from ...ui import exports
from ...ui.words import Words
from .. import documents
from ..sim.board import SimulatedBoard
from .common import Add, Failure, naming, print_columns, to_json, write_file


def register(add: Add) -> None:
    def data(parser: argparse.ArgumentParser, required: bool = True) -> argparse.ArgumentParser:
        parser.add_argument(
            "--data", type=Path, metavar="DIR", required=required, help="a panel's data folder"
        )
        return parser

    def reads_export(parser: argparse.ArgumentParser, what: str) -> None:
        parser.add_argument("files", type=Path, nargs="+", metavar="FILE.tpx")
        parser.add_argument("--number", type=int, metavar="N", help=f"{what}; default: the last")
        parser.add_argument("--report", type=Path, metavar="FILE.html", required=True)

    data(add("identity", "Show the software's name, version and checksums", _identity), False)
    data(add("backup", "Save a whole panel to one file", _backup)).add_argument("file", type=Path)
    parser = data(add("restore", "Restore a backup into a panel's data folder", _restore))
    parser.add_argument("file", type=Path)
    parser.add_argument("--pin", help="needed once the panel has PINs")
    parser.add_argument("--role", choices=ROLES[1:], default="installer")
    parser = data(add("export", "Export the journal and the audit trail", _export))
    parser.add_argument("file", type=Path, help=".tpx for recomputing, or .csv with --log")
    parser.add_argument("--log", choices=exports.KINDS, help="only this one")
    parser = add(
        "recompute", "Recompute every figure of an exported journal, and confirm it", _recompute
    )
    parser.add_argument("file", type=Path, metavar="FILE.tpx")
    reads_export(add("ticket", "Make a printable ticket from an export", _ticket), "the ticket")
    reads_export(
        add("shift-report", "Make a printable shift report from exports", _shift),
        "the shift record that ends it",
    )
    reads_export(
        add("protocol", "Make a printable protocol of a saved calculation", _protocol),
        "the calculation",
    )


def _open(folder: Path, must_exist: bool = True) -> Panel:
    if must_exist and not any(folder.glob("settings.[ab]")):
        raise Failure(f"{folder} is not a panel's data folder")
    return Panel(SimulatedBoard(Files(folder.as_posix()), Clock()))


def _done(arguments: argparse.Namespace, text: str, **facts: Any) -> None:
    print(to_json(facts) if arguments.json else text)


def _identity(arguments: argparse.Namespace, t: Words) -> int:
    checksum = jobs.finish(identity.installed_checksum())
    intact = checksum == identity.released_checksum()
    tanks = [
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
        rows += [
            (k["name"], t("tank_checksums", text=k["parameters"], other=k["table"] or "—"))
            for k in tanks
        ]
        print_columns(rows)
    return int(not intact)


def _backup(arguments: argparse.Namespace, t: Words) -> None:
    panel = _open(arguments.data)
    write_file(arguments.file, backup.chunks(panel))
    _done(
        arguments, f"Saved {len(panel.tanks())} tanks to {arguments.file}", tanks=len(panel.tanks())
    )


def _restore(arguments: argparse.Namespace, t: Words) -> None:
    with naming(arguments.file):
        jobs.finish(backup.Backup(lambda: arguments.file.open("rb")).verify())
    panel = _open(arguments.data, must_exist=False)
    if arguments.pin and panel.access.commissioned():
        jobs.finish(panel.access.log_in(arguments.role, arguments.pin))
    adopted = asyncio.run(backup.restore(panel, lambda: arguments.file.open("rb")))
    _done(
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
    _done(arguments, f"Exported to {arguments.file}", file=str(arguments.file))


def _load(path: Path) -> evidence.Evidence:
    with naming(path), path.open("rb") as file:
        return evidence.Evidence(file)


def _check(found: evidence.Evidence, kind: str, record: Texts, t: Words) -> str | None:
    """What is wrong with a record, if anything is."""
    try:
        problem = ", ".join(found.differences(record))
    except Refusal as refusal:
        problem = t.refusal(refusal)
    return (
        f"{t('log.' + kind)} № {record['n']}: {t('not_confirmed')}: {problem}" if problem else None
    )


def _recompute(arguments: argparse.Namespace, t: Words) -> int:
    found = _load(arguments.file)
    outcomes = [
        _check(found, kind, record, t) for kind, log in found.logs.items() for record in log
    ]
    problems = [t.refusal(fault) for fault in found.faults] + [text for text in outcomes if text]
    passed = outcomes.count(None)
    text = "\n".join([*problems, t("verified", count=passed, high=len(problems))])
    _done(arguments, text, passed=passed, failed=len(problems), problems=problems)
    return int(bool(problems))


class _Exports:
    """The records of several exports, each confirmed before it may be printed."""

    def __init__(self, paths: list[Path], t: Words) -> None:
        self._t = t
        self.files = [_load(path) for path in paths]
        for path, found in zip(paths, self.files):
            if found.faults:
                raise Failure(f"{path}: {t.refusal(found.faults[0])}", 1)
        self.panel = self.files[0].about["panel"]
        self.checksum = self.files[0].about["checksum"]

    def local(self, unix: int) -> int:
        return unix + fx(self.panel.get("utc_offset_h", "3")) * 3600 // ONE

    def confirmed(
        self, kind: str, wanted: Callable[[Texts], bool]
    ) -> list[tuple[Texts, evidence.Evidence]]:
        chosen = {
            r["n"]: (r, found)
            for found in self.files
            for r in found.logs.get(kind, ())
            if wanted(r)
        }
        for record, found in chosen.values():
            if problem := _check(found, kind, record, self._t):
                raise Failure(problem, 1)
        return [chosen[number] for number in sorted(chosen)]

    def one(
        self, kind: str, number: int | None, wanted: Callable[[Texts], bool] = lambda _: True
    ) -> Any:
        numbers = [r["n"] for found in self.files for r in found.logs.get(kind, ()) if wanted(r)]
        if not numbers or number not in (None, *numbers):
            known = f"{min(numbers)} to {max(numbers)}" if numbers else "none"
            raise Failure(f"no such record among the exported {kind} (there are: {known})")
        return self.confirmed(kind, lambda record: record["n"] == (number or max(numbers)))[0]


def _print_to(arguments: argparse.Namespace, page: str, number: int) -> None:
    write_file(arguments.report, [page.encode("utf-8")])
    _done(arguments, f"Wrote {arguments.report}", number=number)


def _ticket(arguments: argparse.Namespace, t: Words) -> None:
    source = _Exports(arguments.files, t)
    ticket, found = source.one("tickets", arguments.number)
    _print_to(arguments, documents.ticket(t, ticket, found, source), ticket["n"])


def _protocol(arguments: argparse.Namespace, t: Words) -> None:
    source = _Exports(arguments.files, t)
    record, _ = source.one("calculations", arguments.number)
    _print_to(arguments, documents.calculation(t, record, source.checksum), record["n"])


def _shift(arguments: argparse.Namespace, t: Words) -> None:
    source = _Exports(arguments.files, t)
    end, found = source.one("snapshots", arguments.number, lambda record: record["shift"])
    earlier = [record for record in found.logs["snapshots"] if record["n"] < end["n"]]
    if not earlier:
        raise Failure("the export has no record from before this shift's end")
    starts = [record for record in earlier if record["shift"]] or earlier[:1]
    start, _ = source.one("snapshots", starts[-1]["n"])
    during = {}
    for kind in ("tickets", "alarms"):
        if any(kind in file.logs for file in source.files):
            records = source.confirmed(
                kind, lambda record: start["time"] < record["time"] <= end["time"]
            )
            during[kind] = [record for record, _ in records]
    _print_to(arguments, documents.shift(t, (start, end), during, found, source), end["n"])
