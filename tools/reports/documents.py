"""Released names: each paper as the text of an HTML page."""

from collections.abc import Sequence

from ...firmware.balance.types import Balance
from ...firmware.exports.export_reader import ExportReader
from ...firmware.records.types import Calculation, Snapshot, Ticket
from ...firmware.storage.types import Entry
from ...ui.papers import html, parts
from ...ui.papers.paper import Paper, shown
from ...ui.papers.types import Origin as Origin
from ...ui.text.words import Words
from ...ui.types import Cell
from . import calculation as calculations
from . import papers
from .calculation import deviations as deviations
from .papers import origin_of as origin_of


def _page(t: Words, paper: Paper) -> str:
    return b"".join(html.chunks(t, paper)).decode("utf-8")


def saved_facts(t: Words, record: Calculation, source: Origin) -> list[tuple[str, str]]:
    site = [(t("site_name"), name)] if (name := source.panel.get("site_name")) else []
    facts = calculations.saved_facts(t, record, source)
    return site + [(shown(t, label), shown(t, cell)) for label, cell in facts]


def calculation(
    t: Words,
    record: Calculation,
    checksum: str,
    origins: Sequence[str] = (),
    facts: Sequence[tuple[str, str]] = (),
) -> str:
    paper = calculations.protocol(t, record, {}, facts, ())
    paper.small_print = [parts.software(t, checksum), *origins]
    return _page(t, paper)


def ticket(
    t: Words,
    record: Ticket,
    found: ExportReader,
    source: Origin,
    code: str = "",
    notes: Sequence[str] = (),
) -> str:
    return _page(t, papers.ticket(t, record, found, source, code, notes))


def shift(
    t: Words,
    ends: tuple[Snapshot, Snapshot],
    during: dict[str, list[Entry]],
    found: ExportReader,
    source: Origin,
    notes: Sequence[str] = (),
) -> str:
    return _page(t, papers.shift(t, ends, during, found, source, notes))


def balance(
    t: Words, found: Balance, source: Origin, files: Sequence[ExportReader], notes: Sequence[str]
) -> str:
    return _page(t, papers.balance(t, found, source, files, notes))


def grid(t: Words, title: str, rows: list[list[Cell]]) -> str:
    return _page(t, papers.grid(title, rows))
