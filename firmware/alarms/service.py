"""Taking a tank out of service, and returning it. Only a person returns it, never the clock."""

from ...calc.fixed import to_text
from ...calc.refusal import Refusal
from . import suspension

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts
    from .types import Depot


FIELDS = suspension.fields("24", "8760")


async def take_out(depot: "Depot", number: int, texts: "Texts") -> None:
    """`texts` are those of `FIELDS`. For a tank that is already out, they replace the old terms."""
    tank, who = depot.scanner.tank(number), depot.access.require("installer")
    if any(depot.transfers.is_open(number, kind) for kind in ("receipt", "through")):
        raise Refusal("transfer_open")
    timeline, now = depot.history.timeline, depot.clock.now()
    person, reason, until = suspension.terms(FIELDS, texts, who, timeline, now)
    section = {"person": person, "reason": reason, "service_until": str(until)}
    if (level_mm := tank.live.readings.get("level", (None,))[0]) is not None:
        section["level_mm"] = to_text(level_mm)
    await depot.editor.change({f"service/{number}": section}, "out_of_service")


async def put_back(depot: "Depot", number: int) -> None:
    await depot.editor.change({f"service/{number}": None}, "in_service")
