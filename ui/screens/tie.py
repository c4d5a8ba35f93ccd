"""Tying the gauge's level and water level to tape readings."""

from ...calc import tape
from ...calc.fields import parse
from ...calc.fixed import to_text
from ...calc.hints import Any, Texts
from ...calc.methods.gauging import READINGS, TAPE, WATER_READINGS
from ...calc.refusal import Refusal
from .. import dialogs
from ..forms import Form


async def _tie(app: Any, number: int, channel: str) -> None:
    t, panel = app.t, app.panel
    fields = TAPE + (READINGS,) if channel == "level" else (WATER_READINGS,)
    stored = panel.tank(number).texts
    texts = {field.name: stored[field.name] for field in fields if field.name in stored}

    async def save(texts: Texts) -> None:
        panel.access.require("installer", sealed=True)
        given, more = parse(fields, texts), {}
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
        await panel.actions.tie(number, channel, tape_mm, **more)

    await Form(app, lambda: t("tie_" + channel), fields, texts).run("next", save)


async def tie_menu(app: Any, number: int) -> None:
    t = app.t

    def build(page: Any) -> None:
        settings = app.panel.tank(number).settings
        page.title(t("group.tie"))
        page.text(t("tie_intro"), "dim")
        for channel in ("level", "water"):
            name = channel + "_offset_mm"
            page.item(
                t("tie_" + channel),
                t.quantity(name, settings[name]),
                lambda c=channel: _tie(app, number, c),
                t(name),
            )

    await app.show(build)
