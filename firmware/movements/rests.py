"""Where each tank last stood at rest, kept so that a movement made with the panel off is found."""

from ...calc.cast import cast
from ...calc.fixed import to_float
from ...calc.tank_stock import SETTLING_MIN
from ..records.states import State, is_state
from ..storage.log import Gap
from ..storage.memo import Memo
from ..storage.shapes import fits, whole
from .detector import Place

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.files import Files
    from ..measuring.tank import Tank
    from ..records.history import History
    from ..records.types import Ticket
    from ..storage.types import Shape
    from .types import StoredRests


_RENEW_S = 3600
_REST: "Shape" = {"basis": str, "time": whole, "state": is_state, "tickets": whole}
_SHAPE: "Shape" = {"history": str, "time": whole, "tanks": {"*": _REST}}
_SIDE: "dict[str, Shape]" = {"tank": int, "states": (is_state, is_state)}
_TICKET: "Shape" = dict(_SIDE, **{"time": whole, "arrival?": _SIDE})
_RECEIPT: "Shape" = {"tank": int, "settled_min": int, "result": {"direction": str}}
_RECENT_TICKETS = 16


class Rests:
    def __init__(self, files: "Files", history: "History") -> None:
        self._history = history
        self._memo = Memo(files, "rests", history.health, _SHAPE)
        self._indexed: StoredRests | None = None
        self._bases: dict[int, str] = {}

    def place_of(self, tank: "Tank") -> Place | None:
        """None if nothing comparable is known. A later ticket has the later word."""
        stored: StoredRests | None = self._memo.data
        if not stored or stored["history"] != self._history.folder:
            return None
        if str(tank.number) not in stored["tanks"]:
            return None
        rest = stored["tanks"][str(tank.number)]
        time, line = rest["time"], rest["state"]
        for _, entry in self._history.log("tickets").walk(rest["tickets"] + 1):
            if isinstance(entry, Gap) or not fits(entry, _TICKET):
                return None  # it may have been this tank's, which must not be counted twice
            ticket = cast("Ticket", entry)
            for side in () if "replaces" in ticket else (ticket, ticket.get("arrival")):
                if side and side["tank"] == tank.number:
                    time, line = ticket["time"], side["states"][1]
        state = State(line)
        level_mm, temp_c = state.value("level_mm"), state.value("temp_c")
        comparable = rest["basis"] == tank.basis and state.identity == tank.identity
        if level_mm is None or not comparable or "level_mm" in state.notes:
            return None
        lacks_vapour = tank.settings["group"] == "lpg" and "total_kg" not in state.figures
        mass_kg = None if lacks_vapour else state.accounted_kg()
        place = Place(to_float(level_mm), None if temp_c is None else to_float(temp_c), mass_kg)
        place.time, place.state, place.before_start = time, line, True
        return place

    def settled_s(self, now: int) -> dict[int, int]:
        """By tank: how long ago its last receipt ended, if a recent ticket says."""
        log = self._history.log("tickets")
        found: dict[int, int] = {}
        if (
            fits(log.newest, _TICKET)
            and now - cast("Ticket", log.newest)["time"] < 60 * SETTLING_MIN
        ):
            for entry in log.before(log.count + 1, _RECENT_TICKETS):
                ticket = cast("Ticket", entry)
                side = ticket.get("arrival", ticket)
                if "replaces" not in ticket and fits(ticket, _TICKET) and fits(side, _RECEIPT):
                    if side["result"]["direction"] in ("receipt", "through"):
                        age_s = max(0, now - ticket["time"]) + 60 * side["settled_min"]
                        found[side["tank"]] = min(age_s, found.get(side["tank"], age_s))
        return found

    def may_be_due(self, tanks: "list[Tank]", now: int) -> bool:
        """A quick look, for every scan."""
        stored: StoredRests | None = self._memo.data
        if not stored or stored["history"] != self._history.folder:
            return True
        if stored is not self._indexed:
            self._indexed = stored
            self._bases = {int(n): r["basis"] for n, r in stored["tanks"].items() if n.isdigit()}
        for tank in tanks:
            if self._bases.get(tank.number) != tank.basis:
                return True
        return abs(now - stored["time"]) >= _RENEW_S

    def keep(self, places: "list[tuple[Tank, Place]]", now: int) -> None:
        """It is written when a tank's basis changes, and otherwise once an hour for all."""
        stored: StoredRests | None = self._memo.data
        known = stored["tanks"] if stored and stored["history"] == self._history.folder else {}
        due = not stored or abs(now - stored["time"]) >= _RENEW_S
        for tank, _ in places:
            rest = known.get(str(tank.number))
            due = due or not rest or rest["basis"] != tank.basis
        if due and places and not self._history.journal.backlogs["tickets"].waiting:
            tanks, count = dict(known), self._history.log("tickets").count
            for tank, place in places:
                tanks[str(tank.number)] = {
                    "basis": tank.basis,
                    "time": place.time,
                    "state": place.state,
                    "tickets": count,
                }
            renewed: StoredRests = {"history": self._history.folder, "time": now, "tanks": tanks}
            self._memo.keep(renewed)
