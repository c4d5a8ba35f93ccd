"""The balance's bound as 1.4.2 had it. `calc.accuracy.budget` has taken its place."""

from math import sqrt

from ...calc.accuracy.bounds import COVERAGE, Floats, rss
from ...calc.fixed import Fixed, from_float, to_float
from ...calc.tank_stock.error_bounds import sample_pct
from ...calc.tank_stock.observation import sample_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from ...calc.types import StockResult, TankInputs


class Shares:
    """A stock's error in kg, by where it comes from. `sources` names its table and its sample."""

    def __init__(self, mass_kg: Fixed, bound_pct: Fixed = 0) -> None:
        """The whole bound counts as the stock's own, until `shares_of` splits it."""
        self.mass_kg = mass_kg
        self.own = to_float(mass_kg) * to_float(bound_pct) / COVERAGE / 100
        self.common = (0.0, 0.0)
        self.sources: tuple[object, object] = (None, None)


def shares_of(given: "TankInputs", result: "StockResult", mass_kg: Fixed) -> Shares:
    """Split a stock's bound into the table's part, the sample's part and the stock's own."""
    shares = Shares(mass_kg)
    if "combined_pct" in result:
        errors, sample, per_pct = Floats(given), sample_of(given), to_float(mass_kg) / 100
        table, sampled = errors["table_error_pct"] ** 2, 0.0
        if sample and given["method"] == "static":
            sampled = sample_pct(given, result, sample) ** 2 * to_float(result["gain_factor"]) ** 2
        own = to_float(result["combined_pct"]) ** 2 - table - sampled
        shares.own = per_pct * sqrt(max(0.0, own) + errors["computer_error_pct"] ** 2)
        shares.common = (per_pct * sqrt(table), per_pct * sqrt(sampled))
        shares.sources = (given["table"], sample)
    return shares


def bound_kg(changes: "Iterable[tuple[Shares, Shares]]") -> Fixed:
    """The bound of the sum of several such changes. Each mass was rounded to 1 kg."""
    terms = []
    for first, second in changes:
        terms += [first.own, second.own, 1]
        for index in (0, 1):
            a, b = first.common[index], second.common[index]
            terms.append(a - b if first.sources[index] == second.sources[index] else rss(a, b))
    return from_float(COVERAGE * rss(*terms))
