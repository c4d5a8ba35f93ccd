"""The figures of a ticket, which follow from its two states alone."""

from ...calc import transfer
from ...calc.accuracy import limits
from ...calc.fixed import fx
from ...calc.refusal import Refusal
from ...calc.tank_stock import DOCUMENT_ERROR_PCT, SETTLING_MIN
from ..configuration import schema
from .states import State

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.rules import Rules
    from ...calc.types import TransferResult
    from ..measuring.tank import Tank
    from .types import SettingsOf, TableOf, Ticket


# With one of these, the measured mass may be off by more than any bound allows for.
_UNSOUND = ("dead_volume_crossed", "sample_changed")


def _judge_document(ticket: "Ticket", result: "TransferResult", is_same_reckoning: bool) -> None:
    from ...calc.tank_stock.change import judge_document

    conditions = result["conditions"]
    document_pct = fx(ticket.get("document_error_pct", DOCUMENT_ERROR_PCT))
    judge_document(result, fx(ticket["document_kg"]), document_pct, "wrong_direction" in conditions)
    notes = result.get("notes", [])
    if ticket["kind"] == "receipt" and "sample_before_receipt" in ticket.get("doubts", ()):
        notes = notes + ["provisional_until_sampled"]
    if not is_same_reckoning or any(code in conditions for code in _UNSOUND):
        notes = notes + ["provisional_reckoning_changed"]
    if notes:
        result["notes"] = notes


def ticket_result(
    ticket: "Ticket", settings_of: "SettingsOf", table_of: "TableOf", by: "Rules | None" = None
) -> "TransferResult":
    """A ticket's figures from its two states."""
    from ...calc.tank_stock import sources, change  # noqa: I001  # the lower first, or they nest
    from ..configuration.instruments import expanded_limits

    states = [State(line) for line in ticket["states"]]
    settings = [settings_of(state.settings) for state in states]
    stocks = [s.stock(texts, table_of(texts["table"]), by) for s, texts in zip(states, settings)]
    tank = schema.tank_settings(settings[1])
    document, computer_pct = limits.document_of(tank), tank["computer_error_pct"]
    result = (by or transfer).between(stocks[0][2], stocks[1][2], document, computer_pct)
    _add_conditions(ticket, result, states[0].settings != states[1].settings)
    if by and not by.judges_closely:
        if "document_kg" in ticket:
            transfer.against_document(result, fx(ticket["document_kg"]))
        return result
    two_samples = ticket.get("two_samples", False)
    change.add_closer_bound(result, stocks, two_samples)
    result["budget"] = sources.budget_of(stocks, two_samples, expanded_limits(tank))
    if "document_kg" in ticket:
        sealed = [schema.sealed_texts(texts) for texts in settings]
        _judge_document(ticket, result, sealed[0] == sealed[1])
    return result


def _add_conditions(ticket: "Ticket", result: "TransferResult", has_new_settings: bool) -> None:
    conditions = result["conditions"]
    if ticket["kind"] not in ("unopened", result["direction"]):
        conditions.append("wrong_direction")
    if has_new_settings:
        conditions.append("settings_changed")
    result["settled_min"] = fx(str(ticket["settled_min"]))
    if result["direction"] == "receipt" and ticket["settled_min"] < SETTLING_MIN:
        conditions += ["not_settled"] * ("not_settled" not in conditions)
    said = conditions + ["moved_backwards"] * ("wrong_direction" in conditions)
    conditions += [name for name in ticket.get("doubts", ()) if name not in said]


def require_mass(tank: "Tank", quality: str) -> None:
    """A transfer may only begin or end on a live, fresh figure."""
    if quality in ("invalid", "stale"):
        raise tank.live.refusal or Refusal("stale")
