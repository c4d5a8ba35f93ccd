"""Every method of the standards, as a form and a result derived from its declaration."""

from ...calc import methods
from ...calc.hints import Any, Texts
from ...firmware import evidence, records
from .. import dialogs, exports, rail_forms
from ..forms import Form
from . import results, tables


async def result_screen(app: Any, record: Texts) -> None:
    t, method = app.t, methods.find(record["method"])
    result, state = records.from_texts(record["result"]), {"saved": record.get("n")}

    async def save() -> None:
        state["saved"] = (await app.permitted(lambda: app.panel.actions.save_calculation(record)))[
            "n"
        ]

    async def export_forms() -> None:
        names = []
        for letter in rail_forms.forms_of(record):
            rows = [[t("form." + letter)]] + rail_forms.form(t, letter, record)
            job = evidence.write(
                app.panel.board.media(), f"form-{letter}.csv", exports.csv(t, rows)
            )
            names.append(await app.work(job))
        await dialogs.message(app, t("done"), t("written", file=", ".join(names)))

    def build(page: Any) -> None:
        page.title(t("result") + (f" · № {state['saved']}" if state["saved"] else ""))
        results.add_steps(page, method.steps, result, headlines_only=True)
        results.add_remarks(page, result)
        results.add_parts(page, "part.point", method.point_steps, result.get("points", []))
        results.add_parts(
            page, "part." + record["method"], method.row_steps, result.get("rows", [])
        )
        page.key(
            t("working_steps"),
            lambda: results.working(app, t("working_steps"), method.steps, result),
        )
        if rail_forms.forms_of(record):
            page.key(t("rail_forms"), export_forms)
        if not state["saved"]:
            page.key(t("to_journal"), save, main=True)

    await app.show(build)


async def _calculate(app: Any, name: str) -> None:
    async def run(texts: Texts) -> None:
        await result_screen(app, await app.work(app.panel.actions.calculate(name, texts)))

    texts = app.remembered.setdefault(name, {})
    form = Form(app, lambda: app.t("method." + name), methods.find(name).fields, texts)
    form.warn_unsaved = False
    form.keys.append(("clear", texts.clear))
    await form.run("calculate", run, stay=True)


async def catalogue(app: Any) -> None:
    def build(page: Any) -> None:
        page.title(app.t("calculations"))
        for name in methods.NAMES:
            page.item(
                app.t("method." + name),
                "",
                lambda name=name: _calculate(app, name),
                app.t("source." + name),
            )
        page.key(app.t("car_library"), lambda: tables.car_library(app))

    await app.show(build)
