"""Chooses from exports the records to be printed, confirms them, and says what is lacking.

Each file is read as a stream, and only the chosen records are held.
"""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple, cast

from ...calc import rules
from ...calc.fixed import ONE, fx
from ...calc.refusal import Refusal
from ...firmware.calendar import is_before
from ...firmware.exports import evidence
from ...firmware.exports.corrections import CorrectionChain
from ...firmware.exports.export_reader import ExportReader
from ...firmware.records import versions
from ...firmware.records.types import Difference, Snapshot
from ...firmware.storage.findings import span_name
from ...firmware.storage.shapes import fits, whole
from ...firmware.storage.types import Entry
from ...ui.papers.shift import handover_of
from ...ui.text import report
from ...ui.text.words import Words
from ..cli.common import Failure, naming

_MOST_HELD = 100_000


class Found(NamedTuple):
    record: Entry
    file: ExportReader


def unconfirmed(t: Words, file: ExportReader, kind: str, record: Entry) -> tuple[str, bool]:
    """What is wrong with a record, if anything is; and whether it only lacks a blob."""
    lacking = False
    try:
        problem = ", ".join(evidence.differences(file, record))
    except Refusal as refusal:
        problem, lacking = t.refusal(refusal), refusal.code in ("damaged", "table_damaged")
    text = f"{t('log.' + kind)} № {record['n']}: {t('not_confirmed')}: {problem}"
    return text * bool(problem), lacking


def unfollowed(t: Words, chain: CorrectionChain, file: ExportReader, record: Entry) -> str:
    """Give a ticket to the chain. Returns what is wrong with it as a correction, if anything is."""
    try:
        problem = ", ".join(chain.add(file, record))
    except Refusal as refusal:
        problem = t.refusal(refusal)
    return t("correction_unfollowed", count=record["n"], text=problem) * bool(problem)


def revised(t: Words, kind: str, record: Entry, found: Sequence[Difference]) -> list[str]:
    """What today's rules would make of a sound record."""
    version = record.get("calc", rules.FIRST)
    place = t("under_rules", text=f"{t('log.' + kind)} № {record['n']}", known=version)
    return list(dict.fromkeys(f"{place}: {report.revision(t, each)}" for each in found))


def may_end_before(file: ExportReader, stamp: Entry) -> bool:
    """An export has every record up to its making. An archive leaves out the newest."""
    return "archive" in file.about or is_before(file.about, stamp)


class Exports:
    """`notes` gather what the reader of the printed page must be told."""

    def __init__(self, paths: Sequence[Path], t: Words) -> None:
        self._paths = paths
        self.t = t
        self.files: list[ExportReader] = []
        self.notes: list[str] = []
        self.codes: dict[int, str] = {}  # of the tickets held
        self.chain = CorrectionChain()
        self._unfollowed: dict[int, str] = {}  # by the correction's number
        with naming(paths[0]), paths[0].open("rb") as file:
            about = ExportReader(file).about
        self.panel, self.checksum = about["panel"], about["checksum"]
        self._earlier_zone_min = about.get("earlier_zone_min")

    def local(self, unix: int) -> int:
        return unix + fx(self.panel.get("utc_offset_h", "3")) * 3600 // ONE

    def record_time(self, unix: int) -> int:
        """For the records that do not name their own zone."""
        zone_min = self._earlier_zone_min
        return self.local(unix) if zone_min is None else unix + 60 * zone_min

    def _records(self) -> Iterator[tuple[str, Found]]:
        self.files, self.chain = [], CorrectionChain()
        for path in self._paths:
            with naming(path), path.open("rb") as file:
                self.files.append(reader := ExportReader(file))
                for kind, record in reader.records():
                    self._take_code(reader)
                    if kind == "tickets" and (
                        said := unfollowed(self.t, self.chain, reader, record)
                    ):
                        self._unfollowed[record["n"]] = said
                    yield kind, Found(record, reader)
            self._take_code(reader)
            if reader.altered:
                raise Failure(f"{path}: {self.t.refusal(reader.faults[0])}", 1)

    def _take_code(self, reader: ExportReader) -> None:
        number, code = reader.ticket_code
        if self.codes.get(number) == "":
            self.codes[number] = code

    def _spans(self, kind: str) -> list[list[int]]:
        return [file.covers[kind] for file in self.files if kind in file.covers]

    def _confirm(self, kind: str, found: Found, may_lack: bool = False) -> None:
        number = found.record["n"]
        if (kind, number) in found.file.unlinked:
            raise Failure(self.t.refusal(Refusal("chain_broken", value=number)), 1)
        problem, lacking = unconfirmed(self.t, found.file, kind, found.record)
        if problem and not (lacking and may_lack):
            raise Failure(problem, 1)
        if kind == "tickets" and number in self._unfollowed and not lacking:
            raise Failure(self._unfollowed[number], 1)
        self.notes += [problem] * bool(problem)

    def _absent(self, kind: str, number: int | None) -> Failure:
        spans = [span for span in self._spans(kind) if span[0] <= span[1]]
        faults = [fault for file in self.files for fault in file.faults]
        gaps = [gap[1:] for file in self.files for gap in file.gaps if gap[0] == kind]
        if number and any(first <= number <= last for first, last in gaps):
            return Failure(report.problem(self.t, "lost", span_name(kind, number, number)), 1)
        if faults:
            return Failure(self.t.refusal(faults[0]), 1)
        known = ", ".join(f"{first} to {last}" for first, last in spans) or "none"
        return Failure(f"no such record among the exported {kind} (there are: {known})")

    def _pick(self, kind: str, number: int | None, wanted: Callable[[Entry], bool]) -> Found:
        """The record of that number, or with no number the last record that is wanted."""
        best: Found | None = None
        for each, found in self._records():
            n = found.record["n"]
            if each == kind and number in (None, n) and wanted(found.record):
                if not best or n >= best.record["n"]:
                    best, self.codes = found, {n: ""}
        if not best:
            raise self._absent(kind, number)
        return best

    def one(self, kind: str, number: int | None) -> Found:
        """A record that recomputes. Faults elsewhere in its file are noted."""
        found = self._pick(kind, number, lambda _: True)
        last = max(span[1] for span in self._spans(kind))
        # In the first format, a damaged line may be the last record.
        unsure = any(file.faults and file.about["export"] == 1 for file in self.files)
        if number is None and found.record["n"] < last:
            raise self._absent(kind, last)
        if number is None and unsure:
            raise Failure(f"{self._absent(kind, None)}; give --number", 1)
        self._confirm(kind, found)
        self.notes += revised(
            self.t, kind, found.record, evidence.revisions(found.file, found.record)
        )
        if found.file.faults:
            self.notes.append(self.t("file_has_faults", text=self.t.refusal(found.file.faults[0])))
        return found

    def shift(self, number: int | None) -> tuple[Found, Found, dict[str, list[Entry]]]:
        """The snapshots at a shift's two ends, and the records between them, by their order."""
        end = self._pick("snapshots", number, _ends_shift)
        for kind, first, last in [gap for file in self.files for gap in file.gaps]:
            if number is None and kind == "snapshots" and first > end.record["n"]:
                self._note_gaps(kind, [], first - 1, last + 1)  # a later shift may have ended there
        start = self._start_of(end.record["n"])
        during = self._between(start.record, end.record)
        for found in (start, end):
            self._confirm("snapshots", found, may_lack=True)
        if self._spans("handovers"):
            during["handovers"] = self._handover_of(start.record, end.record)
        return start, end, during

    def _handover_of(self, start: Entry, end: Entry) -> list[Entry]:
        near = [
            found
            for kind, found in self._records()
            if kind == "handovers" and handover_of([found.record], (start, end))
        ]
        chosen = handover_of([found.record for found in near], (start, end))
        for found in [each for each in near if each.record in chosen][:1]:
            self._confirm("handovers", found, may_lack=True)
        return chosen

    def _start_of(self, end: int) -> Found:
        """The shift record before, or else the earliest."""
        best: tuple[int, Found] | None = None
        numbers = []
        for kind, found in self._records():
            n = found.record["n"]
            if kind == "snapshots" and end - _MOST_HELD < n < end:
                numbers.append(n)
                rank = n if _ends_shift(found.record) else -n
                best = (rank, found) if not best or rank > best[0] else best
        if not best:
            raise Failure("the export has no record from before this shift's end")
        self._note_gaps("snapshots", numbers, best[1].record["n"], end)
        if not _ends_shift(best[1].record) and best[1].record["n"] > 1:
            self.notes.append(self.t("balance.span_shortened"))
        return best[1]

    def _between(self, start: Entry, end: Entry) -> dict[str, list[Entry]]:
        held: dict[str, dict[int, Found]] = {"tickets": {}, "alarms": {}}
        below: dict[str, int] = {}  # the numbers of the nearest records on either side
        above: dict[str, int] = {}
        times: dict[tuple[str, ExportReader], int] = {}
        went_back = False
        corrections: dict[int, Found] = {}  # of this shift's tickets, whenever they were made
        for kind, found in self._records():
            record, n = found.record, found.record["n"]
            if "order" not in record:
                before = times.get((kind, found.file), 0)
                went_back |= record["time"] < min(before, end["time"]) and before > start["time"]
                times[kind, found.file] = record["time"]
            if kind not in held:
                continue
            if kind == "tickets" and fits(record, {"replaces": list, "closed": {"time": whole}}):
                closed = versions.closing_of(versions.ticket_of(record))
                if is_before(start, closed) and not is_before(end, closed):
                    corrections[n] = found
            if not is_before(start, record):
                below[kind] = max(n, below.get(kind, n))
            elif is_before(end, record):
                above[kind] = min(n, above.get(kind, n))
            elif len(held[kind]) < _MOST_HELD:
                held[kind][n] = found
        self.notes += [self.t("clock_went_back")] * went_back
        during = {}
        for kind, chosen in held.items():
            if self._spans(kind):
                own = {n: each for n, each in chosen.items() if "replaces" not in each.record}
                own |= corrections if kind == "tickets" else {}
                during[kind] = [own[n].record for n in sorted(own)]
                for n in sorted(own):
                    self._confirm(kind, own[n], may_lack=True)
                self._note_gaps(kind, list(chosen), below.get(kind, 0), above.get(kind))
                files = [file for file in self.files if kind in file.covers]
                if kind not in above and all(may_end_before(file, end) for file in files):
                    self.notes.append(self.t("exported_early", file=self.t("log." + kind)))
        return during

    def _note_gaps(self, kind: str, present: list[int], below: int, above: int | None) -> None:
        """Note the records that are missing between two numbers, since they may be of the shift."""
        above = above or max(span[1] for span in self._spans(kind)) + 1
        numbers = sorted({below, above, *(n for n in present if below < n < above)})
        for before, after in zip(numbers, numbers[1:]) if below < above else ():
            if after > before + 1:
                place = self.t.place(span_name(kind, before + 1, after - 1))
                self.notes.append(self.t("may_be_of_shift", file=place))


def _ends_shift(snapshot: Entry) -> bool:
    return bool(cast("Snapshot", snapshot).get("shift"))
