"""Which records have been moved to archives, and taking those off the panel."""

from ...calc.cast import cast
from ..storage.shapes import fits
from . import KINDS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from ...calc.types import Job
    from ..storage.types import Shape
    from .history import History
    from .types import AuditEntry


# The ledger's notes: the last archive's number, and with a log's kind its last record there.
ARCHIVES, ARCHIVED = "archives", "archived_"
_ENTRY: "Shape" = {"changes": [(str, str, None, str)]}


def note_newest(history: "History") -> None:
    """An archive's audit entry is the one write that moves its records. The ledger follows it."""
    ledger, entry = history.health.ledger, cast("AuditEntry", history.audit.log.newest)
    for _, what, _, text in entry["changes"] if fits(entry, _ENTRY) else ():
        kind, _, numbers = text.partition(" № ")
        if what == "number" and text.isdigit():
            ledger.note(ARCHIVES, int(text))
        elif what == "moved" and (last := numbers.rpartition("–")[2]).isdigit():
            ledger.note(ARCHIVED + kind, int(last))
    history.retention.note_exported(ledger.noted(ARCHIVED + "tickets"))
    ledger.try_to_keep()


def dropping(history: "History") -> "Job[None]":
    """Remove the segments that are in an archive. After a power cut, the next start goes on."""
    for kind in KINDS:
        log, last = history.log(kind), history.health.ledger.noted(ARCHIVED + kind)
        while log.first() <= last and log.can_retire(0) and log.segment_starts()[1] <= last + 1:
            log.retire()
            yield None


def given_up(history: "History", kinds: "Iterable[str]") -> dict[str, list[int]]:
    """By log: the first and the last of the records that have given way, and are in no archive."""
    ledger = history.health.ledger
    spans = {k: [ledger.noted(ARCHIVED + k) + 1, history.log(k).first() - 1] for k in kinds}
    return {kind: span for kind, span in spans.items() if span[0] <= span[1]}
