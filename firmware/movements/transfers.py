"""Opening and closing a transfer: by an operator, or by the panel when nobody has opened one."""

from ...calc.cast import cast
from ...calc.fixed import ONE, Fixed, to_float
from ...calc.forms.fields import Choice, Whole, parse
from ...calc.refusal import Refusal
from ...calc.transfer import accounted_kg
from .. import records
from ..configuration.schema import MAX_TANKS
from ..storage.shapes import wellformed
from . import doubts, ends, paperwork
from .activity import place_of
from .detector import Place
from .open_transfers import OpenTransfers, kind_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from ...calc.types import StockResult, Texts
    from ...hal.board import Board
    from ..access import Access
    from ..configuration.settings import Settings
    from ..configuration.types import Sections
    from ..measuring.grader import Grader
    from ..measuring.scanner import Scanner
    from ..measuring.tank import Tank
    from ..records.history import History
    from ..records.types import Correction, Ticket
    from ..storage.document import Document
    from .activity import Activity
    from .recent import Recent
    from .ticketing import TicketWriter
    from .types import OpenTransfer, Progress


_OPERATION = (
    Choice("kind", "receipt dispatch internal water through"),
    Whole("to_tank", "1", str(MAX_TANKS), None, ("kind", "internal")),
)
FIELDS = _OPERATION + tuple(paperwork.FIELDS)


def _unsettled(place: Place) -> list[str]:
    return ["level_unsettled"] if place.measurement and not place.measurement.settled else []


class Transfers:
    """What an operator asks for is stored or refused. What the panel notices cannot be refused,
    so it waits in memory until it can be stored.

    An internal transfer is open on both its tanks, as a dispatch and a receipt that each name the
    `other`. They open in one write, and close in one ticket.
    """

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
        self._changing = 0  # the tank whose product is being changed at this moment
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

    @property
    def _writer(self) -> "TicketWriter":
        from .ticketing import TicketWriter  # no start has to wait for it

        return TicketWriter(self._history, self._scanner, self._settings)

    def current(self, number: int) -> "OpenTransfer | None":
        return self._open.get(number)

    def is_open(self, number: int, kind: str) -> bool:
        running = self.current(number)
        return running is not None and running["kind"] == kind

    def is_undecided(self, number: int) -> bool:
        """Its transfer came with a backup, and the old unit may have closed it since."""
        running = self.current(number)
        return running is not None and running.get("restored", False)

    def undecided_names(self) -> list[str]:
        tanks = [self._scanner.tanks.get(number) for number in self._open.restored()]
        return [tank.settings["name"] for tank in tanks if tank]

    def settle_restored(self, tanks: "list[Tank]", is_still_open: bool) -> None:
        """In one write. Raises OSError."""
        self._open.settle_restored([tank.number for tank in tanks], is_still_open)
        for tank in tanks:
            if not is_still_open:
                self._activities[tank.number].rest()
            self.tell_checks(tank)

    def tanks_of(self, number: int) -> "list[Tank]":
        """The tanks of the transfer that is open on that one. The tank that sends comes first."""
        opened, tank = self.current(number), self._scanner.tank(number)
        if not opened:
            raise Refusal("no_transfer")
        if "other" not in opened or not self.current(opened["other"]):
            return [tank]
        other = self._scanner.tank(opened["other"])
        return [tank, other] if opened["kind"] == "dispatch" else [other, tank]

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
        """The live state, or a refusal. Under a typed level, the detector has no use for it."""
        place = place_of(tank) or Place(0.0, None, None)
        place.time, place.measurement = self._clock.now(), ends.measurement_of(tank, self._grader)
        return place

    def _opening(self, tank: "Tank", details: "Texts", who: str, start: Place) -> "OpenTransfer":
        opened: OpenTransfer = {
            "kind": details["kind"],
            "note": "",
            "who": who,
            "opened": start.time,
            "state": self.state_at(tank, start),
            "tickets": self._open.tickets_made(),
            "basis": tank.basis,
            "doubts": ["panel_was_off"] * start.before_start + _unsettled(start),
        }
        if product := tank.settings["product"]:
            opened["product"] = product
        if not self._history.timeline.is_trusted():
            opened["untimed"] = True
        return cast("OpenTransfer", dict(opened, **details))

    def _notice(self, tank: "Tank", start: Place) -> None:
        self._open.put(tank.number, self._opening(tank, {"kind": "unopened"}, "system", start))

    def _start(self, who: str, sides: "list[tuple[Tank, Texts]]") -> None:
        """Opening during a movement that nobody opened takes that movement over from here on."""
        for tank, details in sides:
            if self.current(tank.number) and not self.is_open(tank.number, "unopened"):
                raise Refusal("transfer_open")
            if tank.service and details["kind"] in ("receipt", "through"):
                raise Refusal("out_of_service", text=tank.settings["name"])
            ends.measurement_of(tank, self._grader)
        for tank, _ in sides:
            self.claim_unconfirmed(tank)
        with self._history.health:
            for tank in [tank for tank, _ in sides if self.current(tank.number)]:
                self._open.keep()
                self._finish([tank], "system")
            self._open.store(
                {t.number: self._opening(t, details, who, self._here(t)) for t, details in sides}
            )
        for tank, _ in sides:
            self.tell_checks(tank)

    def papers_of(self, kind: str, texts: "Texts", before: "OpenTransfer | None" = None) -> "Texts":
        return paperwork.checked(kind, texts, self._history.log("calculations"), before or {})

    def open(self, number: int, texts: "Texts") -> None:
        """`texts` are those of `FIELDS`."""
        tank, who, papers = (
            self._scanner.tank(number),
            self._access.require("operator"),
            dict(texts),
        )
        asked = {field.name: papers.pop(field.name, "") for field in _OPERATION}
        operation = parse(_OPERATION, asked)
        kind, to_tank = str(operation["kind"]), cast("int | None", operation["to_tank"])
        if asked["to_tank"] and not to_tank:
            raise Refusal("not_for_this_kind", name="to_tank")
        if to_tank == number:
            raise Refusal("same_tank")
        sides = [(tank, dict(self.papers_of(kind, papers), kind=kind))]
        if to_tank:
            sides[0][1].update(kind="dispatch", other=to_tank)
            sides.append((self._scanner.tank(to_tank), {"kind": "receipt", "other": number}))
        self._start(who, sides)

    def claim_unconfirmed(self, tank: "Tank", after_outage_only: bool = False) -> None:
        """The watch is about to start afresh, so a movement that it suspects must be recorded."""
        start = self._activities[tank.number].unconfirmed_start(tank)
        if start and (start.before_start or not after_outage_only):
            if not self.current(tank.number) and self.state_at(tank, start):
                self._notice(tank, start)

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
        who, tank = self._access.require("operator"), self.tanks_of(number)[0]
        opened = self._open[tank.number]
        if opened["kind"] == "unopened":
            raise Refusal("no_transfer")
        self._change(who, tank, self.papers_of(kind_of(opened), texts, opened))

    def go_both_ways(self, number: int) -> None:
        """Product is to leave during an open receipt, or to come in during a dispatch."""
        who, tank = self._access.require("operator"), self._scanner.tank(number)
        opened = self.current(number)
        if not opened or kind_of(opened) not in ("receipt", "dispatch"):
            raise Refusal("no_transfer")
        if tank.service:
            raise Refusal("out_of_service", text=tank.settings["name"])
        papers = self.papers_of("through", paperwork.for_both_ways(opened))
        self._change(who, tank, dict(papers, kind="through"))

    def _change(self, who: str, tank: "Tank", papers: "Texts") -> None:
        old = cast("Texts", self._open[tank.number])
        new = {name: old[name] for name in old if name == "product" or name not in paperwork.STORED}
        new.update(dict({"note": ""}, **papers))
        changes = [
            [f"transfer/{tank.number}", name, old.get(name) or None, new.get(name) or None]
            for name in ("kind",) + paperwork.NAMES
            if old.get(name) != new.get(name)
        ]
        if changes:
            self._history.record(who, "papers_changed", changes)
        with self._history.health:
            self._open.put(tank.number, cast("OpenTransfer", new), at_once=True)

    def left_kg(self, tank: "Tank", opened: "OpenTransfer") -> Fixed | None:
        first = self._start_result(tank, opened)
        return paperwork.left_kg(tank, opened, accounted_kg(first)) if first else None

    def doubts_of_sample(self, tank: "Tank") -> list[str]:
        """What the ticket would say of the sample, if the open transfer were closed now."""
        if not tank.live.stock:
            return []
        last, opened = records.State(self.state_at(tank, self._here(tank))), self._open[tank.number]
        at_mm = self._activities[tank.number].sampled_at_mm
        stale = ["lab_stale"] * ("lab_stale" in tank.live.marks)
        return doubts.of_sample(tank, opened, last, at_mm) or stale

    def close(self, number: int, settled_min: int | None = None) -> "Ticket":
        """No gauge has seen when a typed level came to rest, so the operator may say."""
        self._scanner.tank(number)
        who, tanks = self._access.require("operator"), self.tanks_of(number)
        if self.is_open(number, "product_change"):
            raise Refusal("no_transfer")
        if settled_min is not None:
            self.settling_field(tanks[-1]).parse(str(settled_min))
        with self._history.health:
            return self._finish(tanks, who, settled_min)

    def settling_field(self, tank: "Tank") -> Whole:
        if "level_mm" not in tank.live.manual:
            raise Refusal("settling_is_gauged")
        open_min = max(0, self._clock.now() - self._open[tank.number]["opened"]) // 60
        return Whole("settled_min", "0", str(open_min))

    def cancel(self, number: int, correction: "Correction") -> "Ticket":
        """End a transfer that should not have been opened. It needs no mass, and has no result."""
        tanks = self.tanks_of(number)
        if self.is_open(number, "unopened") or number == self._changing:
            raise Refusal("no_transfer")
        with self._history.health:
            return self._finish(tanks, correction["who"], cancelled=correction)

    def begin_product_change(self, tank: "Tank", who: str, papers: "Texts") -> None:
        """It is open only while the settings change. After a power cut, the next scan ends it."""
        self._start(
            who, [(tank, dict(self.papers_of("product_change", papers), kind="product_change"))]
        )
        self._changing = tank.number

    def end_product_change(self, number: int) -> "Ticket | None":
        """None if the product has not changed after all, or the new one has no mass yet."""
        tank, opened, self._changing = self._scanner.tank(number), self._open[number], 0
        if tank.settings["product"] == opened.get("product"):
            self._open.put(number, None)
        elif ends.has_measurement(tank, self._grader):
            return self._finish([tank], opened["who"])
        return None

    def _finish(
        self,
        tanks: "list[Tank]",
        who: str,
        settled_min: int | None = None,
        cancelled: "Correction | None" = None,
    ) -> "Ticket":
        """Close at the live state, and watch for the next movement from there."""
        if self.is_undecided(tanks[0].number):
            raise Refusal("decide_first", text=tanks[0].settings["name"])
        places = [
            None if cancelled and not ends.has_measurement(t, self._grader) else self._here(t)
            for t in tanks
        ]
        sides, now_ms = [self._side(*each) for each in zip(tanks, places)], self._clock.uptime_ms()
        if settled_min is not None:
            doubts.settle_by_hand(sides[-1], settled_min)
        ticket = self._write_ticket(sides, who, cancelled)
        for tank, side, here in zip(tanks, sides, places):
            is_typed = "level_mm" in tank.live.manual
            if is_typed and side["kind"] == "receipt" and not cancelled:
                tank.received_ms = now_ms - 60_000 * side["settled_min"]
            if here:
                self._activities[tank.number].rest_at(None if is_typed else here, now_ms)
        return ticket

    def _side(self, tank: "Tank", end: Place | None) -> "Ticket":
        """With no `end`, the tank has no mass, and its first state stands for the last."""
        opened, activity = self._open[tank.number], self._activities[tank.number]
        last = self.state_at(tank, end) if end else opened["state"]
        side = self._writer.side(tank, opened, activity, last)
        side["doubts"] = sorted(set(side["doubts"] + (_unsettled(end) if end else [])))
        side["settled_min"] = self._settled_min(tank.number)
        return side

    def _write_ticket(
        self, sides: "list[Ticket]", who: str, cancelled: "Correction | None" = None
    ) -> "Ticket":
        ticket = self._writer.write(sides, who, cancelled)
        for side in sides:
            self._open.put(side["tank"], None)
            self._starts.pop(str(side["tank"]), None)
        if who != "system":  # the scan keeps its own, when it has been round the tanks
            self._history.health.attempt(self.keep)  # or a start would see the ticket
        return ticket

    def follow(self, tank: "Tank", at_rest: bool) -> None:
        """After each scan: record a movement that nobody opened."""
        running, detector = self.current(tank.number), self._activities[tank.number].detector
        start = detector.start
        if running and "restored" in running:
            return
        if running and running["kind"] == "product_change" and not self._changing:
            self._history.health.attempt(lambda: self.end_product_change(tank.number))
        if running and running["kind"] != "unopened":
            return
        if running and self._history.journal.backlogs["tickets"].is_full():
            return  # it stays open, and its ticket will have the balance
        if running and start and self._turned(tank, running, start, detector.direction):
            self._write_ticket([self._side(tank, start)], "system")
            running = None
        if not running and start and self.state_at(tank, start):
            self._notice(tank, start)
        elif running and at_rest and ends.has_measurement(tank, self._grader):
            if self._moved_nothing(tank, running):
                self._open.put(tank.number, None)
            else:
                self._finish([tank], "system")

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

    def _start_result(self, tank: "Tank", opened: "OpenTransfer") -> "StockResult | None":
        """None if what it started from is damaged. Closing it then gives a void ticket."""
        cached = self._starts.get(str(tank.number))
        if not cached or cached[0] != opened["state"]:
            try:
                with wellformed:
                    state = records.State(opened["state"])
                    settings = self._history.blobs.get_settings(state.settings)
                    result = state.recompute(settings, self._writer.table_of(settings["table"]))
            except Refusal:
                return None
            cached = self._starts[str(tank.number)] = (opened["state"], result)
        return cached[1]

    def _settled_min(self, number: int) -> int:
        return (self._clock.uptime_ms() - self._activities[number].moved_ms) // 60_000

    def progress(self, number: int) -> "Progress":
        """The open transfer so far. What cannot be known at the moment is left out."""
        from .progress import so_far  # no start has to wait for it

        tank, opened = self._scanner.tank(number), self.current(number)
        found: Progress = {"settled_min": self._settled_min(number) * ONE}
        if opened and self._grader.quality(tank.live) not in ("invalid", "stale"):
            if first := self._start_result(tank, opened):
                found.update(so_far(tank, opened, first, self._activities[number]))
        return found
