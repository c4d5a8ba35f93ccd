"""Removes the stored settings that only archived records name. Each archive has its own copy."""

from ..records import KINDS
from ..records.states import blobs_named
from ..storage import salvage

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job
    from .types import Archived


_DAY_S = 86400


def _in_use(panel: "Archived") -> set[str]:
    """By the tanks, by their open transfers, and by the records that wait to be stored."""
    found = set()
    for tank in panel.scanner.in_order():
        found.add(tank.checksum)
        if opened := panel.transfers.current(tank.number):
            found.update(blobs_named({"states": [opened["state"]]})[0])
    for backlog in panel.history.backlogs():
        for record in backlog.waiting:
            found.update(blobs_named(record)[0])
    return found


def remove_settings(panel: "Archived", keep_days: int) -> "Job[None]":
    """Tables stay, since they are few. Raises OSError."""
    from ..balance.day_files import DayFiles  # here, or the imports would nest too deep

    files, history, now = panel.board.files, panel.history, panel.clock.now()
    unused = set(salvage.names_in(files, "params")) - _in_use(panel)
    for kind in KINDS:
        for record in history.log(kind).records() if unused and kind != "audit" else ():
            unused -= set(blobs_named(record)[0])
            yield None
    for day in DayFiles(files, history.folder).since(now - (keep_days + 3) * _DAY_S, now):
        for snapshot in day.get("carried", {}).values() if day else ():
            unused -= set(blobs_named(snapshot)[0])
        yield None
    for checksum in unused:
        if checksum not in _in_use(panel):
            history.remove_settings(checksum)
        yield None
