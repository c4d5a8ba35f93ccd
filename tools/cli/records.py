"""Commands on an exported journal: recomputing it, and printing from it."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import cast

from ...calc.fixed import ONE, fx
from ...calc.refusal import Refusal
from ...firmware.records import evidence
from ...firmware.records.types import Calculation, Snapshot, Ticket
from ...firmware.storage.types import Entry
from ...ui.words import Words
from .. import documents
from .common import Add, Failure, done, naming, write_file


def register(add: Add) -> None:
    def reads_export(parser: argparse.ArgumentParser, what: str) -> None:
        parser.add_argument("files", type=Path, nargs="+", metavar="FILE.tpx")
        parser.add_argument("--number", type=int, metavar="N", help=f"{what}; default: the last")
        parser.add_argument("--report", type=Path, metavar="FILE.html", required=True)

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


def _load(path: Path) -> evidence.Evidence:
    with naming(path), path.open("rb") as file:
        return evidence.Evidence(file)


def _check(found: evidence.Evidence, kind: str, record: Entry, t: Words) -> str | None:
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
    done(arguments, text, passed=passed, failed=len(problems), problems=problems)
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
        self, kind: str, wanted: Callable[[Entry], bool]
    ) -> list[tuple[Entry, evidence.Evidence]]:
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
        self, kind: str, number: int | None, wanted: Callable[[Entry], bool] = lambda _: True
    ) -> tuple[Entry, evidence.Evidence]:
        numbers = [r["n"] for found in self.files for r in found.logs.get(kind, ()) if wanted(r)]
        if not numbers or number not in (None, *numbers):
            known = f"{min(numbers)} to {max(numbers)}" if numbers else "none"
            raise Failure(f"no such record among the exported {kind} (there are: {known})")
        return self.confirmed(kind, lambda record: record["n"] == (number or max(numbers)))[0]


def _print_to(arguments: argparse.Namespace, page: str, number: int) -> None:
    write_file(arguments.report, [page.encode("utf-8")])
    done(arguments, f"Wrote {arguments.report}", number=number)


def _ticket(arguments: argparse.Namespace, t: Words) -> None:
    source = _Exports(arguments.files, t)
    ticket, found = source.one("tickets", arguments.number)
    _print_to(arguments, documents.ticket(t, cast("Ticket", ticket), found, source), ticket["n"])


def _protocol(arguments: argparse.Namespace, t: Words) -> None:
    source = _Exports(arguments.files, t)
    record, _ = source.one("calculations", arguments.number)
    page = documents.calculation(t, cast("Calculation", record), source.checksum)
    _print_to(arguments, page, record["n"])


def _ends_shift(snapshot: Entry) -> bool:
    return cast("Snapshot", snapshot)["shift"]


def _shift(arguments: argparse.Namespace, t: Words) -> None:
    source = _Exports(arguments.files, t)
    end, found = source.one("snapshots", arguments.number, _ends_shift)
    earlier = [record for record in found.logs["snapshots"] if record["n"] < end["n"]]
    if not earlier:
        raise Failure("the export has no record from before this shift's end")
    starts = [record for record in earlier if _ends_shift(record)] or earlier[:1]
    start, _ = source.one("snapshots", starts[-1]["n"])
    during = {}
    for kind in ("tickets", "alarms"):
        if any(kind in file.logs for file in source.files):
            records = source.confirmed(
                kind, lambda record: start["time"] < record["time"] <= end["time"]
            )
            during[kind] = [record for record, _ in records]
    ends = cast("tuple[Snapshot, Snapshot]", (start, end))
    _print_to(arguments, documents.shift(t, ends, during, found, source), end["n"])
