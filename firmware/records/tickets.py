"""The figures of a ticket, which follow from its states and its documents alone."""

from ...calc import transfer
from ...calc.accuracy import limits
from ...calc.fixed import Fixed, fx
from ...calc.refusal import Refusal
from ...calc.tank_stock import DOCUMENT_ERROR_PCT, SETTLING_MIN
from ..configuration import schema
from ..storage.shapes import wellformed
from .results import to_texts
from .states import State

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.rules import Rules
    from ...calc.types import Agreement, ComputedStock, OperationResult, TransferResult
    from ..measuring.tank import Tank
    from .types import SettingsOf, TableOf, Ticket


# With one of these, the measured mass may be off by more than any bound allows for.
_UNSOUND = ("dead_volume_crossed", "sample_changed")
_OTHER_KINDS = ("water", "through", "product_change")


def _judge_document(ticket: "Ticket", result: "TransferResult", is_same_reckoning: bool) -> None:
    from ...calc.tank_stock.change import judge_document

    conditions = result["conditions"]
    document_pct = fx(ticket.get("document_error_pct", DOCUMENT_ERROR_PCT))
    judge_document(result, fx(ticket["document_kg"]), document_pct, "wrong_direction" in conditions)
    _mark_provisional(ticket, result, is_same_reckoning)


def _mark_provisional(ticket: "Ticket", result: "TransferResult", is_same_reckoning: bool) -> None:
    notes, is_unsampled = (
        result.get("notes", []),
        "sample_before_receipt" in ticket.get("doubts", ()),
    )
    if ticket["kind"] in ("receipt", "through") and is_unsampled:
        notes = notes + ["provisional_until_sampled"]
    if not is_same_reckoning or any(code in result["conditions"] for code in _UNSOUND):
        notes = notes + ["provisional_reckoning_changed"]
    if notes:
        result["notes"] = notes


def _documented_kg(ticket: "Ticket", direction: str) -> Fixed:
    rows = [row for row in ticket.get("waybills", ()) if row["direction"] == direction]
    return sum([fx(row["document_kg"]) for row in rows])


def _of_other_kind(
    ticket: "Ticket", stocks: "list[ComputedStock]", is_same_reckoning: bool
) -> "OperationResult":
    """Its `direction` is its kind, so that nothing takes it for a receipt or a dispatch."""
    from ...calc import operations
    from ...calc.tank_stock import change

    result = operations.change(stocks[0][2], stocks[1][2])
    result["direction"], conditions = ticket["kind"], result["conditions"]
    if ticket["kind"] == "product_change":
        return result
    conditions += [code for code in ticket.get("doubts", ()) if code not in conditions]
    conditions += ["settings_changed"] * (not is_same_reckoning)
    change.add_closer_bound(result, stocks, ticket.get("two_samples", False))
    if ticket["kind"] == "water":
        operations.judge_draw_off(result, stocks[0][2], stocks[1][2])
        return result
    result["notes"] = ["not_separated"]
    incoming_kg, outgoing_kg = [_documented_kg(ticket, way) for way in ("receipt", "dispatch")]
    if incoming_kg:
        result["incoming_kg"] = incoming_kg
    if outgoing_kg:
        result["outgoing_kg"] = outgoing_kg
    if incoming_kg and outgoing_kg:
        document_pct = fx(ticket.get("document_error_pct", DOCUMENT_ERROR_PCT))
        operations.judge_both_ways(result, incoming_kg, outgoing_kg, document_pct)
        _mark_provisional(ticket, result, is_same_reckoning)
    return result


def ticket_result(
    ticket: "Ticket", settings_of: "SettingsOf", table_of: "TableOf", by: "Rules | None" = None
) -> "TransferResult":
    """The figures of one tank's side of a ticket, from its two states."""
    from ...calc.tank_stock import sources, change  # noqa: I001  # the lower first, or they nest
    from ..configuration.instruments import expanded_limits

    states = [State(line) for line in ticket["states"]]
    settings = [settings_of(state.settings) for state in states]
    stocks = [s.stock(texts, table_of(texts["table"]), by) for s, texts in zip(states, settings)]
    tank, two_samples = schema.tank_settings(settings[1]), ticket.get("two_samples", False)
    is_same_reckoning = schema.sealed_texts(settings[0]) == schema.sealed_texts(settings[1])
    if ticket["kind"] in _OTHER_KINDS:
        other = _of_other_kind(ticket, stocks, is_same_reckoning)
        other["budget"] = sources.budget_of(stocks, two_samples, expanded_limits(tank))
        return other
    document, computer_pct = limits.document_of(tank), tank["computer_error_pct"]
    result = (by or transfer).between(stocks[0][2], stocks[1][2], document, computer_pct)
    _add_conditions(ticket, result, states[0].settings != states[1].settings)
    if by and not by.judges_closely:
        if "document_kg" in ticket:
            transfer.against_document(result, fx(ticket["document_kg"]))
        return result
    change.add_closer_bound(result, stocks, two_samples)
    result["budget"] = sources.budget_of(stocks, two_samples, expanded_limits(tank))
    if "document_kg" in ticket:
        _judge_document(ticket, result, is_same_reckoning)
    return result


def agreement_of(ticket: "Ticket") -> "Agreement | None":
    """Of an internal transfer, from the stored results of its two sides. None if one is lost."""
    from ...calc.operations import agreement

    figures: list[Fixed] = []
    for side, way in ((ticket, "dispatch"), (ticket["arrival"], "receipt")):
        if result := side.get("result"):
            sign = 1 if result["direction"] == way else -1
            figures += [sign * fx(result.get("total_kg") or result["gross_kg"])]
            figures += [fx(result["closer_error_kg"])]
        elif side["void"][0] == "zero_transfer":
            figures += [0, 0]
        else:
            return None
    return agreement(*figures)


def add_results(
    ticket: "Ticket", settings_of: "SettingsOf", table_of: "TableOf", by: "Rules | None" = None
) -> None:
    """Give each side of a new ticket its `result`, or else in `void` the reason why it has none."""
    for side in [ticket] + ([ticket["arrival"]] if "arrival" in ticket else []):
        side.pop("result", None)
        side.pop("void", None)
        try:
            if "correction" in ticket and ticket["correction"]["action"] == "cancel":
                raise Refusal("transfer_cancelled")
            with wellformed:
                side["result"] = to_texts(ticket_result(side, settings_of, table_of, by))
        except Refusal as refusal:
            side["void"] = [refusal.code, refusal.details]
    if "arrival" in ticket and (agreed := agreement_of(ticket)):
        ticket["agreement"] = to_texts(agreed)


def _add_conditions(ticket: "Ticket", result: "TransferResult", has_new_settings: bool) -> None:
    conditions = result["conditions"]
    way = "dispatch" if ticket["kind"] == "internal" else ticket["kind"]
    if way not in ("unopened", result["direction"]):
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
