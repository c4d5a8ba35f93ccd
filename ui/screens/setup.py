"""The guided set-up of a new tank."""

from ...calc.forms.fields import context_of, parse
from ...firmware.configuration import catalogue, schema
from .. import screens
from ..prompts import dialogs
from ..prompts.forms import Form

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts
    from ...firmware.measuring.types import Reading
    from ..app import App
    from ..toolkit.page import Page


STEPS = (
    "naming",
    "construction",
    "product",
    "points",
    "pressure",
    "pontoon",
    "gauge",
    "errors",
    "alarms",
)


async def test_read(app: "App", texts: "Texts") -> None:
    """Read the gauge with the settings as they stand in the form."""
    t = app.t
    app.panel.settings.check_tank(schema.tank_settings(texts), app.panel.settings.sections)
    readings: dict[str, Reading] = {}

    async def read() -> None:
        readings.update(await app.watch(app.panel.scanner.test_read(texts)))

    def build(page: "Page") -> None:
        page.title(t("test_read"))
        for name in [name for name in schema.CHANNELS if name in readings]:
            tone = "ink" if readings[name][1] == "good" else "alarm"
            page.item(
                t.label(name), screens.samples.reading_text(t, name, readings[name]), tone=tone
            )
        page.key(t("read_again"), read)
        page.key(t("done"), page.finish, main=True)

    await read()
    await app.show(build)


def groups_for(texts: "Texts") -> list[schema.Group]:
    """The groups that have something to set for this tank, in the order they are asked."""
    context, by_name = context_of(schema.fields_of("tank"), texts), {g.name: g for g in schema.TANK}
    return [
        by_name[name] for name in STEPS if any(f.applies(context) for f in by_name[name].fields)
    ]


def group_form(app: "App", group: schema.Group, texts: "Texts", prefix: str = "") -> Form:
    context = context_of(schema.fields_of("tank"), texts)
    fields = [field for field in group.fields if not field.is_overruled(context)]
    form = Form(app, lambda: prefix + app.t("group." + group.name), fields, texts, context)
    if group.name == "pressure":  # with none, a differential sensor gives weight in air, not mass
        texts.setdefault("gas_density_kgm3", "1.2")
    if group.name == "gauge":
        form.keys.append(("find_gauge", lambda: screens.finder.find_gauge(app, texts)))
        form.keys.append(("test_read", lambda: test_read(app, texts)))
    return form


async def new_tank(app: "App", texts: "Texts") -> None:
    t, panel, step = app.t, app.panel, 0
    await app.permitted(lambda: panel.access.require("installer", sealed=True))
    number = panel.setup.free_number()
    while step < len(groups := groups_for(texts)):
        group, last = groups[step], step == len(groups) - 1
        form = group_form(app, group, texts, f"{step + 1}/{len(groups)}  ")
        form.warn_unsaved = False

        def check(
            texts: "Texts", group: schema.Group = group, form: Form = form, last: bool = last
        ) -> object:
            own = {f.name: texts[f.name] for f in group.fields if f.name in texts}
            parse(group.fields, own, context_of(group.fields, texts, form.shared))
            if group.name == "naming":  # the next steps show what the product brings
                taken = dict(catalogue.adopted(texts, panel.settings.sections))
                texts.clear()
                texts.update(taken)
            return panel.editor.change({f"tank/{number}": texts}) if last else None

        if await form.run("save" if last else "next", check):
            step += 1
        elif step:
            step -= 1
        elif not texts or await dialogs.confirm(app, t("discard_question"), t("discard")):
            return
    await _finishing(app, number)


async def _finishing(app: "App", number: int) -> None:
    t = app.t

    def build(page: "Page") -> None:
        tank = app.panel.tank(number)
        page.title(tank.settings["name"] + ": " + t("finishing"))
        page.text(t("finishing_text"), "dim")
        page.item(
            t("group.table"),
            "✓" * bool(tank.table),
            lambda: screens.tables.table_menu(app, f"tank/{number}"),
        )
        page.item(
            t("group.tie"),
            "✓" * bool(tank.settings["base_height_mm"]),
            lambda: screens.tie.tie_menu(app, number),
        )
        page.item(
            t("lab"),
            "✓" * bool(tank.lab["entered"]),
            lambda: screens.samples.laboratory(app, number),
        )
        page.key(t("done"), page.finish, main=True)

    await app.show(build)
