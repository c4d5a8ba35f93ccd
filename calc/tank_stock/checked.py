"""A stock on both paths. The last step compares every figure that is shown, stored or sent."""

from .. import crosscheck
from ..arrays import backend
from ..arrays import tank_stock as array_path
from ..fixed import Fixed
from ..refusal import Refusal
from .observation import sampled_liquid
from .steps import compute

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from ..calibration import Table
    from ..types import ComputedStock, Observation, Product, StockResult, TankInputs


def measure(table: "Table", given: "TankInputs") -> "StockResult":
    """One tank's stock. It is refused unless both paths agree."""
    result = compute(table, given)
    if refusal := next(disagreements([(table, given, result)])):
        raise refusal
    return result


def disagreements(stocks: "Sequence[ComputedStock]") -> "Iterator[Refusal | None]":
    """Run the array path over many tanks at once, and then compare them one by one.

    Each tank gives its refusal, or None if it agrees. Without ulab each stays unchecked.
    """
    if backend.np is None:
        yield from [None] * len(stocks)
        return
    for (_, _, result), floats in zip(stocks, array_path.measure(stocks)):
        try:
            crosscheck.compare(result, floats, crosscheck.figures_of(result))
        except Refusal as refusal:
            yield refusal
        else:
            yield None


def rho15(product: "Product", sample: "Observation") -> Fixed:
    """A sample's density at 15 °C. It is refused unless both paths agree."""
    liquid = sampled_liquid(product, sample)
    found = {"rho15": liquid.rho15}
    crosscheck.confirm(found, lambda: array_path.sample(product, sample, liquid.bands()))
    return found["rho15"]
