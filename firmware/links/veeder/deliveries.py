"""The last deliveries of each tank: its tickets of receipt, with their states computed again.

A corrected ticket takes the place of the delivery that it replaces, with the same times.
"""

from ....calc.refusal import Refusal
from ...calendar import in_zone_of
from ...records import State, versions
from ...storage.shapes import wellformed
from .formats import floats, litres, stamp, tank_code, two

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ....calc.fixed import Fixed
    from ....calc.types import Job, StockResult
    from ...measuring.tank import Tank
    from ...records.types import Ticket
    from ..types import Host


_PER_TANK = 10
_LOOKED_AT = 400  # tickets, at the start
_NO_OWN_DENSITY = ("lab_stale", "density_held", "density_from_sample", "sample_before_receipt")


def _figures(stock: "StockResult", by_mass: bool) -> "list[Fixed | None]":
    found = [litres(stock["volume_m3"])]
    if by_mass:
        found += [stock["gross_kg"], stock.get("rho_tank")]
    else:
        found.append(litres(stock["volume15_m3"]))
    return found + [stock["water_level_mm"], stock.get("temp_c"), stock["level_mm"]]


class Delivery:
    """`opened` and `closed` are local times. `number` and `order` are its ticket's."""

    number = order = 0

    def __init__(
        self, opened: int, closed: int, stocks: "list[StockResult]", has_default_density: bool
    ) -> None:
        self.opened = opened
        self.closed = closed
        self.has_default_density = has_default_density
        self._figures = [
            [_figures(stock, by_mass) for stock in stocks] for by_mass in (False, True)
        ]

    def figures(self, by_mass: bool) -> "list[list[Fixed | None]]":
        """Those at its start and those at its end. The last of each is the level."""
        return self._figures[by_mass]

    def record(self, by_mass: bool) -> bytes:
        first, last = self.figures(by_mass)
        values = floats(first[:-1] + last[:-1] + [first[-1], last[-1]])
        flag = (b"1" if self.has_default_density else b"0") * by_mass
        return stamp(self.opened) + stamp(self.closed) + values + flag


class Deliveries:
    def __init__(self, panel: "Host") -> None:
        self._panel = panel
        self._history = ""
        self._seen = 0
        # By a tank's number and identity, newest first.
        self._known: dict[tuple[int, str], list[Delivery]] = {}

    def _stock(self, state: State) -> "Job[StockResult]":
        blobs, tank = self._panel.history.blobs, self._panel.scanner.tanks.get(state.tank)
        settings = blobs.get_settings(state.settings)
        table = tank.table if tank and tank.settings["table"] == settings["table"] else None
        return state.recompute(settings, table or (yield from blobs.get_table(settings["table"])))

    def _add(self, number: int, side: "Ticket") -> "Job[None]":
        states = [State(line) for line in side["states"]]
        local = in_zone_of(side["closed"], self._panel.record_time)
        first = yield from self._stock(states[0])
        last = yield from self._stock(states[1])
        is_default = any(code in _NO_OWN_DENSITY for code in side["result"]["conditions"])
        closed = local(side["closed"]["time"])
        added = Delivery(local(side["opened"]), closed, [first, last], is_default)
        added.number, added.order = number, side["closed"].get("order", 0)
        known = self._known.setdefault((states[1].tank, states[1].identity), [])
        known.insert(len([each for each in known if each.order > added.order]), added)
        del known[2 * _PER_TANK :]  # some may yet be cancelled

    def _take(self, ticket: "Ticket") -> "Job[None]":
        if replaced := ticket.get("replaces"):
            for known in self._known.values():
                known[:] = [each for each in known if each.number not in replaced]
        for side in versions.sides_of(ticket):
            if side.get("result", {}).get("direction") == "receipt":
                yield from self._add(ticket["n"], side)

    def catch_up(self) -> "Job[None]":
        history = self._panel.history
        log = history.log("tickets")
        if self._history != history.folder:
            self._history, self._known = history.folder, {}
            self._seen = max(log.first() - 1, log.count - _LOOKED_AT)
        last = log.count
        for entry in log.records(self._seen + 1, last) if last > self._seen else ():
            try:
                with wellformed:
                    yield from self._take(versions.ticket_of(entry))
            except Refusal:
                pass  # what it names is damaged, which the storage alarm tells
            self._seen = entry["n"]
            yield None
        self._seen = last

    def of(self, tank: "Tank | None") -> list[Delivery]:
        return self._known.get((tank.number, tank.identity), [])[:_PER_TANK] if tank else []

    def record(self, tank: "Tank", by_mass: bool) -> bytes:
        found = [delivery.record(by_mass) for delivery in self.of(tank)]
        return tank_code(tank.number) + two(len(found)) + b"".join(found)
