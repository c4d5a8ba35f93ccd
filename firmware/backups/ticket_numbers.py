"""The numbers that a failed unit gave to tickets after its backup, which are never given again."""

from ...calc.forms.fields import Whole
from ...calc.refusal import Refusal
from ..records.history import RESTORED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..records.types import BackupHeader, Unit


# The ledger's notes of the last skip: the number that it began after, and the one that it reached.
_FROM, _TO = "skipped_from", "skipped_to"
_MOST_SKIPPED = 100_000
UNLIKELY = 1000  # so many tickets after the last backup are more likely a slip of the finger


def permit(panel: "Unit", role: str = "installer", sealed: bool = True) -> str:
    """Whoever comes to a unit with no PINs may set them, so only its seal protects it."""
    if panel.access.commissioned():
        return panel.access.require(role, sealed)
    if panel.board.sealed():
        raise Refusal("sealed")
    return role


def last_given(panel: "Unit") -> int:
    """For certain. A skip does not count until a ticket has been given a number after it."""
    ledger, count = panel.history.health.ledger, panel.history.log("tickets").count
    return ledger.noted(_FROM) if ledger.noted(_TO) == count else count


def are_any_lost(panel: "Unit") -> bool:
    ledger = panel.history.health.ledger
    return ledger.noted(_TO) > max(ledger.noted(_FROM), ledger.noted(RESTORED + "tickets"))


def _field(least: int, offered: int) -> Whole:
    return Whole("last_ticket", str(least), str(least + _MOST_SKIPPED), str(offered))


def last_ticket(panel: "Unit") -> Whole:
    """The field for the last number that a failed unit gave, which its backup cannot know."""
    return _field(last_given(panel), panel.history.log("tickets").count)


def check_before_restore(panel: "Unit", header: "BackupHeader", text: str) -> None:
    """So that a wrong number is refused while nothing has been changed."""
    if not panel.history.journal.is_empty():
        last_ticket(panel).parse(text)
    elif extent := (header.get("logs") or {}).get("tickets"):
        _field(extent["count"], extent["count"]).parse(text)


def skip_tickets(panel: "Unit", text: str) -> None:
    """Numbers up to that one are on record as lost. Until the next ticket, it can be changed."""
    history, ledger = panel.history, panel.history.health.ledger
    with history.health:
        history.journal.backlogs["tickets"].write()
        number, who = last_ticket(panel).parse(text), permit(panel)
        log, least = history.log("tickets"), last_given(panel)
        if number == log.count:
            return
        change = ["replaced", "last_ticket", str(log.count), str(number)]
        history.audit.record(who, "tickets_skipped", [change])
        if number < log.count:
            log.go_back_to(number)
        log.skip_to(number, "")
        ledger.findings.note_audited(log.folder, least + 1, history.timeline.order)
        ledger.note(_FROM, least)
        ledger.note(_TO, number)
        ledger.keep()
