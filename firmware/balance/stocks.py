"""A recorded state as a stock: its mass in the books, and the sources of its error."""

from ...calc.accuracy.bounds import COVERAGE
from ...calc.accuracy.budget import Source
from ...calc.fixed import rounded, to_float
from ...calc.refusal import Refusal
from ...calc.tank_stock import sources
from ...calc.tank_stock.steps import compute
from ..configuration import instruments, schema
from ..measuring.stock_cache import StockCache
from ..records.resampling import with_sample
from ..records.states import State

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.calibration import Table
    from ...calc.types import ComputedStock, Job, Texts
    from ..configuration.types import TankSettings
    from .types import Books


class Stock:
    """`computed` is None if its settings or its table are lost. Its mass is the one on record."""

    def __init__(
        self, state: "State", tank: "TankSettings | None", computed: "ComputedStock | None"
    ) -> None:
        self.state, self.tank, self.computed = state, tank, computed
        self.mass_kg = state.accounted_kg() or 0
        if computed and "total_kg" in computed[2]:  # a record before 1.6.0 has only the liquid
            self.mass_kg = state.value("total_kg") or rounded(computed[2]["total_kg"], 0)
        self.sources = self.sources_as(computed)

    def sources_as(self, computed: "ComputedStock | None") -> list[Source]:
        """If it cannot be computed, its whole bound counts as its own."""
        if computed and self.tank:
            return sources.of_stock(computed, None, instruments.expanded_limits(self.tank))
        bound_pct = self.state.value("gross_error_pct") or 0
        effect_kg = to_float(self.mass_kg) * to_float(bound_pct) / COVERAGE / 100
        return [Source("gross_error_pct", None, bound_pct, effect_kg, None)]


class StockReader:
    """It reads each tank's settings and each table only once."""

    def __init__(self, books: "Books") -> None:
        self._books = books
        self._settings: dict[str, TankSettings | None] = {}
        self._tables: dict[str, Table | None] = {}
        self._cache = StockCache()

    def settings_of(self, state: "State") -> "TankSettings | None":
        if state.settings not in self._settings:
            try:
                texts = self._books.settings_of(state.settings)
                self._settings[state.settings] = schema.tank_settings(texts)
            except Refusal:
                self._settings[state.settings] = None
        return self._settings[state.settings]

    def _table(self, checksum: str) -> "Job[Table | None]":
        if checksum not in self._tables:
            try:
                self._tables[checksum] = yield from self._books.table_of(checksum)
            except Refusal:
                self._tables[checksum] = None
        return self._tables[checksum]

    def with_sample(self, line: str, sample: "Texts | None") -> "Job[str]":
        """A state with a later sample in it. It stays as it is if that cannot be computed."""
        state = State(line)
        tank = self.settings_of(state) if sample else None
        table = (yield from self._table(tank["table"] or "")) if tank else None
        if not (sample and table):
            return line
        try:
            return with_sample(line, sample, self._books.settings_of(state.settings), table)
        except Refusal:
            return line

    def stock_of(self, state: "State") -> "Job[Stock]":
        tank = self.settings_of(state)
        table = (yield from self._table(tank["table"] or "")) if tank else None
        yield None
        if not (tank and table):
            return Stock(state, tank, None)
        given = state.given(tank)
        return Stock(state, tank, (table, given, compute(table, given, self._cache.liquid(given))))
