"""The guided comparison of a live tank with a tape, a thermometer and a hydrometer."""

# What the method stands on comes first, so that the imports do not nest.
from ...calc.accuracy import budget  # noqa: F401
from ...calc.arrays import sources  # noqa: F401
from ...calc.forms.fields import context_of, parse
from ...calc.methods import gauging  # noqa: F401
from ...calc.methods.comparison import HYDROMETER, TAPE, THERMOMETER
from ...firmware.verification.comparisons import Comparison
from .. import screens
from ..prompts import dialogs
from ..prompts.forms import Form
from ..toolkit.bind import bind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts
    from ...firmware.measuring.tank import Tank
    from ..app import App
    from ..toolkit.page import Page


_STEPS = (("tape", TAPE), ("thermometer", THERMOMETER), ("hydrometer", HYDROMETER))


async def _guide(app: "App", number: int) -> None:
    panel, step = app.panel, 0
    await app.permitted(lambda: panel.access.require("metrologist"))
    comparison, stored = Comparison(panel, number), panel.tank(number).texts
    texts: Texts = {name: stored[name] for name in ("base_height_mm",) if name in stored}

    async def submit(texts: "Texts") -> None:
        fields = _STEPS[step][1]
        own = {field.name: texts[field.name] for field in fields if field.name in texts}
        parse(fields, own, context_of(fields, texts, stored))
        if step == len(_STEPS) - 1:
            record = await app.work(comparison.run(texts))
            if await screens.calculations.result_screen(app, record, comparison.save):
                form.close(True)

    while step < len(_STEPS):
        name, fields = _STEPS[step]
        last, prefix = step == len(_STEPS) - 1, f"{step + 1}/{len(_STEPS)}  "
        form = Form(app, bind(_title, app, prefix, name), fields, texts, stored)
        form.intro, form.warn_unsaved = "compare_intro." + name, False
        if await form.run("compare" if last else "next", submit, stay=last):
            step += 1
        elif step:
            step -= 1
        elif "readings_mm" not in texts or await _discards(app):
            return


async def _discards(app: "App") -> bool:
    return await dialogs.confirm(app, app.t("discard_question"), app.t("discard"))


def _title(app: "App", prefix: str, step: str) -> str:
    return prefix + app.t("compare." + step)


def _add_tank(page: "Page", tank: "Tank") -> None:
    app, t = page.app, page.app.t
    last = app.panel.settings.upkeep(tank.number)
    value, note = t("never_compared"), ""
    if tank.upkeep["comparison_due"]:
        value = t("due_by", text=app.date(tank.upkeep["comparison_due"]))
        note = (
            app.when(last["compared"] or 0)
            + " · "
            + t("outcome." + str(last["comparison_verdict"]))
        )
    is_due = app.panel.alarms.is_active(tank.number, "comparison_due")
    guide = bind(_guide, app, tank.number)
    page.item(
        tank.settings["name"], "! " * is_due + value, guide, note, "warn" if is_due else "ink"
    )


async def tank_list(app: "App") -> None:
    def build(page: "Page") -> None:
        page.title(app.t("method.comparison"))
        tanks, alarms = app.panel.tanks(), app.panel.alarms
        page.rebuild_when(lambda: [alarms.is_active(n.number, "comparison_due") for n in tanks])
        for tank in tanks:
            _add_tank(page, tank)
        page.key(app.t("protocols"), lambda: screens.journal.browse(app, "calculations"))

    await app.show(build)
