"""`calc.stock`, `calc.steady`, `calc.stock_bounds` and `calc.table`, on top of `calc.tank_stock`.

Nothing is reused from a `previous` object any more: the same figures are computed anew.
"""

from ...calc import calibration
from ...calc.accuracy import limits
from ...calc.accuracy.bounds import Floats
from ...calc.fixed import Fixed
from ...calc.products import unidentified
from ...calc.readings.points import in_product
from ...calc.refusal import Refusal
from ...calc.tank_stock import error_bounds, observation
from ...calc.tank_stock.checked import disagreements, measure
from ...calc.tank_stock.formulas import net_share
from ...calc.tank_stock.steps import compute
from ...calc.tank_stock.upright import ROOFS as API_ROOFS
from ...calc.tank_stock.upright import require_upright
from ..measuring import measurement
from . import standing

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from ...calc.types import Job, Segment, StockResult, TankInputs


__all__ = [
    "API_ROOFS",
    "Budget",
    "Fill",
    "Span",
    "Steady",
    "Stock",
    "add",
    "checked",
    "conclude",
    "cross_check",
    "in_product",
    "measure",
    "measuring",
    "net_share",
    "pressure_pct",
    "require_upright",
    "shares_of",
]


class Span:
    def __init__(self, rows: "Segment") -> None:
        self.rows, self.rise_m3, self.run_mm = rows, rows[3] - rows[1], rows[2] - rows[0]
        self.slope_m3_per_mm = calibration.slope_m3_per_mm(rows)

    def volume_m3(self, level_mm: Fixed) -> Fixed:
        return calibration.interpolate(self.rows, level_mm)


class Fill(calibration.Fill):
    def __init__(
        self,
        table: calibration.Table,
        level_mm: Fixed,
        water_mm: Fixed,
        water_bottom: bool = False,
        previous: "Fill | None" = None,
    ) -> None:
        super().__init__(table, level_mm, water_mm, water_bottom)
        self.upper, self.lower = Span(self.surface), self.interface and Span(self.interface)
        self.floor_mm = water_mm or (self.interface[0] if self.interface else 0)


class Steady:
    """The figures of a tank that its levels and temperatures do not change."""

    def __init__(self, table: calibration.Table, given: "TankInputs") -> None:
        self.table, self._given = table, given
        self.figures: StockResult = {"check": "unchecked"}

    def holds_for(self, table: calibration.Table, given: "TankInputs") -> bool:
        changing = dict.fromkeys(("level_mm", "water_level_mm", "temp_c", "point_temps_c"))
        is_same = dict(given, **changing) == dict(self._given, **changing)
        return table is self.table and is_same and given["method"] == "static"

    def observe(
        self, given: "TankInputs", observed: Fixed, temp_c: Fixed, last: "Steady | None"
    ) -> "Iterable[float | None]":
        self.figures["rho_observed"], self.liquid = observed, unidentified(given)
        return self.liquid.identify(observed, temp_c)

    def complete(self, given: "TankInputs") -> None:
        self.figures["rho15"], self.figures["rho20"] = self.liquid.rho15, self.liquid.rho20


class Stock(measurement.Stock):
    search = ()

    def __init__(
        self,
        table: calibration.Table,
        given: "TankInputs",
        previous: "Stock | None" = None,
        at_once: bool = True,
    ) -> None:
        super().__init__(table, given, compute(table, given))
        self.steady = Steady(table, given)

    @property
    def fill(self) -> Fill:
        given = self.given
        is_wet = given.get("bottom") == "water"
        return Fill(self.table, given["level_mm"], given["water_level_mm"], is_wet)

    @property
    def identity(self) -> object:
        given = self.given
        return given["standard"], given["group"], self.sample, given.get("alpha_perc")

    @property
    def budget(self) -> "Budget | None":
        return Budget(self, ()) if "combined_pct" in self.result else None

    @property
    def product_head_mm(self) -> Fixed:
        return observation.heads_mm(self.given)[0]

    @property
    def water_head_mm(self) -> Fixed:
        return observation.heads_mm(self.given)[1]

    def complete(self) -> None:
        """It was complete when it was made."""

    def steps_at_first_water(self) -> bool:
        return limits.steps_at_first_water(self.result)


def cross_check(stocks: "Sequence[Stock]") -> list[tuple[Stock, Refusal]]:
    refusals = disagreements([(stock.table, stock.given, stock.result) for stock in stocks])
    return [(stock, refusal) for stock, refusal in zip(stocks, refusals) if refusal]


def checked(stock: Stock) -> Stock:
    for _, refusal in cross_check([stock]):
        raise refusal
    return stock


def measuring(table: calibration.Table, given: "TankInputs") -> "Job[Stock]":
    yield None
    return checked(Stock(table, given))


class Budget:
    """The terms of a stock's bounds, in per cent and squared."""

    def __init__(self, stock: measurement.Stock, source: "Sequence[object]") -> None:
        self.given, result, errors = stock.given, stock.result, Floats(stock.given)
        self.beta, _, self.gain = result["response"]
        self.table, self.computer = (
            errors["table_error_pct"] ** 2,
            errors["computer_error_pct"] ** 2,
        )
        self.heat = error_bounds.heat_pct(stock.given, result) ** 2
        self.pressure_pct, self.document = (
            errors["pressure_error_pct"],
            limits.document_of(stock.given),
        )
        self.level_mm, self.water_mm = errors["level_error_mm"], errors["water_error_mm"]
        if stock.sample:
            self.sample = error_bounds.sample_pct(stock.given, result, stock.sample) ** 2


def pressure_pct(stock: measurement.Stock, budget: Budget) -> float:
    return error_bounds.pressure_pct(stock.given)


def add(stock: measurement.Stock, budget: Budget | None) -> Budget:
    error_bounds.add(stock.given, stock.result, stock.fill, stock.sample, stock.liquid)
    return Budget(stock, ())


def conclude(result: "StockResult", budget: Budget, combined: float) -> None:
    error_bounds.conclude(budget.given, result, combined)


def shares_of(stock: measurement.Stock, mass_kg: Fixed) -> standing.Shares:
    return standing.shares_of(stock.given, stock.result, mass_kg)
