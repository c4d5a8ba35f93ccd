"""A book period: each product's movements, as documented, from one inventory to the next.

A movement that has a document counts with the document's mass, and any other with its measured
mass. One that nobody opened has no document at all, so it shows as a difference.
"""

from ...calc.fixed import Fixed, fx, mul, to_text
from ...calc.refusal import Refusal
from ..calendar import is_untimed
from ..configuration.schema import sealed_texts
from ..records import versions
from ..records.inventories import MOVEMENTS
from ..records.states import State
from ..storage.shapes import wellformed
from .norms import Norms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Sequence

    from ...calc.types import Job, Texts
    from ..records.types import Inventory, InventoryLine, SettingsOf, Ticket
    from ..storage.types import Entry


def _mass_kg(state: State) -> Fixed:
    return state.accounted_kg() or 0


def _both_ways_kg(side: "Ticket", change_kg: Fixed) -> tuple[Fixed, Fixed]:
    """Received and dispatched. The way that has no documents follows from the change of stock."""
    rows = side.get("waybills", ())
    incoming_kg, outgoing_kg = [
        sum([fx(row["document_kg"]) for row in rows if row["direction"] == way])
        for way in ("receipt", "dispatch")
    ]
    return (
        incoming_kg or max(0, change_kg + outgoing_kg),
        outgoing_kg or max(0, incoming_kg - change_kg),
    )


class _Held:
    """What a tank has held since a time. With no time, its idle days cannot be counted."""

    def __init__(self, state: State, texts: "Texts", since: int | None) -> None:
        self.state, self.since = state, since
        self.name, self.product = str(texts["name"]), str(texts.get("product", ""))


class Period:
    def __init__(
        self, previous: "Inventory", norms: "Sequence[Texts]", settings_of: "SettingsOf"
    ) -> None:
        self._previous, self._began = previous, previous["taken"]["time"]
        self._read_settings = settings_of
        self._settings: dict[str, Texts] = {}
        self._norms = Norms(norms, 60 * previous["taken"]["zone_min"])
        self._sums: dict[tuple[str, str], Fixed] = {}  # by product and kind of movement
        self._gaps: dict[str, str] = {}  # why a product's book stock cannot be told
        self._gap_of_all = ""
        self._remarks: dict[str, list[str]] = {}
        self._tanks: dict[tuple[int, str], _Held] = {}
        for state in [State(line) for line in previous["states"]]:
            self._hold(state, self._began)

    def _texts(self, state: State) -> "Texts":
        if state.settings not in self._settings:
            self._settings[state.settings] = self._read_settings(state.settings)
        return self._settings[state.settings]

    def _product(self, state: State) -> str:
        return str(self._texts(state).get("product", ""))

    def _hold(self, state: State, since: int | None) -> None:
        self._tanks[state.tank, state.identity] = _Held(state, self._texts(state), since)

    def _add(self, product: str, name: str, mass_kg: Fixed) -> None:
        self._sums[product, name] = self._sums.get((product, name), 0) + mass_kg

    def _remark(self, code: str, subject: object) -> None:
        listed = self._remarks.setdefault(code, [])
        listed += [str(subject)] * (str(subject) not in listed)

    def _end_idleness(self, state: State, until: int | None) -> None:
        """A stock that has come, or has changed its name, with no ticket is in no book."""
        held, product = self._tanks.pop((state.tank, state.identity), None), self._product(state)
        if not held or held.product != product:
            if _mass_kg(state):
                self._gaps[product] = "tanks_changed"
            if held and _mass_kg(held.state):
                self._gaps[held.product] = "tanks_changed"
            return
        if held.since is not None and until is not None:
            self._norms.apply_to_idle(product, held.name, held.since, until, _mass_kg(held.state))
        if sealed_texts(self._texts(held.state)) != sealed_texts(self._texts(state)):
            self._remark("reckoning_changed", held.name)

    def _began_earlier(self, side: "Ticket", before: State) -> bool:
        """Whether a part of this movement was already in the last inventory's stock."""
        held = self._tanks.get((before.tank, before.identity))
        if not held or side["opened"] >= self._began or str(before.tank) in self._previous["open"]:
            return False
        bound_kg = mul(_mass_kg(held.state), held.state.value("gross_error_pct") or 0) // 100
        return abs(_mass_kg(before) - _mass_kg(held.state)) > bound_kg

    def _add_receipt(self, side: "Ticket", product: str, book_kg: Fixed, got_kg: Fixed) -> None:
        self._add(product, "received_kg", book_kg)
        name, time = side["name"], side["closed"]["time"]
        self._norms.apply("receipt", product, name, time, max(0, got_kg))
        rows = [side] + list(side.get("waybills", ()))
        if any("document_kg" in row and row.get("direction") != "dispatch" for row in rows):
            self._norms.apply("carriage", product, name, time, book_kg)

    def _add_trade(self, side: "Ticket", product: str, change_kg: Fixed) -> None:
        documented_kg = fx(side["document_kg"]) if "document_kg" in side else None
        if side["kind"] == "through":
            received_kg, dispatched_kg = _both_ways_kg(side, change_kg)
            self._add_receipt(side, product, received_kg, received_kg)
            self._add(product, "dispatched_kg", dispatched_kg)
        elif side["kind"] == "receipt":
            self._add_receipt(side, product, documented_kg or change_kg, change_kg)
        else:
            self._add(product, "dispatched_kg", documented_kg or -change_kg)

    def _move(self, source: str, target: str, mass_kg: Fixed) -> None:
        if source != target:
            self._add(source, "moved_out_kg", mass_kg)
            self._add(target, "moved_in_kg", mass_kg)

    def _take(self, ticket: "Ticket") -> None:
        kind, sides = versions.kind_of(ticket), versions.sides_of(ticket)
        states = [[State(line) for line in side["states"]] for side in sides]
        is_booked = kind not in ("unopened", "cancelled", "water")
        for side, (before, after) in zip(sides, states):
            if is_booked and self._began_earlier(side, before):
                self._gaps[self._product(before)] = "crosses_periods"
            if kind != "water":
                is_timed = not (is_untimed(side["closed"]) or side.get("opened_untimed"))
                self._end_idleness(before, side["opened"] if is_timed else None)
                self._hold(after, side["closed"]["time"] if is_timed else None)
            if is_booked and kind != "product_change":
                if self._product(before) != self._product(after):
                    for state in (before, after):
                        self._gaps[self._product(state)] = "tanks_changed"
        before, after = states[0]
        product, change_kg = self._product(before), _mass_kg(after) - _mass_kg(before)
        if is_booked and None in (before.accounted_kg(), after.accounted_kg()):
            self._gaps[product] = "tickets_lacking"
        if kind == "internal":
            self._move(product, self._product(states[1][0]), -change_kg)
        elif kind == "product_change":
            self._move(product, self._product(after), _mass_kg(before))
        elif is_booked:
            self._add_trade(sides[0], product, change_kg)
        elif kind == "unopened":
            self._remark("unopened", ticket["n"])

    def _take_latest(self, ticket: "Ticket", latest: "dict[int, Ticket]") -> None:
        """Each movement counts once, at the place of its first ticket.

        The last inventory has settled its own period, so a later correction of it changes no book.
        """
        settled = self._previous["last_ticket"]
        if "replaces" in ticket:
            if max(ticket["replaces"]) <= settled:
                self._remark("corrected_earlier", ticket["n"])
            return
        version = latest.get(ticket["n"], ticket)
        first = min(version.get("replaces", [ticket["n"]]))
        if first <= settled:
            for side in versions.sides_of(version):
                self._gaps[self._product(State(side["states"][0]))] = "crosses_periods"
        elif first == ticket["n"]:
            self._take(version)

    def follow(self, records: "Callable[[], Iterable[Entry]]", last_ticket: int) -> "Job[None]":
        """`records` gives those tickets of the period that there are, in order, each time anew."""
        expected, count = last_ticket - self._previous["last_ticket"], 0
        latest: dict[int, Ticket] = {}
        try:
            with wellformed:
                for record in records():
                    ticket, count = versions.ticket_of(record), count + 1
                    latest.update(dict.fromkeys(ticket.get("replaces", ()), ticket))
                    yield count / expected / 2
                for done, record in enumerate(records()):
                    self._take_latest(versions.ticket_of(record), latest)
                    yield (1 + done / expected) / 2
        except Refusal:
            count = -1
        if count != expected:
            self._gap_of_all = "tickets_lacking"

    def close(self, inventory: "Inventory") -> "Job[None]":
        """Give the new inventory its `lines` and its `remarks`."""
        products = [line["product"] for line in inventory["lines"]]
        for state in [State(line) for line in inventory["states"]]:
            until = inventory["open"].get(str(state.tank), inventory["taken"]["time"])
            self._end_idleness(state, until)
            yield None
        for held in self._tanks.values():  # of tanks that have been removed
            if _mass_kg(held.state):
                self._gaps[held.product] = "tanks_changed"
        then, now = [
            {(pipe["pipeline"], pipe["product"]) for pipe in each["pipelines"]}
            for each in (self._previous, inventory)
        ]
        self._gaps.update({product: "pipelines_changed" for _, product in then ^ now})
        openings = {
            line["product"]: line["result"]["actual_kg"] for line in self._previous["lines"]
        }
        others = [name for name in openings if fx(openings[name])]
        others += [name for name, _ in self._sums if name]
        products += sorted(set(others) - set(products))
        inventory["lines"] = [self._line(name, openings.get(name, "0")) for name in products]
        inventory["remarks"] = self._remarks

    def _line(self, product: str, opening_kg: str) -> "InventoryLine":
        line: InventoryLine = {"product": product}
        if not self._gap_of_all:
            line["losses"] = self._norms.applied_to(product)
        if gap := self._gap_of_all or self._gaps.get(product):
            line["gap"] = gap
        else:
            sums = {name: to_text(self._sums.get((product, name), 0)) for name in MOVEMENTS}
            line["books"] = dict(sums, opening_kg=opening_kg)
        return line
