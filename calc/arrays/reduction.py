"""Reduces observed densities over arrays, by the curve that their products' group has."""

from .backend import vector
from .oils import Liquids, State

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..types import Array, Bands, Product, Reduced


_PRODUCT_BANDS = ("gasoline", "transition", "jet", "fuel")


def kind_of(product: "Product") -> str:
    """What the liquids of one call must share: a curve of their own, or else their standard."""
    group = product["group"]
    return group if group in ("lpg", "bitumen", "special") else product["standard"]


def _band(product: "Product", suggested: str) -> str:
    """Only the group of products has several bands to choose from."""
    if product["group"] != "products":
        return product["group"]
    return suggested if suggested in _PRODUCT_BANDS else _PRODUCT_BANDS[-1]


def reduce(
    products: "Sequence[Product]",
    bands: "Sequence[Bands]",
    observed: "Array",
    temps: "Array",
    pressures: "Array" = None,
) -> "Reduced":
    """Find the liquids that have these densities, in the bands that the integer path chose.

    β jumps at a band's limit, by up to 0.011 % of density, and float32 cannot tell which side of
    the limit a liquid is on. So the side is given. A wrong one ends at the limit, and disagrees.
    """
    kind = kind_of(products[0])
    if kind == "lpg":
        from .lpg import Lpgs

        mixtures = Lpgs([int(final) for _, final in bands])
        mixtures.fit(observed, temps)
        return mixtures
    if kind == "bitumen":
        from .bitumen import Bitumens

        bitumens = Bitumens([final for _, final in bands])
        bitumens.fit(observed, temps)
        return bitumens
    standard = products[0]["standard"]
    alphas = vector([product["alpha_perc"] for product in products]) if kind == "special" else None
    solved = [_band(product, pair[0]) for product, pair in zip(products, bands)]
    final = [_band(product, pair[1]) for product, pair in zip(products, bands)]
    liquids = Liquids(standard, solved, observed, alphas)
    liquids.fit(observed, State(standard, temps, pressures))
    return liquids if final == solved else Liquids(standard, final, liquids.base, alphas)
