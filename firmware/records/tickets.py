"""The figures of a ticket, which follow from its two states alone."""

from ...calc import transfer
from ...calc.accuracy import limits
from ...calc.fixed import fx
from ...calc.refusal import Refusal
from ..configuration import schema
from .states import State

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.rules import Rules
    from ...calc.types import TransferResult
    from ..measuring.tank import Tank
    from .types import SettingsOf, TableOf, Ticket


def ticket_result(
    ticket: "Ticket", settings_of: "SettingsOf", table_of: "TableOf", by: "Rules | None" = None
) -> "TransferResult":
    """A ticket's figures from its two states."""
    stocks = []
    for line in ticket["states"]:
        state = State(line)
        settings = settings_of(state.settings)
        stocks.append(state.recompute(settings, table_of(settings["table"]), by))
    tank = schema.tank_settings(settings)
    document, computer_pct = limits.document_of(tank), tank["computer_error_pct"]
    result = (by or transfer).between(stocks[0], stocks[1], document, computer_pct)
    if ticket["kind"] not in ("unopened", result["direction"]):
        result["conditions"].append("wrong_direction")
    if State(ticket["states"][0]).settings != state.settings:
        result["conditions"].append("settings_changed")
    if "document_kg" in ticket:
        transfer.against_document(result, fx(ticket["document_kg"]))
    result["settled_min"] = fx(str(ticket["settled_min"]))
    if result["direction"] == "receipt" and ticket["settled_min"] < transfer.SETTLING_MIN:
        result["conditions"].append("not_settled")
    said = result["conditions"] + ["moved_backwards"] * ("wrong_direction" in result["conditions"])
    result["conditions"] += [name for name in ticket.get("doubts", ()) if name not in said]
    return result


def require_mass(tank: "Tank", quality: str) -> None:
    """A transfer may only begin or end on a live, fresh figure."""
    if quality in ("invalid", "stale"):
        raise tank.live.refusal or Refusal("stale")
