"""The depot's stock by product, and the catalogue of products."""

from ...calc.forms.fields import OPTIONAL, Text
from ...calc.refusal import Refusal
from ...firmware.configuration import catalogue, schema
from ...firmware.depot import totals
from ..prompts import dialogs, keypad
from ..prompts.forms import Form
from ..text import report
from ..toolkit.bind import bind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts
    from ...firmware.depot.types import Total
    from ..app import App
    from ..toolkit.page import Page


_NAME = Text("product", 20, OPTIONAL)


def _add_total(page: "Page", label: str, total: "Total") -> None:
    t, panel = page.app.t, page.app.panel
    own = [panel.tank(number) for number in total["tanks"]]

    def sums() -> str:
        now = totals.total_of(own, panel.grader)
        if len(now["missing"]) == len(own):
            return t.number("gross_kg", None)
        volume = t.with_unit("volume_m3", t.rough(now["volume_m3"], 1))
        vapour = t("plus_vapour", text=t.quantity("gross_kg", now["vapour_kg"]))
        return (
            t.quantity("gross_kg", now["gross_kg"])
            + " · "
            + (vapour if now["vapour_kg"] else volume)
        )

    notes = [
        t(key, text=", ".join([panel.tank(number).settings["name"] for number in numbers]))
        for key, numbers in (
            ("not_counted", total["missing"]),
            ("counted_in_doubt", total["doubtful"]),
        )
        if numbers
    ]
    page.item(label, sums, None, ". ".join(notes), "warn" if notes else "ink")


async def stock_screen(app: "App") -> None:
    t, panel = app.t, app.panel

    def doubts() -> object:
        total = totals.total_of(panel.tanks(), panel.grader)
        return panel.tanks(), total["missing"], total["doubtful"]

    def build(page: "Page") -> None:
        page.title(t("stock"))
        page.rebuild_when(doubts)
        _add_total(page, t("whole_depot"), totals.total_of(panel.tanks(), panel.grader))
        for total in totals.by_product(panel.tanks(), panel.grader):
            _add_total(page, report.product(t, total), total)
        page.key(t("products"), lambda: product_list(app))

    await app.show(build)


async def _edit(app: "App", name: str) -> None:
    key, editor = "product/" + name, app.panel.editor

    async def remove() -> None:
        if await dialogs.confirm(app, app.t("remove_product", text=name), app.t("delete")):
            await app.permitted(lambda: editor.change({key: None}))
            form.close(True)

    texts: Texts = editor.settings.texts(key)
    for tank in app.panel.tanks():  # a name that is already in use starts from its tank
        if not texts and tank.settings["product"] == name:
            texts = {
                n: tank.texts[n] for n in ("standard", "group", "alpha_perc") if n in tank.texts
            }
    form = Form(app, lambda: name, schema.fields_of(key), texts)
    form.keys += [("delete", remove)] * (key in editor.settings.sections)
    await form.run("save", lambda texts: catalogue.save(editor, name, texts))


async def _add(app: "App") -> None:
    await app.permitted(lambda: app.panel.access.require("installer"))
    name = await keypad.ask_text(app, _NAME)
    if name:
        if "product/" + name in app.panel.settings.sections:
            raise Refusal("product_exists", text=name)
        await _edit(app, name)


async def product_list(app: "App") -> None:
    t, settings = app.t, app.panel.settings

    def build(page: "Page") -> None:
        page.title(t("products"))
        for name in settings.names("product"):
            texts = settings.texts("product/" + name)
            about = [t.choice(each, texts[each]) for each in ("group", "standard", "colour")]
            page.item(name, "", bind(_edit, app, name), " · ".join(about))
        if not settings.names("product"):
            page.text(t("products_intro"), "dim")
        page.key(t("add"), lambda: _add(app), main=True)

    await app.show(build)


async def choose_product(app: "App", text: str) -> str | None:
    """One of the catalogue or of the tanks, or any other name."""
    held = {tank.settings["product"] or "" for tank in app.panel.tanks()} - {""}
    options = [(name, name) for name in sorted(held | set(app.panel.settings.names("product")))]
    if options:
        options.append(("\n", app.t("other_name")))
        chosen = await dialogs.choose(app, app.t("product"), options, text)
        if chosen != "\n":
            return chosen
    return await keypad.ask_text(app, _NAME, text)
