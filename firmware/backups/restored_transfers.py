"""A person's decision on a transfer that was open in the backup."""

from ...calc.forms.fields import Choice
from ...calc.refusal import Refusal
from . import ticket_numbers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .types import Replaced


STILL_OPEN = Choice("still_open", "yes no")


def decide(panel: "Replaced", number: int, is_still_open: bool) -> None:
    """One that the old unit closed is dropped. Its ticket is among those that are named as lost."""
    who, tanks = panel.access.require("operator"), panel.transfers.tanks_of(number)
    if not panel.transfers.is_undecided(number):
        raise Refusal("nothing_to_decide")
    if not is_still_open and not ticket_numbers.are_any_lost(panel):
        raise Refusal("last_ticket_first")
    event = "transfer_resumed" if is_still_open else "transfer_dropped"
    changes = [["replaced", "name", None, tank.settings["name"]] for tank in tanks]
    panel.history.record(who, event, changes)
    with panel.history.health:
        panel.transfers.settle_restored(tanks, is_still_open)
