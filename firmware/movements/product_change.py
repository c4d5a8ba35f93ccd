"""A tank takes another product. What is left in it passes to that product in the books."""

from ...calc.cast import cast
from ...calc.forms.fields import Text, parse
from ...calc.refusal import Refusal
from ..configuration import catalogue, consistency, schema

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts
    from ..configuration.types import Lab
    from ..records.types import Ticket
    from .types import Depot


PRODUCT = Text("product", 20)


async def change_product(
    depot: "Depot", number: int, product: str, sample: "Texts", papers: "Texts"
) -> "Ticket | None":
    """`sample` is the new product's. Returns None if the ticket has to wait for a mass.

    An operator may do it, unless the new product has another group or standard. Those are sealed.
    """
    who, tank = depot.access.require("operator"), depot.scanner.tank(number)
    product = str(parse([PRODUCT], {"product": product.strip()})["product"])
    if product == tank.settings["product"]:
        raise Refusal("same_product", text=product)
    texts = catalogue.adopted(dict(tank.texts, product=product), depot.settings.sections)
    sample = depot.setup.stored_sample(sample)
    lab = cast("Lab", depot.settings.parsed("lab/", {"lab/": sample}))
    if lab["density_kgm3"] is None and tank.settings["method"] == "static":
        raise Refusal("missing", name="density_kgm3")
    consistency.check_lab(lab, schema.tank_settings(texts))

    def permit(role: str, sealed: bool = False) -> str:
        return depot.access.require(role if sealed else "operator", sealed)

    updates = {f"tank/{number}": texts, f"lab/{number}": sample}
    depot.settings.review(updates, permit)  # so that a refusal comes before anything is opened
    depot.transfers.begin_product_change(tank, who, papers)
    try:
        await depot.editor.change(updates, "product_changed", permit)
        tank = depot.scanner.tank(number)
        tank.checks.sample.confirm()  # another product need not be like the last
        await depot.scanner.measure()
    finally:
        with depot.history.health:
            ticket = depot.transfers.end_product_change(number)
    return ticket
