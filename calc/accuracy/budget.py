"""The error of a sum of stocks, in which an error that two of them share counts once.

For R = Σ cᵢ·mᵢ, with each cᵢ = ±1, and sᵢₖ the effect of source k on stock i at its limit:

    ΔR = 1.1·√(Σₖ (Σᵢ cᵢ·sᵢₖ)²)

This is the law of propagation of JCGM 100, with correlations of 1 or 0. Its use here is our own.
"""

from math import sqrt

from ..fixed import Fixed, from_float
from .bounds import COVERAGE, rss

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from ..types import BudgetRow


LINEAR = "column_error_pct"  # it is all there or not at all, so it is added after the root


class Source:
    """One error of one stock. `name` is that of its limit, and `effect_kg` is signed.

    Stocks whose `shared_by` are equal have the very same error. With None it is the stock's own.
    `value` is that of the quantity which has the error. `is_expanded` says that the limit is a
    certificate's expanded uncertainty, with k = 2.
    """

    is_expanded = False

    def __init__(
        self, name: str, value: Fixed | None, limit: Fixed, effect_kg: float, shared_by: object
    ) -> None:
        self.name = name
        self.value = value
        self.limit = limit
        self.effect_kg = effect_kg
        self.shared_by = shared_by

    def divisor(self) -> float:
        """From a limit to a standard uncertainty: k for a normal error, √3 for a rectangular."""
        return 2 if self.is_expanded else sqrt(3)


class _Term:
    """One independent error, and its effect on the sum so far."""

    def __init__(self, source: Source, state: object) -> None:
        self.source, self.state, self.effect_kg = source, state, 0.0

    def uncertainty_kg(self) -> float:
        return abs(self.effect_kg) / self.source.divisor()


class Budget:
    def __init__(self) -> None:
        self._terms: dict[object, _Term] = {}

    def add(self, sign: int, sources: "Iterable[Source]", state: object = "") -> None:
        """Add a stock to the sum, or take it off. `state` names the readings that it came from."""
        for source in sources:
            key = source.name, source.shared_by, state if source.shared_by is None else None
            if key in self._terms:
                self._terms[key].state = ""
            else:
                self._terms[key] = _Term(source, state)
            self._terms[key].effect_kg += sign * source.effect_kg
            if not self._terms[key].effect_kg:
                del self._terms[key]

    def terms(self) -> list[tuple[Source, object, float]]:
        """Each independent error: its source, its state if only one has it, and its effect."""
        return [(term.source, term.state, term.effect_kg) for term in self._terms.values()]

    def bound_kg(self) -> Fixed:
        """ΔR, at a confidence of 0.95."""
        terms = self._terms.values()
        linear = sum([abs(term.effect_kg) for term in terms if term.source.name == LINEAR])
        others = [term.effect_kg for term in terms if term.source.name != LINEAR]
        return from_float(COVERAGE * rss(*others) + linear)

    def rows(self) -> "list[BudgetRow]":
        """A row for each independent error, the largest first."""
        rows: list[BudgetRow] = []
        for term in self._terms.values():
            source = term.source
            row = _row(source.name, term.uncertainty_kg())
            row["state"], row["value"], row["limit"] = str(term.state), source.value, source.limit
            row["distribution"] = "normal" if source.is_expanded else "rectangular"
            row["sensitivity"] = from_float(term.effect_kg / (source.limit / 1e12))
            rows.append(row)
        return _ranked(rows)

    def rows_by_source(self) -> "list[BudgetRow]":
        """For a sum of many stocks: a row for each kind of error."""
        terms = self._terms.values()
        return merged([_row(term.source.name, term.uncertainty_kg()) for term in terms])


def _row(source: str, uncertainty_kg: float) -> "BudgetRow":
    return {"source": source, "uncertainty_kg": from_float(uncertainty_kg), "share_pct": 0}


def _ranked(rows: "list[BudgetRow]") -> "list[BudgetRow]":
    variance = sum([row["uncertainty_kg"] ** 2 for row in rows])
    for row in rows:
        row["share_pct"] = 10**14 * row["uncertainty_kg"] ** 2 // (variance or 1)
    return sorted(rows, key=lambda row: (-row["uncertainty_kg"], row["source"]))


def merged(rows: "Iterable[BudgetRow]") -> "list[BudgetRow]":
    """The rows of independent errors, joined into one for each source."""
    by_source: dict[str, list[float]] = {}
    for row in rows:
        by_source.setdefault(row["source"], []).append(row["uncertainty_kg"] / 1e12)
    return _ranked([_row(name, rss(*parts)) for name, parts in by_source.items()])


def uncertainty_kg(rows: "Iterable[BudgetRow]") -> Fixed:
    """The combined standard uncertainty, u."""
    return from_float(rss(*[row["uncertainty_kg"] / 1e12 for row in rows]))
