"""The liquid of any product group. LPG, bitumen and a measured α load only where they are used."""

from ..fixed import Fixed
from ..jobs import finish
from ..liquids import OWN_GROUPS
from ..liquids.density import Liquid
from ..refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import Product


def require_standard(product: "Product") -> None:
    if product["group"] in OWN_GROUPS and product["standard"] != "api":
        raise Refusal("group_needs_api", name="standard")


def unidentified(product: "Product") -> Liquid:
    """A liquid of the product's group, which is of no use until its `identify` has run."""
    group = product["group"]
    if group not in OWN_GROUPS:
        return Liquid(product["standard"], group)
    require_standard(product)
    if group == "lpg":
        from .lpg import Lpg

        return Lpg()
    if group == "bitumen":
        from .bitumen import Bitumen

        return Bitumen()
    from .special import Special

    return Special(product["alpha_perc"])


def liquid_of(
    product: "Product", density_kgm3: Fixed, temp_c: Fixed, pressure_mpa: Fixed = 0
) -> Liquid:
    liquid = unidentified(product)
    finish(liquid.identify(density_kgm3, temp_c, pressure_mpa))
    return liquid
