"""The last deliveries of each tank: its tickets of receipt, with their states computed again."""

from ....calc.cast import cast
from ....calc.refusal import Refusal
from ...records import State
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


def _by_volume(stock: "StockResult") -> "list[Fixed | None]":
    volumes = [litres(stock["volume_m3"]), litres(stock["volume15_m3"])]
    return volumes + [stock["water_level_mm"], stock.get("temp_c")]


def _by_mass(stock: "StockResult") -> "list[Fixed | None]":
    mass = [litres(stock["volume_m3"]), stock["gross_kg"], stock.get("rho_tank")]
    return mass + [stock["water_level_mm"], stock.get("temp_c")]


class Deliveries:
    def __init__(self, panel: "Host") -> None:
        self._panel = panel
        self._history = ""
        self._seen = 0
        # By a tank's number and identity, newest first: each one by volume, and by mass.
        self._known: dict[tuple[int, str], list[tuple[bytes, bytes]]] = {}

    def _stock(self, state: State) -> "Job[StockResult]":
        blobs, tank = self._panel.history.blobs, self._panel.scanner.tanks.get(state.tank)
        settings = blobs.get_settings(state.settings)
        table = tank.table if tank and tank.settings["table"] == settings["table"] else None
        return state.recompute(settings, table or (yield from blobs.get_table(settings["table"])))

    def _add(self, ticket: "Ticket") -> "Job[None]":
        states, local = [State(line) for line in ticket["states"]], self._panel.local_time
        first = yield from self._stock(states[0])
        last = yield from self._stock(states[1])
        times = stamp(local(ticket["opened"])) + stamp(local(ticket["time"]))
        heights: list[Fixed | None] = [first["level_mm"], last["level_mm"]]
        is_default = any(code in _NO_OWN_DENSITY for code in ticket["result"]["conditions"])
        by_volume = times + floats(_by_volume(first) + _by_volume(last) + heights)
        by_mass = times + floats(_by_mass(first) + _by_mass(last) + heights) + two(is_default)[1:]
        key = (states[1].tank, states[1].identity)
        self._known[key] = ([(by_volume, by_mass)] + self._known.get(key, []))[:_PER_TANK]

    def catch_up(self) -> "Job[None]":
        history = self._panel.history
        log = history.log("tickets")
        if self._history != history.folder:
            self._history, self._known = history.folder, {}
            self._seen = max(log.first() - 1, log.count - _LOOKED_AT)
        last = log.count
        for entry in log.records(self._seen + 1, last) if last > self._seen else ():
            ticket = cast("Ticket", entry)
            try:
                with wellformed:
                    if ticket.get("result", {}).get("direction") == "receipt":
                        yield from self._add(ticket)
            except Refusal:
                pass  # what it names is damaged, which the storage alarm tells
            self._seen = entry["n"]
            yield None
        self._seen = last

    def record(self, tank: "Tank", by_mass: bool) -> bytes:
        found = self._known.get((tank.number, tank.identity), [])
        return tank_code(tank.number) + two(len(found)) + b"".join([f[by_mass] for f in found])
