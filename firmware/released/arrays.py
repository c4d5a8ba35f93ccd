"""The released functions of `calc.arrays`, which took the integer path's objects."""

from ...calc.arrays import bitumen, lpg, oils, reduction, tank_stock
from ...calc.arrays.backend import column, floats, vector

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...calc.calibration import Fill
    from ...calc.liquids.density import Liquid
    from ...calc.types import Array, Figures, Product, Reduced
    from ..measuring.measurement import Stock


class Lpgs(lpg.Lpgs):
    def __init__(self, twins: "Sequence[Liquid]") -> None:
        super().__init__([int(twin.curve.band) for twin in twins])


class Bitumens(bitumen.Bitumens):
    def __init__(self, twins: "Sequence[Liquid]") -> None:
        super().__init__([twin.curve.band for twin in twins])


def _product(liquid: "Liquid") -> "Product":
    band = liquid.curve.band
    group = liquid.kind or (band if band in ("crude", "lube", "mazut") else "products")
    return {"standard": liquid.standard, "group": group, "alpha_perc": liquid.alpha_perc}


def reduce(
    twins: "Sequence[Liquid]", observed: "Array", temps: "Array", pressures: "Array" = None
) -> "Reduced":
    products, bands = [_product(twin) for twin in twins], [twin.bands() for twin in twins]
    return reduction.reduce(products, bands, observed, temps, pressures)


def of_base(twins: "Sequence[Liquid]", base: "Array") -> "Reduced":
    if not twins[0].compressible:
        special = Lpgs(twins) if twins[0].kind == "lpg" else Bitumens(twins)
        special.settle(base)
        return special
    alphas = vector([twin.alpha_perc for twin in twins]) if twins[0].kind else None
    return oils.Liquids(twins[0].standard, [twin.curve.band for twin in twins], base, alphas)


def measure(stocks: "Sequence[Stock]") -> "list[Figures]":
    found = tank_stock.measure([(stock.table, stock.given, stock.result) for stock in stocks])
    return [
        {name: figures[name] for name in figures if name in stock.result}
        for stock, figures in zip(stocks, found)
    ]


def product_volumes(fills: "Sequence[Fill]") -> "Array":
    return vector([fill.product_m3 for fill in fills])


def shell_factors(stocks: "Sequence[Stock]", temps: "Array") -> "Array":
    return floats([figures["wall_factor"] for figures in measure(stocks)])


def roof_volumes(stocks: "Sequence[Stock]", in_tank: "Array", rho15: "Array") -> "Array":
    return column([stock.result for stock in stocks], "roof_volume_m3")
