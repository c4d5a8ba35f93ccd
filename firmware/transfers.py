"""Receipts and dispatches: opened by an operator, or noticed when nobody opened one."""

from ..calc import transfer
from ..calc.fields import OPTIONAL, Choice, Text, parse
from ..calc.fixed import ONE, rounded
from ..calc.hints import Any, Texts, Values
from ..calc.refusal import Refusal
from . import jobs, records
from .storage.document import Document
from .tank import Tank

FIELDS = (Choice("kind", "receipt dispatch"), Text("note", 40, OPTIONAL))


class Transfers:
    """Open transfers are stored. Closing writes the ticket first and then forgets the transfer."""

    def __init__(self, panel: Any) -> None:
        self._panel = panel
        self._clock = panel.board.clock
        self.document = Document(panel.board.files, panel.settings.history + "/transfers")
        self.damaged = False
        self._starts: dict[str, tuple[str, Values]] = {}
        try:
            self._open: dict[str, Texts] = self.document.load() or {}
        except Refusal:
            self._open, self.damaged = {}, True
        tickets = panel.journal.logs["tickets"]
        for number, opened in list(self._open.items()):  # a cut between the two writes
            for ticket in tickets.records(opened["tickets"] + 1):
                if ticket["tank"] == int(number):
                    self._open.pop(number, None)

    def current(self, number: int) -> Texts | None:
        return self._open.get(str(number))

    def _save(self, updated: dict[str, Texts]) -> None:
        if self.damaged:
            self.document.set_aside()
        self.document.save(updated)
        self._open, self.damaged = updated, False

    def _begin(self, tank: Tank, details: Texts, time: int, state: str) -> None:
        tickets = self._panel.journal.logs["tickets"].count
        opened = dict(details, opened=time, state=state, tickets=tickets)
        self._save(dict(self._open, **{str(tank.number): opened}))

    def open(self, number: int, texts: Texts) -> None:
        """Opening during a movement that nobody opened takes that movement over from here on."""
        panel, tank = self._panel, self._panel.tank(number)
        who, details = panel.access.require("operator"), parse(FIELDS, texts)
        running = self.current(number)
        if running and running["kind"] != "unopened":
            raise Refusal("transfer_open")
        records.require_mass(tank, panel.quality(tank.live))
        with panel.storing():
            if running:
                self._finish(tank, "system")
            details = {"kind": details["kind"], "note": details["note"] or "", "who": who}
            self._begin(tank, details, self._clock.now(), panel.state_of(tank))

    def close(self, number: int) -> Texts:
        panel, tank = self._panel, self._panel.tank(number)
        who = panel.access.require("operator")
        if not self.current(number):
            raise Refusal("no_transfer")
        records.require_mass(tank, panel.quality(tank.live))
        with panel.storing():
            return self._finish(tank, who)

    def _table(self, tank: Tank, checksum: str) -> Any:
        if checksum == tank.settings["table"]:
            return tank.table
        return jobs.finish(self._panel.blobs.get_table(checksum))

    def _finish(self, tank: Tank, who: str) -> Texts:
        """A transfer that moved nothing, or whose start is lost, still leaves a void ticket."""
        panel, opened = self._panel, self._open[str(tank.number)]
        activity = panel.activities[tank.number]
        ticket = {name: opened[name] for name in ("kind", "note", "who", "opened")}
        ticket.update(tank=tank.number, name=tank.settings["name"], closed_by=who)
        ticket["states"] = [opened["state"], panel.state_of(tank)]
        ticket["settled_min"] = (self._clock.uptime_ms() - activity.moved_ms) // 60_000
        try:
            result = records.ticket_result(
                ticket, panel.blobs.get_settings, lambda c: self._table(tank, c)
            )
            ticket["result"] = records.to_texts(result)
        except Refusal as refusal:
            ticket["void"] = [refusal.code, refusal.details]
        ticket = panel.journal.add("tickets", ticket)
        del self._open[str(tank.number)]
        self._starts.pop(str(tank.number), None)
        gauged = "level_mm" not in tank.live.manual
        activity.rest((self._clock.uptime_ms(), tank.live.given["level_mm"]) if gauged else None)
        activity.at_rest = (ticket["time"], ticket["states"][1])
        try:
            self._save(self._open)
        except OSError:
            pass  # the ticket is safe, and the next start will see that it closed this transfer
        return ticket

    def follow(self, tank: Tank, at_rest: bool) -> None:
        """After each scan: record a movement that nobody opened. Raises OSError if it cannot."""
        panel, running = self._panel, self.current(tank.number)
        activity, usable = panel.activities[tank.number], tank.live.stock is not None
        if running:
            if running["kind"] == "unopened" and at_rest and usable and activity.at_rest:
                self._finish(tank, "system")
            elif at_rest and usable:
                activity.at_rest = (self._clock.now(), "")  # the level has now been anchored once
        elif activity.moving and activity.at_rest:
            self._begin(tank, {"kind": "unopened", "note": "", "who": "system"}, *activity.at_rest)
        elif usable and not activity.moving and (at_rest or not activity.at_rest):
            activity.at_rest = (self._clock.now(), panel.state_of(tank))

    def _start_result(self, tank: Tank, opened: Texts) -> Values:
        cached = self._starts.get(str(tank.number))
        if not cached or cached[0] != opened["state"]:
            state = records.State(opened["state"])
            settings = self._panel.blobs.get_settings(state.settings)
            result = state.recompute(settings, self._table(tank, settings["table"]))
            cached = self._starts[str(tank.number)] = (opened["state"], result)
        return cached[1]

    def progress(self, number: int) -> Values:
        """The open transfer so far. What cannot be known at the moment is left out."""
        panel, tank = self._panel, self._panel.tank(number)
        opened, activity, limits = self.current(number), panel.activities[number], tank.settings
        found: Values = {
            "settled_min": (self._clock.uptime_ms() - activity.moved_ms) // 60_000 * ONE
        }
        if not opened or panel.quality(tank.live) in ("invalid", "stale"):
            return found
        try:
            first, now = self._start_result(tank, opened), tank.live.result
        except Refusal:
            return found  # what it started from is damaged; closing it gives a void ticket
        moved_kg = rounded(now["gross_kg"], 0) - rounded(first["gross_kg"], 0)
        receipt = moved_kg >= 0 if opened["kind"] == "unopened" else opened["kind"] == "receipt"
        rules = limits["document"], limits["computer_error_pct"]
        if moved_kg:
            found.update(transfer.between(first, now, *rules))
        found["gross_kg"] = moved_kg if receipt else -moved_kg
        shortfall_kg = transfer.shortfall_kg(first, now, receipt, *rules)
        if shortfall_kg is not None:
            found["shortfall_kg"] = shortfall_kg
        if activity.mass_rate_kgh is not None:
            found["flow_th"] = abs(activity.mass_rate_kgh) // 1000
        rate = activity.level_rate_mmh
        if activity.moving and rate and tank.table:
            names = ("high_mm", "high_high_mm") if rate > 0 else ("low_mm", "low_low_mm")
            ends = [limits[name] for name in names if limits[name] is not None]
            end_mm = (ends + [tank.table.top_mm if rate > 0 else tank.table.bottom_mm])[0]
            name = "to_high_min" if rate > 0 else "to_low_min"
            found[name] = max(0, 60 * ONE * (end_mm - now["level_mm"]) // rate)
        return found
