"""A tank's hourly records and its transfers, as an account goes through them."""

from ...calc.fixed import Fixed, fx
from ..calendar import is_before, is_untimed
from ..records import versions
from ..records.resampling import took_product_in
from ..records.states import State

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts
    from ..records.types import Running, Snapshot, Ticket
    from ..storage.types import Stamp


def stamp_of(record: "Snapshot | Ticket") -> "Stamp":
    stamp: Stamp = {"time": record["time"], "untimed": is_untimed(record)}
    if "order" in record:
        stamp["order"] = record["order"]
    return stamp


class Recorded:
    """A tank's state in a snapshot, and the transfer that was open on it then."""

    is_in_run = True
    sample: "Texts | None" = None  # a later one, which a corrected ticket has shown to hold for it

    def __init__(self, snapshot: "Snapshot", line: str, tank: int) -> None:
        self.number, self.stamp, self.line = snapshot["n"], stamp_of(snapshot), line
        self.running = snapshot.get("transfers", {}).get(str(tank))


def passed_through_kg(result: "Texts") -> Fixed:
    """What both came in and went out, by the documents. The tank has measured only the rest."""
    change_kg = fx(result["change_kg"])
    if "outgoing_kg" in result:
        return max(0, fx(result["outgoing_kg"]) + min(0, change_kg))
    return max(0, fx(result.get("incoming_kg", "0")) - max(0, change_kg))


class Move:
    """A transfer on one tank. One that is still open has no `closed`."""

    closed: "Stamp | None" = None
    after = ""
    document: "tuple[Fixed, str] | None" = None  # the difference from it, and the verdict
    passed_kg: Fixed = 0
    is_disputed = False  # the two tanks of an internal transfer do not agree
    from_product = ""
    sample: "tuple[Texts, Stamp] | None" = None  # a later one of the tank's, and until when
    _takes_sample_throughout = False

    def __init__(self, running: "Running") -> None:
        self.kind, self.opened, self.before = running
        self.key: object = ("open", self.opened)  # the same on both tanks of an internal transfer
        self._goes_by_time = self.kind == "unopened"

    def close(self, ticket: "Ticket", side: "Ticket") -> None:
        self.kind, self.key = versions.kind_of(ticket), ticket.get("n")
        self.closed, self.after = side["closed"], side["states"][1]
        self._goes_by_time = self.kind == "unopened" or side.get("noticed", False)
        self.from_product = side.get("from_product", "")
        result: Texts = side.get("result", {})
        if "document_verdict" in result:
            self.document = fx(result["document_difference_kg"]), result["document_verdict"]
        if self.kind == "through" and result:
            self.passed_kg = passed_through_kg(result)
        self.is_disputed = ticket.get("agreement", {}).get("transit_verdict") in ("short", "over")
        if "sample_until" in side and self.kind != "cancelled":
            self.sample = side["sample"], side["sample_until"]
            self._takes_sample_throughout = not took_product_in(side)

    def had_begun(self, stock: Recorded) -> bool:
        """A snapshot names the transfer that was open. The first release's did not, and nobody
        knew of an unopened movement until some time after it began."""
        if stock.running and stock.running[1] == self.opened:
            if State(stock.running[2]).value("level_mm") == State(self.before).value("level_mm"):
                return True
        goes_by_time = self._goes_by_time or "order" not in stock.stamp
        return goes_by_time and self.opened < stock.stamp["time"]

    def give_sample(self, stocks: "list[Recorded]") -> None:
        """The stocks between a ticket and its later sample were of that sample's product too."""
        if self.sample and self.closed:
            for stock in [each for each in stocks if is_before(each.stamp, self.sample[1])]:
                is_after = not is_before(stock.stamp, self.closed)
                if is_after or self._takes_sample_throughout and self.had_begun(stock):
                    stock.sample = self.sample[0]
