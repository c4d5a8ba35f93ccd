"""The three ways in which a record is computed, under the rules of the version that it names."""

from . import methods, stock, transfer
from .fixed import Fixed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .table import Table
    from .types import Result, StockResult, TankInputs, Texts, TransferResult


FIRST = "1.0.0"  # its records name no version
_FORMER = (FIRST, "1.1.0", "1.2.0", "1.3.0")


class Rules:
    """Today's."""

    def measure(self, table: "Table", given: "TankInputs") -> "StockResult":
        return stock.measure(table, given)

    def between(
        self, first: "StockResult", second: "StockResult", document: str, computer_pct: Fixed
    ) -> "TransferResult":
        return transfer.between(first, second, document, computer_pct)

    def run(self, name: str, texts: "Texts", tables: "Callable[[str], Table]") -> "Result":
        return methods.find(name).run(texts, tables)


TODAY = Rules()


def of(version: object) -> Rules:
    if version is not None and version not in _FORMER:
        return TODAY
    from .former import Former

    return Former(is_first=version in (None, FIRST))
