"""The errors of a tank's day in a few whole numbers, and their sum over many days.

An error is either a stock's own, or shared by all the stocks of one table or one sample. A day's
last stock is the next day's first, so its own errors cancel between the two. A shared error adds
up, with its sign, over all the days that have it. So the sum has the bound of the whole span.
"""

from math import sqrt

from ...calc.accuracy.bounds import COVERAGE
from ...calc.accuracy.budget import LINEAR, Budget, Source
from ...calc.fixed import Fixed, from_float, rounded
from ..storage import lines

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import BudgetRow
    from .types import DayErrors


# A source's code is twice its place here, and one more if its limit is an expanded uncertainty.
# The codes are stored, so a new source goes last.
_SOURCES = (
    LINEAR + " gross_error_pct table_error_pct level_error_mm water_error_mm computer_error_pct"
    " density_error_kgm3 density_temp_error_c temp_error_c pressure_error_pct vapour_error_pa"
    " sensor_height_error_mm gas_density_error_kgm3 vapour_error_pct"
).split()
_LINEAR_CODES = (0, 1)
_CODES = 32  # a shared error's key is a checksum times this, plus its source's code
_PER_KG = 10


def _combined(code: int, first: float, second: float) -> float:
    """Of two independent errors of one source."""
    if code in _LINEAR_CODES:
        return abs(first) + abs(second)
    return sqrt(first * first + second * second)


def packed(budget: Budget, last_stock: int) -> "DayErrors":
    """The budget's stocks are numbered from 1. Effects are in tenths of a kilogram.

    Own errors come in fours: the code, then the first stock's, those between, and the last's.
    Shared errors come in pairs: the key, and the effect.
    """
    own: dict[int, list[float]] = {}
    shared: list[tuple[int, int]] = []
    for source, stock, effect_kg in budget.terms():
        code = 2 * _SOURCES.index(source.name) + source.is_expanded
        if source.shared_by is None:
            place = 0 if stock == 1 else 2 if stock == last_stock else 1
            effects = own.setdefault(code, [0.0, 0.0, 0.0])
            effects[place] = _combined(code, effects[place], effect_kg * _PER_KG)
        elif effect := round(effect_kg * _PER_KG):
            checksum = lines.sha256(repr(source.shared_by).encode("utf-8"))
            shared.append((int(checksum[:5], 16) * _CODES + code, effect))
    fours = [[code] + [round(effect) for effect in own[code]] for code in sorted(own)]
    return [n for four in fours for n in four], [n for pair in sorted(shared) for n in pair]


class ErrorSum:
    def __init__(self) -> None:
        self._settled: dict[int, float] = {}  # own errors that nothing will cancel, by code
        self._last: dict[int, int] = {}  # those of the last stock so far
        self._shared: dict[int, int] = {}

    def copy(self) -> "ErrorSum":
        other = ErrorSum()
        other._settled, other._last = dict(self._settled), dict(self._last)
        other._shared = dict(self._shared)
        return other

    def _settle(self, code: int, effect: int) -> None:
        self._settled[code] = _combined(code, self._settled.get(code, 0.0), effect)

    def end_stretch(self) -> None:
        """The next day will not begin with the stock that this one ended with."""
        for code in self._last:
            self._settle(code, self._last[code])
        self._last = {}

    def add(self, errors: "DayErrors") -> None:
        (own, shared), last = errors, {}
        for at in range(0, len(own), 4):
            code, first, between, last[own[at]] = own[at : at + 4]
            if first and not self._last.pop(code, 0):
                self._settle(code, first)
            if between:
                self._settle(code, between)
        if own:  # or else the tank has had no new stock
            self.end_stretch()
            self._last = {code: last[code] for code in last if last[code]}
        for at in range(0, len(shared), 2):
            self._shared[shared[at]] = self._shared.get(shared[at], 0) + shared[at + 1]

    def _errors(self) -> list[tuple[int, float]]:
        """Each independent one's key or code, and its effect."""
        return list(self._settled.items()) + list(self._last.items()) + list(self._shared.items())

    def bound_kg(self) -> Fixed:
        """As `Budget.bound_kg`, which would take too long for every day of every tank."""
        variance = linear = 0.0
        for key, effect in self._errors():
            if key % _CODES in _LINEAR_CODES:
                linear += abs(effect)
            else:
                variance += float(effect) * effect
        return rounded(from_float((COVERAGE * sqrt(variance) + linear) / _PER_KG), 0)

    def rows(self) -> "list[BudgetRow]":
        variances: dict[int, float] = {}
        for key, effect in self._errors():
            variances[key % _CODES] = variances.get(key % _CODES, 0.0) + float(effect) * effect
        budget = Budget()
        for code, variance in variances.items():
            source = Source(_SOURCES[code // 2], None, 0, sqrt(variance) / _PER_KG, None)
            source.is_expanded = bool(code % 2)
            budget.add(1, [source], code)
        return budget.rows_by_source()
