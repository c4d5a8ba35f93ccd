"""What an operator enters for a tank: laboratory results, and values for failed channels."""

from ...calc.fixed import fx, rounded, to_text
from ...calc.forms.fields import OPTIONAL
from ...calc.forms.inputs import AIR_TEMP, MOLAR_MASS, PROFILE, SAMPLE, typed_density
from ...calc.liquids import gravity
from ...calc.refusal import Refusal
from ...firmware.configuration.schema import MANUAL_FIELDS
from ..graphics.tank_parts import typed_age
from ..prompts import dialogs
from ..prompts.forms import Form
from ..text import report
from ..toolkit.bind import bind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ...calc.types import Texts
    from ...firmware.configuration.types import TankSettings, Witness
    from ...firmware.measuring.tank import Tank
    from ...firmware.measuring.types import Reading
    from ..app import App
    from ..text.words import Words
    from ..toolkit.page import Page


_NAMES = {
    "level": "level_mm",
    "water": "water_level_mm",
    "pressure": "pressure_pa",
    "density": "density_kgm3",
    "vapour": "vapour_pressure_pa",
}
_FURTHER = (AIR_TEMP, MOLAR_MASS, PROFILE)
_IN_UNIT = {"api": ("gravity_api", gravity.to_api, 3), "rd": ("density_rd", gravity.to_relative, 6)}


def sample_form(app: "App", tank: "TankSettings", texts: "Texts") -> Form:
    fields = typed_density(OPTIONAL) + SAMPLE[1:] + _FURTHER
    return Form(app, lambda: tank["name"] + ": " + app.t("lab"), fields, texts, dict(tank))


async def laboratory(app: "App", number: int) -> bool:
    """Returns whether a sample was entered."""
    tank, texts = app.panel.tank(number).settings, app.panel.settings.texts(f"lab/{number}")
    texts.pop("entered", None)
    if tank["shell"] == "bare":
        texts.update(app.panel.settings.texts(f"air/{number}"))
    if "density_kgm3" in texts and tank["density_unit"] in _IN_UNIT:
        name, convert, places = _IN_UNIT[tank["density_unit"]]
        texts[name] = to_text(rounded(convert(fx(texts.pop("density_kgm3"))), places))
    form = sample_form(app, tank, texts)
    if tank["method"] == "hydrostatic":
        form.intro = "hydrostatic_sample"

    async def save(texts: "Texts") -> None:
        app.panel.access.require("operator")
        if question := app.panel.setup.question_lab(number, texts):
            if not await dialogs.confirm(app, app.t.refusal(question), app.t("save_anyway")):
                raise Refusal("cancelled")
        await app.panel.setup.enter_lab(number, texts)

    return bool(await form.run("save", save))


async def _manual(app: "App", number: int) -> None:
    key, tank = f"manual/{number}", app.panel.tank(number)
    absent = [_NAMES[name] for name in ("pressure", "vapour") if name not in tank.gauges.channels]
    fields = [field for field in MANUAL_FIELDS if field.name not in absent]
    form = Form(
        app, lambda: app.t("manual_values"), fields, app.panel.settings.texts(key), tank.texts
    )
    form.intro = "manual_intro"
    await form.run("save", lambda texts: app.panel.typed_values.enter(number, texts, form.edited))


async def _confirm(app: "App", number: int) -> None:
    if await dialogs.confirm(app, app.t("checked_question"), app.t("checked_by_hand")):
        await app.permitted(lambda: app.panel.trust.confirm(number))


async def _relearn(app: "App", number: int) -> None:
    if await dialogs.confirm(app, app.t("relearn_question"), app.t("relearn")):
        await app.permitted(lambda: app.panel.trust.relearn(number))


def _witness_text(t: "Words", tank: "Tank", row: "Witness") -> str:
    from ...firmware.trust.witnesses import is_on

    kind = row["witness"]
    value, quality = tank.gauges.witness(kind)
    if value is None:
        return t.choice("fault", quality)
    if kind == "second_level":
        return t.quantity("level_mm", value + row["second_offset_mm"])
    if kind == "meter":
        return t.quantity("volume_m3", value)
    return t(kind + ("_on" if is_on(row, value) else "_off"))


def _add_witnesses(page: "Page", tank: "Tank") -> None:
    t, heard = page.app.t, tank.checks.witnesses
    for row in tank.settings["witnesses"] or ():
        note = ""
        if row["witness"] == "switch" and heard and heard.passing_mm is not None:
            note = t("last_passing", text=t.quantity("level_mm", heard.passing_mm))
        page.item(t.choice("witness", row["witness"]), bind(_witness_text, t, tank, row), note=note)


def quantity_of(channel: str) -> str:
    return _NAMES.get(channel, "temp_c")


def reading_text(t: "Words", channel: str, reading: "Reading") -> str:
    value, quality = reading
    return t.choice("fault", quality) if value is None else t.quantity(quantity_of(channel), value)


async def channels(app: "App", number: int, reasons: "Callable[[App, Tank], list[str]]") -> None:
    """Why the result is as it is, and each channel behind it."""
    t, panel = app.t, app.panel

    def build(page: "Page") -> None:
        tank = panel.tank(number)
        page.title(tank.settings["name"] + ": " + t("channels"))
        page.rebuild_when(
            lambda: (
                panel.quality(tank.shown),
                len(reasons(app, tank)),
                tank.checks.can_confirm(),
                tank.shown.settled_min,
            )
        )
        for text in reasons(app, tank):
            page.text(text, "warn")
        if (mark := report.mark(panel.quality(tank.shown), tank.shown.doubts)) != "good":
            page.text(t("meaning." + mark), "dim")

        def reading(name: str) -> str:
            fresh = {} if panel.is_stale(tank.shown) else tank.shown.readings
            return reading_text(t, name, fresh.get(name, (None, "not_read")))

        for name in tank.gauges.names:
            page.item(t.label(name), bind(reading, name))
        _add_witnesses(page, tank)
        for name in tank.shown.manual:
            page.item(t("manual_in_use", name=t.label(name)), bind(typed_age, app, tank, name))
        if tank.lab["entered"]:
            page.item(t("entered"), app.when(tank.lab["entered"]))
        if tank.settings["leak_lh"]:
            leak = panel.activities[number].leak
            loss = (
                t("leak_learning", count=leak.hours())
                if leak.loss_lh is None
                else t.with_unit("leak_lh", t.digits(f"{leak.loss_lh:.2f}"))
            )
            page.item(t("leak_estimate"), loss)
        if tank.checks.life.frozen:
            page.key(t("relearn"), lambda: _relearn(app, number))
        if tank.checks.can_confirm():
            page.key(t("checked_by_hand"), lambda: _confirm(app, number))
        page.key(t("manual_values"), lambda: _manual(app, number))

    await app.show(build)
