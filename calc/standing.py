"""The error bound of a tank's change between two stocks, with no transfer between them.

Both come from one table, and often from one sample. Those errors fall on the change alone, and not
on the whole stock, so this bound is much closer than a transfer's. The formula is our own.
"""

from math import sqrt

from .bounds import COVERAGE, rss
from .fixed import Fixed, from_float, to_float

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from .stock import Stock


class Shares:
    """A stock's error in kg, by where it comes from. `sources` names its table and its sample."""

    def __init__(self, mass_kg: Fixed, bound_pct: Fixed = 0) -> None:
        """With no more known, all of the bound is the stock's own."""
        self.mass_kg = mass_kg
        self.own = to_float(mass_kg) * to_float(bound_pct) / COVERAGE / 100
        self.common = (0.0, 0.0)
        self.sources: tuple[object, object] = (None, None)


def shares_of(stock: "Stock", mass_kg: Fixed) -> Shares:
    shares, budget, result = Shares(mass_kg), stock.budget, stock.result
    if budget:
        per_pct, sample = to_float(mass_kg) / 100, 0.0
        if stock.sample and stock.given["method"] == "static":
            sample = budget.sample * to_float(result["gain_factor"]) ** 2
        own = to_float(result["combined_pct"]) ** 2 - budget.table - sample
        shares.own = per_pct * sqrt(max(0.0, own) + budget.computer)
        shares.common = (per_pct * sqrt(budget.table), per_pct * sqrt(sample))
        shares.sources = (stock.given["table"], stock.sample)
    return shares


def bound_kg(changes: "Iterable[tuple[Shares, Shares]]") -> Fixed:
    """Of the sum of several such changes. Each mass was rounded to 1 kg."""
    terms = []
    for first, second in changes:
        terms += [first.own, second.own, 1]
        for index in (0, 1):
            a, b = first.common[index], second.common[index]
            terms.append(a - b if first.sources[index] == second.sources[index] else rss(a, b))
    return from_float(COVERAGE * rss(*terms))
