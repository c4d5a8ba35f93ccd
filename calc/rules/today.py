"""The three ways in which a record is computed, by today's rules."""

from .. import methods, transfer
from ..fixed import Fixed
from ..tank_stock import checked

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..calibration import Table
    from ..types import Result, StockResult, TankInputs, Texts, TransferResult


class Rules:
    """A stock, a transfer, and a saved calculation. Older rules override them."""

    judges_closely = True  # a document, by the bound with shared errors cancelled

    def measure(self, table: "Table", given: "TankInputs") -> "StockResult":
        return checked.measure(table, given)

    def between(
        self, first: "StockResult", second: "StockResult", document: str, computer_pct: Fixed
    ) -> "TransferResult":
        return transfer.between(first, second, document, computer_pct)

    def run(self, name: str, texts: "Texts", tables: "Callable[[str], Table]") -> "Result":
        return methods.find(name).run(texts, tables)
