"""The rules of 1.4.0 to 1.5.0, kept only to prove the records that were made under them.

Each takes today's result and puts back what has been corrected since. Nothing new is computed here.
"""

from math import sqrt

from .. import methods, transfer
from ..accuracy import bounds
from ..cast import cast
from ..fixed import Fixed, from_float, rounded, to_float
from ..forms.units import places_of
from ..liquids import gravity
from ..methods.method import Method
from ..readings import tape
from ..tank_stock import checked
from .today import Rules

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from ..calibration import Table
    from ..methods.types import ComparisonInputs, Deviation
    from ..types import Result, StockResult, TankInputs, Texts, TransferResult


_LATER_NOTES = ("vapour_estimated", "gross_in_air", "repeat_advised")
_LATER_MARKS = ("vapour_not_covered", "column_unknown", "sample_temp_coarse", "few_densities")
_OF_A_TANK = ("tank", "gauging")
_OF_TWO_STATES = ("tank-transfer", "gauging-transfer", "transfer-error")


def _judge_again(result: "Result") -> None:
    """By the limits that it holds."""
    figures = cast("dict[str, Fixed]", result)
    names = ("gross", "net", "volume", "std_volume")
    bounds.judge(
        result, {n: figures[n + "_limit_pct"] for n in names if n + "_limit_pct" in result}
    )


def _without_column(stock: "StockResult") -> None:
    """A bitumen's bound had no term for an unknown column."""
    column_pct = stock.pop("column_error_pct", 0)
    if not (column_pct and "gross_error_pct" in stock):
        return
    wide, stock["gross_error_pct"] = stock["gross_error_pct"], stock["gross_error_pct"] - column_pct
    stock["gross_error_kg"] = bounds.share_of(stock["gross_kg"], stock["gross_error_pct"])
    if "net_error_pct" in stock:
        squares = [
            to_float(p) ** 2 for p in (stock["net_error_pct"], stock["gross_error_pct"], wide)
        ]
        stock["net_error_pct"] = from_float(sqrt(squares[0] + squares[1] - squares[2]))
        stock["net_error_kg"] = bounds.share_of(stock["net_kg"], stock["net_error_pct"])
    _judge_again(stock)


def _as_it_was(stock: "StockResult") -> "StockResult":
    if "gross_in_air" in stock.get("notes", ()) and "air_weight_kg" in stock:
        stock["air_weight_kg"] = gravity.air_weight_kg(stock["gross_kg"], stock["rho15"])
    _without_column(stock)
    if "column_volume_pct" in stock:
        stock["std_volume_error_pct"] -= stock.pop("column_volume_pct")
    for name in ("rho_vapour", "vapour_volume_m3", "vapour_kg", "total_kg", "total_error_kg"):
        cast("dict[str, Fixed]", stock).pop(name, 0)
    stock["conditions"] = [code for code in stock["conditions"] if code not in _LATER_MARKS]
    if notes := [code for code in stock.pop("notes", []) if code not in _LATER_NOTES]:
        stock["notes"] = notes
    return stock


class LiquidOnly(Rules):
    """LPG had no vapour, and a document was judged by the standard's bound."""

    judges_closely = False

    def measure(self, table: "Table", given: "TankInputs") -> "StockResult":
        return _as_it_was(checked.measure(table, given))

    def run(self, name: str, texts: "Texts", tables: "Callable[[str], Table]") -> "Result":
        method = methods.find(name)
        if texts.get("shell") in ("bare", "insulated"):  # these were taken, and had no effect
            texts = dict(texts, wall_alpha_ppm="", gauge_alpha_ppm="")
        if name == "comparison":
            return Method(method.fields, self._compare, "").run(texts, tables)
        result = method.run(texts, tables)
        if name in _OF_A_TANK:
            return _as_it_was(cast("StockResult", result))
        if name in _OF_TWO_STATES:
            return self._moved(cast("TransferResult", result))
        return result

    def _moved(self, today: "TransferResult") -> "TransferResult":
        states = [_as_it_was(cast("StockResult", row)) for row in today["rows"]]
        result = transfer.between(states[0], states[1], *today["judged_by"])
        result["rows"] = states
        if "check" not in today:
            del result["check"]
            result.update({"notes": today["notes"]} if "notes" in today else {})
        return result

    def _compare(self, given: "ComparisonInputs") -> "Result":
        """No scale was reduced to 20 °C, and a row failed beyond its joint error."""
        from ..methods import comparison

        by_hand = comparison.by_hand(given)
        by_hand["level_mm"], by_hand["gauge_alpha_ppm"] = (
            tape.level_mm(given),
            given["tape_alpha_ppm"],
        )
        result = comparison.held_against(given, by_hand, (0, 0), self.measure)
        result.pop("notes", [])
        result["verdict"] = "within"
        for row in cast("Sequence[Deviation]", result["rows"]):
            places = places_of(row["quantity"])
            if rounded(abs(row["deviation"]), places) > rounded(row["joint_error"], places):
                row["verdict"] = result["verdict"] = "exceeded"
            del row["summed_error"]
        return result


LIQUID_ONLY = LiquidOnly()
