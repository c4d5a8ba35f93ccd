"""From an open transfer and a tank's last state to the ticket in the journal."""

from ...calc.cast import cast
from ...calc.fixed import to_text
from .. import jobs, records
from . import doubts, paperwork

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.calibration import Table
    from ..configuration.settings import Settings
    from ..measuring.scanner import Scanner
    from ..measuring.tank import Tank
    from ..records.history import History
    from ..records.types import Correction, Ticket
    from .activity import Activity
    from .types import OpenTransfer


class TicketWriter:
    def __init__(self, history: "History", scanner: "Scanner", settings: "Settings | None") -> None:
        self._history = history
        self._scanner = scanner
        self._settings = settings

    def table_of(self, checksum: str) -> "Table":
        for tank in self._scanner.tanks.values():
            if tank.table and checksum == tank.settings["table"]:
                return tank.table
        return jobs.finish(self._history.blobs.get_table(checksum))

    def side(
        self, tank: "Tank", opened: "OpenTransfer", activity: "Activity", last: str
    ) -> "Ticket":
        """One tank's part of a ticket, without its figures and its settling time."""
        kept = ("kind", "who", "opened", "note") + paperwork.STORED
        side = cast("Ticket", {name: value for name, value in opened.items() if name in kept})
        side["tank"], side["name"] = tank.number, tank.settings["name"]
        side["states"] = [opened["state"], last]
        of_sample = doubts.of_sample(tank, opened, records.State(last), activity.sampled_at_mm)
        side["doubts"] = opened.get("doubts", []) + of_sample
        if self._settings and ("document_kg" in opened or "waybills" in opened):
            allowed_pct = to_text(self._settings.options["document_error_pct"])
            side["document_error_pct"] = opened.get("rail_error_pct", allowed_pct)
        if doubts.is_sampled_anew(tank, opened):
            side["two_samples"] = True
        if opened.get("untimed"):
            side["opened_untimed"] = True
        if opened["kind"] == "product_change":
            side["from_product"] = opened.get("product", "")
            side["product"] = tank.settings["product"] or ""
        return side

    def write(self, sides: "list[Ticket]", who: str, cancelled: "Correction | None") -> "Ticket":
        """A transfer that moved nothing, or whose start is lost, still leaves a void ticket.

        The panel's own ticket waits in the backlog, and an operator's is stored or raises OSError.
        """
        ticket = sides[0].copy()
        ticket["closed_by"] = who
        if sides[1:]:
            ticket["kind"], ticket["arrival"] = "internal", sides[1]
        if cancelled:
            ticket["correction"] = cancelled
        records.add_results(ticket, self._history.blobs.get_settings, self.table_of)
        if who != "system":
            return self._history.journal.add("tickets", ticket)
        self._history.journal.post("tickets", ticket)
        return ticket
