"""Commands on an exported journal: recomputing it, and printing from it."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import cast

from ...calc import methods, rules
from ...calc.refusal import Refusal
from ...calc.types import BudgetRow
from ...firmware.exports import evidence
from ...firmware.exports.corrections import CorrectionChain
from ...firmware.exports.export_file import MOST_FAULTS
from ...firmware.exports.export_reader import ExportReader
from ...firmware.records.types import Calculation, Difference, Handover, Inventory, Snapshot, Ticket
from ...firmware.storage.shapes import wellformed
from ...ui.papers import parts
from ...ui.papers.paper import Paper
from ...ui.text import report
from ...ui.text.words import Words
from ..reports import calculation, papers
from ..reports.book_check import InventoryExports
from ..reports.printing import Exports, revised, unconfirmed, unfollowed
from .calculate import as_json
from .common import Add, done, naming, warn
from .control_inventory import lines_of
from .paper_files import PAPER, write_paper


def register(add: Add) -> None:
    def reads_export(parser: argparse.ArgumentParser, what: str) -> None:
        parser.add_argument("files", type=Path, nargs="+", metavar="FILE.tpx")
        parser.add_argument("--number", type=int, metavar="N", help=f"{what}; default: the last")
        parser.add_argument("--report", type=Path, metavar=PAPER, required=True)

    parser = add(
        "recompute", "Recompute every figure of an exported journal, and confirm it", _recompute
    )
    parser.add_argument("file", type=Path, metavar="FILE.tpx")
    reads_export(add("ticket", "Make the act of a movement from an export", _ticket), "the ticket")
    reads_export(
        add("hand-over", "Make the paper of a hand-over from an export", _handover), "the hand-over"
    )
    reads_export(
        add("shift-report", "Make a printable shift report from exports", _shift),
        "the shift record that ends it",
    )
    reads_export(
        add("inventory", "Make an inventory act from exports", _inventory), "the inventory"
    )
    reads_export(
        add("protocol", "Make a printable protocol of a saved calculation", _protocol),
        "the calculation",
    )


def _both_figures(difference: Difference) -> dict[str, object]:
    path, old, new, tank = difference
    name = path.rpartition(".")[2]
    recorded, today = (as_json({name: text})[name] for text in (old, new))
    return {"tank": tank or None, "figure": path, "recorded": recorded, "today": today}


def _recompute(arguments: argparse.Namespace, t: Words) -> int:
    passed, wrong, told = 0, [], []
    revisions: list[dict[str, object]] = []
    with naming(arguments.file), arguments.file.open("rb") as file:
        found, chain = ExportReader(file), CorrectionChain()
        for kind, record in found.records():
            problem, _ = unconfirmed(t, found, kind, record)
            if kind == "tickets":
                problem = unfollowed(t, chain, found, record) or problem
            passed += not problem
            wrong += [problem] * bool(problem)
            changed = [] if problem else evidence.revisions(found, record)
            told += revised(t, kind, record, changed)
            about_it = {"log": kind, "number": record["n"], "calc": record.get("calc", rules.FIRST)}
            revisions += [about_it | _both_figures(each) for each in changed]
            if len(wrong) > 100 * MOST_FAULTS:
                raise Refusal("too_damaged", high=100 * MOST_FAULTS)
    problems = [t.refusal(fault) for fault in found.faults] + wrong
    about = [report.coverage(t, kind, *span) for kind, span in found.covers.items()]
    about += [t("unstated_coverage")] * (found.about["export"] == 1)
    about.append(papers.origin_of(t, found))
    about += [t("correction_unproved", count=number) for number in chain.unproved]
    done(
        arguments,
        "\n".join([*about, *told, *problems, t("verified", count=passed, high=len(problems))]),
        passed=passed,
        failed=len(problems),
        problems=problems,
        revised=revisions,
        replaced={str(number): later for number, later in sorted(chain.replaced_by.items())},
        unproved=chain.unproved,
        covers=found.covers,
        signed=bool(found.code),
        panel_id=found.about.get("panel_id", ""),
        code=found.code,
    )
    return int(bool(problems))


def _print_to(
    arguments: argparse.Namespace,
    source: Exports,
    number: int,
    make: Callable[[], Paper],
    **facts: object,
) -> None:
    with wellformed:
        write_paper(arguments.report, source.t, make())
    for note in source.notes:
        warn(note)
    done(arguments, f"Wrote {arguments.report}", number=number, warnings=source.notes, **facts)


def _ticket(arguments: argparse.Namespace, t: Words) -> None:
    source = Exports(arguments.files, t)
    record, file = source.one("tickets", arguments.number)
    ticket, code = cast("Ticket", record), source.codes[record["n"]]
    later = source.chain.replaced_by.get(record["n"], 0)
    _print_to(
        arguments,
        source,
        record["n"],
        lambda: papers.ticket(t, ticket, file, source, code, source.notes, later),
    )


def _handover(arguments: argparse.Namespace, t: Words) -> None:
    source = Exports(arguments.files, t)
    record, file = source.one("handovers", arguments.number)
    _print_to(
        arguments,
        source,
        record["n"],
        lambda: papers.handover(t, cast("Handover", record), file, source, source.notes),
    )


def _budget_of(saved: Calculation, file: ExportReader) -> list[BudgetRow]:
    """A record does not hold its budget, and earlier rules give none."""
    if saved["method"] not in methods.WITH_BUDGET or rules.of(saved.get("calc")) is not rules.TODAY:
        return []
    tables = {name: file.table_of(checksum) for name, checksum in saved["tables"].items()}
    return rules.TODAY.run(saved["method"], saved["inputs"], tables.__getitem__)["budget"].rows()


def _protocol(arguments: argparse.Namespace, t: Words) -> None:
    source = Exports(arguments.files, t)
    record, file = source.one("calculations", arguments.number)
    saved, origins = cast("Calculation", record), [papers.origin_of(t, file), *source.notes]

    def make() -> Paper:
        facts, budget = calculation.saved_facts(t, saved, source), _budget_of(saved, file)
        paper = calculation.protocol(t, saved, source.panel, facts, budget)
        paper.small_print = [parts.software(t, source.checksum), *origins]
        return paper

    _print_to(arguments, source, record["n"], make)


def _inventory(arguments: argparse.Namespace, t: Words) -> None:
    source = InventoryExports(arguments.files, t)
    record, file = source.one("inventories", arguments.number)
    act = cast("Inventory", record)
    source.check_books(act)
    _print_to(
        arguments,
        source,
        act["n"],
        lambda: papers.inventory(t, act, file, source, source.notes),
        products=lines_of(act),
        books_confirmed=source.are_books_confirmed,
    )


def _shift(arguments: argparse.Namespace, t: Words) -> int:
    source = Exports(arguments.files, t)
    start, end, during = source.shift(arguments.number)
    ends = cast("tuple[Snapshot, Snapshot]", (start.record, end.record))
    _print_to(
        arguments,
        source,
        end.record["n"],
        lambda: papers.shift(
            t, ends, during, end.file, source, source.notes, source.chain.replaced_by
        ),
    )
    return int(bool(source.notes))
