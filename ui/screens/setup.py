"""The guided set-up of a new tank."""

from ...calc.cast import cast
from ...calc.fixed import Fixed, to_text
from ...calc.forms import inputs
from ...calc.forms.fields import Choice, Number, Whole, context_of, parse
from ...calc.liquids import OWN_GROUPS
from ...calc.refusal import Refusal
from ...firmware.commissioning import check
from ...firmware.configuration import catalogue, schema
from .. import screens
from ..prompts import dialogs, keypad
from ..prompts.forms import Form

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...calc.forms.fields import Field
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
_SHAPE = Choice("shape", "vertical horizontal")  # stored settings have a default; a person must say
_EVEN_POINTS = (
    Whole("probe_count", "1", str(schema.MAX_POINTS)),
    inputs.level("lowest_point_mm"),
    Number("point_step_mm", "1", "10000"),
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


async def _space_evenly(app: "App", texts: "Texts") -> None:
    """As the points of one probe are. Each figure is asked for in turn."""
    figures: list[Fixed] = []
    for field in _EVEN_POINTS:
        text = await keypad.ask_number(app, field)
        if not text:
            return
        figures.append(field.parse(text))
    count, lowest_mm, step_mm = figures
    heights = [to_text(lowest_mm + n * step_mm) for n in range(count)]
    inputs.POINT_HEIGHTS.parse(" ".join(heights))
    texts["point_heights_mm"] = " ".join(heights)


def group_form(app: "App", group: schema.Group, texts: "Texts", prefix: str = "") -> Form:
    context = context_of(schema.fields_of("tank"), texts)
    fields = [field for field in group.fields if not field.is_overruled(context)]
    form = Form(app, lambda: prefix + app.t("group." + group.name), fields, texts, context)
    if group.name == "pressure":  # with none, a differential sensor gives weight in air, not mass
        texts.setdefault("gas_density_kgm3", "1.2")
    if group.name == "points":
        form.intro = "points_intro"
        form.keys.append(("evenly_spaced", lambda: _space_evenly(app, texts)))
    if group.name == "gauge":
        form.keys.append(("find_gauge", lambda: screens.finder.find_gauge(app, texts)))
        form.keys.append(("test_read", lambda: test_read(app, texts)))
    return form


async def _warn_of_points(app: "App", texts: "Texts") -> None:
    heights = cast(
        "list[Fixed] | None",
        parse([inputs.POINT_HEIGHTS], _own(texts, [inputs.POINT_HEIGHTS]))["point_heights_mm"],
    )
    has_document = texts.get("group") not in OWN_GROUPS
    lacks = check.of_points(heights, texts.get("document", "vektor") * has_document)
    if lacks and not await dialogs.confirm(
        app, app.t("points_question." + ("few" if heights else "none")), app.t("next")
    ):
        raise Refusal("cancelled")


def _own(texts: "Texts", fields: "Sequence[Field]") -> "Texts":
    return {field.name: texts[field.name] for field in fields if field.name in texts}


def _suggest_gauge(app: "App", texts: "Texts") -> None:
    """A depot's gauges are mostly alike, and its addresses run on."""
    last = app.panel.tanks()[-1:]
    if "address" not in texts:
        if last and "device_channel" not in last[0].texts:
            texts.update(
                {n: last[0].texts[n] for n in ("connection", "profile") if n in last[0].texts}
            )
        texts["address"] = app.panel.setup.free_address(texts.get("connection"))


async def new_tank(app: "App", texts: "Texts") -> None:
    t, panel, step, is_copy = app.t, app.panel, 0, bool(texts)
    await app.permitted(lambda: panel.access.require("installer", sealed=True))
    number = panel.setup.free_number()
    while step < len(groups := groups_for(texts)):
        group, last = groups[step], step == len(groups) - 1
        if group.name == "gauge":
            _suggest_gauge(app, texts)
        form = group_form(app, group, texts, f"{step + 1}/{len(groups)}  ")
        form.fields = [_SHAPE if field.name == "shape" else field for field in form.fields]
        form.warn_unsaved = False

        async def check_step(
            texts: "Texts", name: str = group.name, form: Form = form, last: bool = last
        ) -> None:
            parse(
                form.fields, _own(texts, form.fields), context_of(form.fields, texts, form.shared)
            )
            if name == "naming":  # the next steps show what the product brings
                taken = dict(catalogue.adopted(texts, panel.settings.sections))
                texts.clear()
                texts.update(taken)
            if name == "points" and not is_copy:
                await _warn_of_points(app, texts)
            if last:
                await panel.editor.change({f"tank/{number}": texts})

        if await form.run("save" if last else "next", check_step):
            step += 1
        elif step:
            step -= 1
        elif not texts or await dialogs.confirm(app, t("discard_question"), t("discard")):
            return
    await screens.commissioning.tank_check(app, number, "finishing_text")
