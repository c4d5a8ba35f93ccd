"""A change of product: the new product, its sample, and what becomes of the tank's contents."""

from ...calc.refusal import Refusal
from ...firmware.configuration import catalogue, schema
from ...firmware.movements.product_change import change_product
from .. import screens
from ..prompts import dialogs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts
    from ...firmware.records.types import Ticket
    from ..app import App


async def change_screen(app: "App", number: int) -> None:
    t, panel = app.t, app.panel
    tank, made = panel.tank(number), []
    product = await screens.stock.choose_product(app, tank.settings["product"] or "")
    if not product:
        return
    if product == tank.settings["product"]:
        raise Refusal("same_product", text=product)
    texts = catalogue.adopted(dict(tank.texts, product=product), panel.settings.sections)

    async def submit(sample: "Texts") -> None:
        panel.access.require("operator")
        heel = t.quantity("gross_kg", panel.tank(number).live.result.get("gross_kg"))
        question = t("heel_question", text=product, value=heel)
        if not await dialogs.confirm(app, question, t("change_product")):
            raise Refusal("cancelled")

        async def change() -> None:
            ticket: Ticket | None = await change_product(panel, number, product, sample, {})
            made.extend([ticket] if ticket else [])

        await app.permitted(change)

    form = screens.samples.sample_form(app, schema.tank_settings(texts), {})
    form.title = lambda: product + ": " + t("lab")
    form.intro = "new_product_sample"
    await form.run("next", submit)
    for ticket in made:
        await screens.ticket.ticket_screen(app, ticket)
