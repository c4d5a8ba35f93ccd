"""Receipts and dispatches: opened by an operator, or noticed when nobody opened one."""

from ...calc import transfer
from ...calc.accuracy.limits import document_of
from ...calc.cast import cast
from ...calc.fixed import ONE, Fixed, rounded, to_float, to_text
from ...calc.forms.fields import Choice, dump, parse
from ...calc.refusal import Refusal
from ...calc.transfer import accounted_kg
from .. import jobs, records
from ..storage.shapes import wellformed
from . import doubts, paperwork
from .activity import place_of
from .detector import Place
from .open_transfers import OpenTransfers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Final

    from ...calc.calibration import Table
    from ...calc.types import StockResult, Texts
    from ...hal.board import Board
    from ..access import Access
    from ..configuration.settings import Settings
    from ..configuration.types import Sections
    from ..measuring.grader import Grader
    from ..measuring.scanner import Scanner
    from ..measuring.tank import Tank
    from ..records.history import History
    from ..records.types import Ticket
    from ..storage.document import Document
    from .activity import Activity
    from .recent import Recent
    from .types import OpenTransfer, Progress


FIELDS = (Choice("kind", "receipt dispatch"),) + paperwork.FIELDS
_PAPERS: "Final" = ("document_number", "document_kg", "target_kg")


def _unsettled(place: Place) -> list[str]:
    return ["level_unsettled"] if place.measurement and not place.measurement.settled else []


class Transfers:
    """What an operator asks for is stored or refused. What the panel notices cannot be refused,
    so it waits in memory until it can be stored."""

    def __init__(
        self,
        board: "Board",
        access: "Access",
        history: "History",
        scanner: "Scanner",
        grader: "Grader",
        activities: "dict[int, Activity]",
        settings: "Settings | None" = None,
    ) -> None:
        self._settings = settings
        self._files = board.files
        self._clock = board.clock
        self._access = access
        self._history = history
        self._scanner = scanner
        self._grader = grader
        self._activities = activities
        self.load()

    def load(self) -> None:
        """Take up the transfers that are open in the history in use."""
        self._open = OpenTransfers(self._files, self._history)
        self.recent: Recent | None = None  # once a trend has wanted it
        self._opened_mm: dict[int, tuple[str, float]] = {}
        self._starts: dict[str, tuple[str, StockResult]] = {}

    @property
    def document(self) -> "Document":
        return self._open.document

    @property
    def damaged(self) -> bool:
        return self._open.damaged

    def current(self, number: int) -> "OpenTransfer | None":
        return self._open.get(number)

    def is_open(self, number: int, kind: str) -> bool:
        running = self.current(number)
        return running is not None and running["kind"] == kind

    def keep(self) -> None:
        """Store what has been noticed. Raises OSError while it cannot."""
        self._open.keep()

    def refuse_orphans(self, sections: "Sections") -> None:
        """Settings may not drop a tank while it has a transfer open."""
        for number in self._scanner.tanks:
            if f"tank/{number}" not in sections and self.current(number):
                raise Refusal("transfer_open")

    def state_at(self, tank: "Tank", place: Place) -> str:
        """The journal's line for a place, made when it is first needed; "" if it had no mass."""
        measurement = place.measurement
        if measurement and measurement.stock and not place.state:
            place.state = self._history.state_of(tank, measurement.quality(), measurement)
        return place.state

    def _here(self, tank: "Tank") -> Place:
        """The live state. Under a typed level, the detector will have no use for it."""
        place = place_of(tank) or Place(0.0, None, None)
        place.time, place.measurement = self._clock.now(), tank.live
        return place

    def _begin(self, tank: "Tank", details: "Texts", who: str, start: Place) -> None:
        opened: OpenTransfer = {
            "kind": details["kind"],
            "note": details.get("note", ""),
            "who": who,
            "opened": start.time,
            "state": self.state_at(tank, start),
            "tickets": self._open.tickets_made(),
            "basis": tank.basis,
            "doubts": ["panel_was_off"] * start.before_start + _unsettled(start),
        }
        for name in _PAPERS:
            if name in details:
                opened[name] = details[name]
        if not self._history.timeline.is_trusted():
            opened["untimed"] = True
        self._open.put(tank.number, opened, at_once=who != "system")

    def open(self, number: int, texts: "Texts") -> None:
        """Opening during a movement that nobody opened takes that movement over from here on."""
        tank = self._scanner.tank(number)
        who, details = self._access.require("operator"), dump(FIELDS, parse(FIELDS, texts))
        running = self.current(number)
        if running and running["kind"] != "unopened":
            raise Refusal("transfer_open")
        if tank.service and details["kind"] == "receipt":
            raise Refusal("out_of_service", text=tank.settings["name"])
        records.require_mass(tank, self._grader.quality(tank.live))
        self.claim_unconfirmed(tank)
        with self._history.health:
            if self.current(number):
                self._open.keep()
                self._finish(tank, "system")
            self._begin(tank, details, who, self._here(tank))
        self.tell_checks(tank)

    def claim_unconfirmed(self, tank: "Tank", after_outage_only: bool = False) -> None:
        """The watch is about to start afresh, so a movement that it suspects must be recorded."""
        start = self._activities[tank.number].unconfirmed_start(tank)
        if start and (start.before_start or not after_outage_only):
            if not self.current(tank.number) and self.state_at(tank, start):
                self._begin(tank, {"kind": "unopened"}, "system", start)

    def tell_checks(self, tank: "Tank") -> None:
        """An open transfer is a witness: it says which way the level should move."""
        running = self.current(tank.number)
        kind = running["kind"] if running and running["kind"] != "unopened" else ""
        if kind != tank.checks.transfer:
            opened_mm = (
                records.State(running["state"]).value("level_mm") if running and kind else None
            )
            tank.checks.expect(kind, opened_mm, self._clock.uptime_ms())

    def amend(self, number: int, texts: "Texts") -> None:
        """The papers of an open transfer, which often come after the product."""
        who, opened = self._access.require("operator"), self.current(number)
        if not opened or opened["kind"] == "unopened":
            raise Refusal("no_transfer")
        papers = dump(paperwork.FIELDS, parse(paperwork.FIELDS, texts))
        kept = {name: value for name, value in opened.items() if name not in _PAPERS}
        amended = cast("OpenTransfer", dict(dict(kept, note=""), **papers))
        changes = [
            [f"transfer/{number}", name, opened.get(name), papers.get(name)]
            for name in _PAPERS
            if opened.get(name) != papers.get(name)
        ]
        if changes:
            self._history.record(who, "papers_changed", changes)
        with self._history.health:
            self._open.put(number, amended, at_once=True)

    def left_kg(self, tank: "Tank", opened: "OpenTransfer") -> Fixed | None:
        try:
            with wellformed:
                return paperwork.left_kg(
                    tank, opened, accounted_kg(self._start_result(tank, opened))
                )
        except Refusal:
            return None

    def close(self, number: int) -> "Ticket":
        tank = self._scanner.tank(number)
        who = self._access.require("operator")
        if not self.current(number):
            raise Refusal("no_transfer")
        records.require_mass(tank, self._grader.quality(tank.live))
        with self._history.health:
            return self._finish(tank, who)

    def _table(self, tank: "Tank", checksum: str) -> "Table":
        if tank.table and checksum == tank.settings["table"]:
            return tank.table
        return jobs.finish(self._history.blobs.get_table(checksum))

    def _finish(self, tank: "Tank", who: str) -> "Ticket":
        """Close at the live state, and watch for the next movement from there."""
        here = self._here(tank)
        ticket = self._write_ticket(tank, who, here)
        gauged = "level_mm" not in tank.live.manual
        self._activities[tank.number].rest_at(here if gauged else None, self._clock.uptime_ms())
        return ticket

    def _write_ticket(self, tank: "Tank", who: str, end: Place) -> "Ticket":
        """A transfer that moved nothing, or whose start is lost, still leaves a void ticket."""
        opened, activity = self._open[tank.number], self._activities[tank.number]
        states = [opened["state"], self.state_at(tank, end)]
        found = opened.get("doubts", []) + _unsettled(end)
        found += doubts.of_sample(tank, opened, records.State(states[1]), activity.sampled_at_mm)
        ticket: Ticket = {
            "kind": opened["kind"],
            "note": opened["note"],
            "who": opened["who"],
            "opened": opened["opened"],
            "tank": tank.number,
            "name": tank.settings["name"],
            "closed_by": who,
            "states": states,
            "doubts": sorted(set(found)),
            "settled_min": (self._clock.uptime_ms() - activity.moved_ms) // 60_000,
        }
        for name in _PAPERS:
            if name in opened:
                ticket[name] = opened[name]
        if "document_kg" in opened and self._settings:
            ticket["document_error_pct"] = to_text(self._settings.options["document_error_pct"])
        if doubts.is_sampled_anew(tank, opened):
            ticket["two_samples"] = True
        if opened["kind"] == "receipt" and "level_mm" in tank.live.manual:
            tank.received_ms = self._clock.uptime_ms()  # no gauge has seen when it ended
        if opened.get("untimed"):
            ticket["opened_untimed"] = True
        try:
            with wellformed:
                result = records.ticket_result(
                    ticket, self._history.blobs.get_settings, lambda c: self._table(tank, c)
                )
            ticket["result"] = records.to_texts(result)
        except Refusal as refusal:
            ticket["void"] = [refusal.code, refusal.details]
        if who == "system":
            self._history.journal.post("tickets", ticket)
        else:
            ticket = self._history.journal.add("tickets", ticket)
        self._open.put(tank.number, None)
        self._starts.pop(str(tank.number), None)
        if who != "system":  # the scan keeps its own, when it has been round the tanks
            self._history.health.attempt(self.keep)  # or a start would see the ticket
        return ticket

    def follow(self, tank: "Tank", at_rest: bool) -> None:
        """After each scan: record a movement that nobody opened."""
        running, detector = self.current(tank.number), self._activities[tank.number].detector
        start = detector.start
        if running and running["kind"] != "unopened":
            return
        if running and self._history.journal.backlogs["tickets"].is_full():
            return  # it stays open, and its ticket will have the balance
        if running and start and self._turned(tank, running, start, detector.direction):
            self._write_ticket(tank, "system", start)
            running = None
        if not running and start and self.state_at(tank, start):
            self._begin(tank, {"kind": "unopened"}, "system", start)
        elif running and at_rest and tank.live.stock:
            if self._moved_nothing(tank, running):
                self._open.put(tank.number, None)
            else:
                self._finish(tank, "system")

    def _moved_nothing(self, tank: "Tank", running: "OpenTransfer") -> bool:
        """Whether the mass is back where it was: it was a seiche, say, or water coming in."""
        start_kg, here = records.State(running["state"]).accounted_kg(), place_of(tank)
        if start_kg is None or not here or here.gross_kg is None or running.get("doubts"):
            return False
        least_kg = to_float(tank.settings["movement_mm"]) * here.kg_per_mm
        return abs(to_float(here.gross_kg - start_kg)) < least_kg

    def _turned(self, tank: "Tank", running: "OpenTransfer", start: Place, direction: int) -> bool:
        """Whether the level came to where the present movement began by going the other way."""
        known = self._opened_mm.get(tank.number)
        if not known or known[0] is not running["state"]:
            opened_mm = to_float(records.State(running["state"]).value("level_mm") or 0)
            known = self._opened_mm[tank.number] = (running["state"], opened_mm)
        against_mm = direction * (known[1] - start.level_mm)
        return against_mm > to_float(tank.settings["movement_mm"]) and bool(
            self.state_at(tank, start)
        )

    def note(self, number: int, found: "Iterable[str]") -> None:
        """Doubts for the ticket of the open transfer."""
        running = self.current(number)
        known = running.get("doubts", []) if running else []
        new = [name for name in found if name not in known]
        if running and new:
            running["doubts"] = known + new
            self._open.put(number, running)

    def _start_result(self, tank: "Tank", opened: "OpenTransfer") -> "StockResult":
        cached = self._starts.get(str(tank.number))
        if not cached or cached[0] != opened["state"]:
            state = records.State(opened["state"])
            settings = self._history.blobs.get_settings(state.settings)
            result = state.recompute(settings, self._table(tank, settings["table"]))
            cached = self._starts[str(tank.number)] = (opened["state"], result)
        return cached[1]

    def progress(self, number: int) -> "Progress":
        """The open transfer so far. What cannot be known at the moment is left out."""
        tank = self._scanner.tank(number)
        opened, activity, limits = self.current(number), self._activities[number], tank.settings
        found: Progress = {
            "settled_min": (self._clock.uptime_ms() - activity.moved_ms) // 60_000 * ONE
        }
        if not opened or self._grader.quality(tank.live) in ("invalid", "stale"):
            return found
        try:
            with wellformed:
                first, now = self._start_result(tank, opened), tank.live.result
        except Refusal:
            return found  # what it started from is damaged; closing it gives a void ticket
        moved_kg = rounded(now["gross_kg"], 0) - rounded(first["gross_kg"], 0)
        receipt = moved_kg >= 0 if opened["kind"] == "unopened" else opened["kind"] == "receipt"
        rules = document_of(limits), limits["computer_error_pct"]
        if moved_kg:
            found.update(cast("Progress", transfer.between(first, now, *rules)))
        found["gross_kg"] = moved_kg if receipt else -moved_kg
        if "total_kg" in first and "total_kg" in now:
            total_kg = rounded(now["total_kg"], 0) - rounded(first["total_kg"], 0)
            found["total_kg"] = total_kg if receipt else -total_kg
        shortfall_kg = transfer.shortfall_kg(first, now, receipt, *rules)
        if shortfall_kg is not None:
            found["shortfall_kg"] = shortfall_kg
        if (
            left_kg := paperwork.left_kg(tank, opened, rounded(accounted_kg(first), 0))
        ) is not None:
            found["left_kg"] = left_kg
        if activity.mass_rate_kgh is not None:
            found["flow_th"] = abs(activity.mass_rate_kgh) // 1000
        rate = activity.level_rate_mmh
        if activity.moving and rate and tank.table:
            if rate > 0:
                ends = (limits["high_mm"], limits["high_high_mm"], tank.table.top_mm)
            else:
                ends = (limits["low_mm"], limits["low_low_mm"], tank.table.bottom_mm)
            end_mm = [end for end in ends if end is not None][0]
            left_min = max(0, 60 * ONE * (end_mm - now["level_mm"]) // rate)
            found["to_high_min" if rate > 0 else "to_low_min"] = left_min
        return found
