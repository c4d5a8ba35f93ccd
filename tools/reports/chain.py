"""Follows each log through a row of archives and exports, and says what is in none of them."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ...firmware.exports.export_reader import ExportReader
from ...firmware.records import KINDS
from ...firmware.storage.findings import span_name
from ...ui.text import report
from ...ui.text.words import Words
from ..cli.common import naming

Span = tuple[int, int]


class _Link(NamedTuple):
    prev: str
    checksum: str


def _spans(numbers: set[int]) -> list[Span]:
    firsts = sorted(number for number in numbers if number - 1 not in numbers)
    return list(zip(firsts, sorted(number for number in numbers if number + 1 not in numbers)))


def _without(span: Span, others: list[Span]) -> list[Span]:
    first, left = span[0], []
    for low, high in sorted(others):
        if first <= min(low - 1, span[1]):
            left.append((first, min(low - 1, span[1])))
        first = max(first, high + 1)
    return left + [(first, span[1])] * (first <= span[1])


class Chain:
    """`held`, `lost` and `repeated` have spans by log. A `problem` is what no panel has named."""

    def __init__(self, paths: Sequence[Path], t: Words) -> None:
        self._t = t
        self._links: dict[str, dict[int, _Link]] = {kind: {} for kind in KINDS}
        self._named_lost: dict[str, list[Span]] = {kind: [] for kind in KINDS}
        self._repeated: dict[str, set[int]] = {kind: set() for kind in KINDS}
        self._last = dict.fromkeys(KINDS, 0)
        self._codes: dict[str, str] = {}  # of the archives, as the audit trail names them
        self.problems: list[str] = []
        files = [(path, self._read(path)) for path in paths]
        for path, file in files:
            self._check_code(path, file)
        self.held = {kind: _spans(set(links)) for kind, links in self._links.items()}
        self.repeated = {kind: _spans(numbers) for kind, numbers in self._repeated.items()}
        self.lost = {kind: self._check_log(kind) for kind in KINDS}

    def _place(self, kind: str, first: int, last: int) -> str:
        return self._t.place(span_name(kind, first, last))

    def _read(self, path: Path) -> ExportReader:
        with naming(path), path.open("rb") as opened:
            file = ExportReader(opened)
            for kind, record in file.records():
                number, link = record["n"], _Link(record["prev"], file.heads[kind])
                if number not in self._links[kind]:
                    self._links[kind][number] = link
                elif self._links[kind][number] == link:
                    self._repeated[kind].add(number)
                else:
                    name = span_name(kind, number, number)
                    self.problems.append(report.problem(self._t, "doubled", name))
                if kind == "audit" and record.get("event") == "archived":
                    self._note_code(record.get("changes"))
        for fault in file.faults:
            if fault.code != "records_lost":
                self.problems.append(f"{path}: {self._t.refusal(fault)}")
        self._note_losses(file)
        return file

    def _note_code(self, changes: object) -> None:
        rows = (
            [row for row in changes if isinstance(row, list)] if isinstance(changes, list) else []
        )
        facts = {str(row[1]): str(row[3]) for row in rows if len(row) == 4}
        self._codes[facts.get("code", "")] = facts.get("file", "")

    def _note_losses(self, file: ExportReader) -> None:
        for kind, span in file.covers.items():
            self._last[kind] = max(self._last[kind], span[1])
        given_up = (file.about.get("given_up") or {}).items()
        for kind, first, last in file.losses + [(k, span[0], span[1]) for k, span in given_up]:
            self._named_lost.setdefault(kind, []).append((first, last))

    def _check_code(self, path: Path, file: ExportReader) -> None:
        """An archive whose entry ought to be among these records must be the one that it names."""
        if "archive" in file.about and file.code not in self._codes:
            if file.about.get("audit_count", 0) + 1 in self._links["audit"]:
                self.problems.append(f"{path}: {self._t('archive_unnamed')}")

    def _check_log(self, kind: str) -> list[Span]:
        """Returns the spans that a panel has named as lost, and that no file has."""
        links = self._links[kind]
        for number, link in links.items():
            if number - 1 in links and link.prev not in ("", links[number - 1].checksum):
                self.problems.append(self._t("link_broken", file=self._place(kind, number, number)))
        lost = []
        for gap in _without((1, self._last[kind]), self.held[kind]):
            unnamed = _without(gap, self._named_lost[kind])
            lost += _without(gap, unnamed)
            self.problems += [self._t("in_no_file", file=self._place(kind, *n)) for n in unnamed]
        return lost
