"""Makes each paper from exported records, with the small print that says where they came from."""

from collections.abc import Mapping, Sequence

from ...calc.jobs import finish
from ...firmware.balance.types import Balance
from ...firmware.exports.export_reader import ExportReader
from ...firmware.records.types import Handover, Inventory, Snapshot, Ticket
from ...firmware.storage.types import Entry
from ...ui.papers import act, parts
from ...ui.papers import balance as balances
from ...ui.papers import inventory as inventories
from ...ui.papers import shift as shifts
from ...ui.papers.paper import Paper
from ...ui.papers.types import Origin
from ...ui.text import report
from ...ui.text.words import Words
from ...ui.types import Cell

_GRID_COLUMNS = 12


def origin_of(t: Words, found: ExportReader) -> str:
    """Whether an export has a code, and which panel can check it."""
    if not found.code:
        return t("unsigned_export")
    panel_id, code = map(report.grouped, (found.about["panel_id"], found.code))
    return t("signed_export", text=panel_id, known=code)


def _of_one_record(
    t: Words, paper: Paper, found: ExportReader, source: Origin, notes: Sequence[str]
) -> Paper:
    paper.small_print = [parts.software(t, source.checksum, True), origin_of(t, found), *notes]
    return paper


def ticket(
    t: Words,
    record: Ticket,
    found: ExportReader,
    source: Origin,
    code: str = "",
    notes: Sequence[str] = (),
    replaced_by: int = 0,
) -> Paper:
    paper = finish(act.act(t, record, found, source, code, replaced_by))
    return _of_one_record(t, paper, found, source, notes)


def handover(
    t: Words, record: Handover, found: ExportReader, source: Origin, notes: Sequence[str]
) -> Paper:
    return _of_one_record(t, shifts.handover_paper(t, record, source), found, source, notes)


def inventory(
    t: Words, record: Inventory, found: ExportReader, source: Origin, notes: Sequence[str]
) -> Paper:
    return _of_one_record(
        t, finish(inventories.paper_of(t, record, found, source)), found, source, notes
    )


def shift(
    t: Words,
    ends: tuple[Snapshot, Snapshot],
    during: dict[str, list[Entry]],
    found: ExportReader,
    source: Origin,
    notes: Sequence[str] = (),
    replaced_by: Mapping[int, int] | None = None,
) -> Paper:
    """`notes` say what it lacks, or what in it could not be recomputed."""
    records = shifts.Shift(ends, during, replaced_by or {}, notes)
    paper = finish(shifts.report_of(t, records, found.settings_of, source))
    paper.small_print = [parts.software(t, source.checksum, not notes), origin_of(t, found)]
    return paper


def balance(
    t: Words, found: Balance, source: Origin, files: Sequence[ExportReader], notes: Sequence[str]
) -> Paper:
    paper = finish(balances.paper_of(t, found, source, notes))
    origins = dict.fromkeys(origin_of(t, file) for file in files)
    paper.small_print = [parts.software(t, source.checksum, not notes), *origins]
    return paper


def grid(title: str, rows: Sequence[Sequence[Cell]]) -> Paper:
    paper = Paper(title)
    paper.body += parts.in_blocks(rows, _GRID_COLUMNS)
    return paper
