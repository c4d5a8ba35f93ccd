"""Exports as the books of a balance. Each record that the balance uses is confirmed."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TypeVar, cast

from ...calc.calibration import Table
from ...calc.refusal import Refusal
from ...calc.types import Job, Texts
from ...firmware.calendar import is_before
from ...firmware.exports.export_reader import ExportReader
from ...firmware.records.types import Snapshot, Ticket
from ...firmware.storage.findings import span_name
from ...firmware.storage.types import Stamp
from ...ui.text import report
from ...ui.text.words import Words
from ..cli.common import Failure
from .printing import Exports, Found, may_end_before

T = TypeVar("T")


class ExportBooks(Exports):
    def __init__(self, paths: Sequence[Path], t: Words) -> None:
        super().__init__(paths, t)
        self._held: dict[str, dict[int, Found]] = {"snapshots": {}, "tickets": {}}
        self._read: dict[tuple[str, int], Found] = {}
        for kind, found in self._records():
            if kind in self._held:
                if self._held[kind].setdefault(found.record["n"], found).record != found.record:
                    raise Failure("these exports are not of one panel's journal")
        if not self._are_of_one_history():
            raise Failure("these exports are of different panels")
        for kind in self._held:
            if not self._spans(kind):
                raise Failure(f"a balance needs an export of the {kind} too")
        numbers = self._held["snapshots"]
        self.first, self.last = min(numbers, default=1), max(numbers, default=0)
        faults = [fault for file in self.files for fault in file.faults]
        self.notes += [t("file_has_faults", text=t.refusal(fault)) for fault in faults[:1]]

    def _are_of_one_history(self) -> bool:
        """A unit that replaces another has its own name, but goes on with the same chain."""
        names = {file.about.get("panel_id") or None for file in self.files} - {None}
        held, links = self._held["snapshots"], set()
        for number, found in held.items():
            before = held.get(number - 1)
            if before and before.file is not found.file:
                if found.record["prev"] == before.file.heads.get("snapshots"):
                    links.add(found.file.about.get("panel_id"))
        return len(names - links) <= 1

    def snapshot(self, number: int) -> Snapshot | None:
        found = self._held["snapshots"].get(number)
        if found:
            self._read["snapshots", number] = found
        return cast("Snapshot | None", found and found.record)

    def _is_older(self, first: int, last: int, stamp: Stamp) -> bool:
        """Whether those tickets were known to be lost before that moment."""
        orders = [file.found_at.get(("tickets", first, last)) for file in self.files]
        return any(order is not None and order <= stamp.get("order", 0) for order in orders)

    def tickets_after(self, stamp: Stamp) -> Iterator[Ticket | None]:
        held, expected = self._held["tickets"], 1
        for number in [*sorted(held), max(span[1] for span in self._spans("tickets")) + 1]:
            found = held.get(number)
            if not found or is_before(stamp, found.record):
                if number > expected and not self._is_older(expected, number - 1, stamp):
                    place = span_name("tickets", expected, number - 1)
                    self.notes.append(report.problem(self.t, "lost", place))
                    yield None
                if found:
                    self._read["tickets", number] = found
                    yield cast("Ticket", found.record)
            expected = number + 1
        ends = [found.record for (kind, _), found in self._read.items() if kind == "snapshots"]
        files = [file for file in self.files if "tickets" in file.covers]
        newest = held[max(held)].record if held else None
        ends = [end for end in ends if not (newest and is_before(end, newest))]
        if any(all(may_end_before(file, end) for file in files) for end in ends):
            self.notes.append(self.t("exported_early", file=self.t("log.tickets")))
            yield None

    def _blob(self, read: Callable[[ExportReader], T]) -> T:
        for file in self.files[:-1]:
            try:
                return read(file)
            except Refusal:
                pass
        return read(self.files[-1])

    def settings_of(self, checksum: str) -> Texts:
        return self._blob(lambda file: file.settings_of(checksum))

    def table_of(self, checksum: str) -> Job[Table]:
        yield None
        return self._blob(lambda file: file.table_of(checksum))

    def confirm_what_was_read(self) -> None:
        for (kind, _), found in self._read.items():
            self._confirm(kind, found, may_lack=True)
