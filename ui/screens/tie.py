"""Tying the gauge's level and water level to tape readings."""

from ...calc.cast import cast
from ...calc.fixed import to_text
from ...calc.forms.fields import parse
from ...calc.methods.gauging import READINGS, TAPE, WATER_READINGS
from ...calc.readings import tape
from ...calc.refusal import Refusal
from ..prompts import dialogs
from ..prompts.forms import Form
from ..toolkit.bind import bind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.methods.types import GaugingInputs
    from ...calc.types import Texts
    from ..app import App
    from ..toolkit.page import Page


async def _tie(app: "App", number: int, channel: str) -> None:
    t, panel = app.t, app.panel
    fields = TAPE + (READINGS,) if channel == "level" else (WATER_READINGS,)
    stored = panel.tank(number).texts
    texts = {field.name: stored[field.name] for field in fields if field.name in stored}

    async def save(texts: "Texts") -> None:
        panel.access.require("installer", sealed=True)
        given, more = cast("GaugingInputs", parse(fields, texts)), {}
        if channel == "level":
            tape_mm, more["base_height_mm"] = tape.level_mm(given), to_text(given["base_height_mm"])
        else:
            tape_mm = tape.settle(given["water_readings_mm"] or [], "water_readings_mm", water=True)
        gauge_mm = panel.tank(number).live.readings.get(channel, (None,))[0]
        question = t(
            "tie_question",
            level=t.quantity("level_mm", tape_mm),
            value=t.quantity("level_mm", gauge_mm),
        )
        if not await dialogs.confirm(app, question, t("apply")):
            raise Refusal("cancelled")
        await panel.setup.tie(number, channel, tape_mm, **more)

    await Form(app, lambda: t("tie_" + channel), fields, texts).run("next", save)


async def tie_menu(app: "App", number: int) -> None:
    t = app.t

    def build(page: "Page") -> None:
        settings = app.panel.tank(number).settings
        page.title(t("group.tie"))
        page.text(t("tie_intro"), "dim")
        offsets = (("level", settings["level_offset_mm"]), ("water", settings["water_offset_mm"]))
        for channel, offset_mm in offsets:
            name = channel + "_offset_mm"
            page.item(
                t("tie_" + channel),
                t.quantity(name, offset_mm),
                bind(_tie, app, number, channel),
                t(name),
            )

    await app.show(build)
