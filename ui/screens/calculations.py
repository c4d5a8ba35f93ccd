"""Every method of the standards, as a form and a result derived from its declaration."""

from ...calc import methods
from ...firmware import records
from ...firmware.exports import media
from .. import screens
from ..prompts import dialogs
from ..prompts.forms import Form
from ..text import exports, rail_forms, report
from ..toolkit.bind import bind
from . import results

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable

    from ...calc.types import Texts
    from ...firmware.records.types import Calculation
    from ..app import App
    from ..toolkit.page import Page


async def result_screen(
    app: "App",
    record: "Calculation",
    save: "Callable[[Calculation], Awaitable[Calculation]] | None" = None,
) -> bool:
    """Returns whether the record is in the journal."""
    t, method = app.t, methods.find(record["method"])
    result, number = records.from_texts(record["result"]), record.get("n")

    async def store() -> None:
        nonlocal number, record
        record = await save(record) if save else app.panel.calculations.save(record)
        number = record["n"]

    async def export_forms() -> None:
        names = []
        for letter in rail_forms.forms_of(record):
            rows = rail_forms.form(t, letter, record)
            rows.insert(0, [t("form." + letter)])
            chunks = exports.csv(t, rows, app.delimiter())
            job = media.write(app.panel.board.media(), f"form-{letter}.csv", chunks)
            names.append(await app.work(job))
        await dialogs.message(app, t("done"), t("written", file=", ".join(names)))

    async def show_budget() -> None:
        found = await app.work(app.panel.calculations.again(record))
        await screens.budget.budget_screen(app, found["budget"].rows())

    def build(page: "Page") -> None:
        page.title(t("result") + (f" · № {number}" if number else ""))
        if record["method"] == "comparison":
            results.add_comparison(page, result)
            if "due" in record:
                page.item(t("comparison_due"), app.date(record["due"]))
        else:
            results.add_steps(page, method.steps, result, headlines_only=True)
            results.add_remarks(page, result)
        if record.get("calculated_table"):
            page.text(t("unmet.table_not_certified"), "warn")
        results.add_parts(page, "part.point", method.point_steps, result.get("points", []))
        if record["method"] != "comparison":
            heading = "part." + record["method"]
            results.add_parts(page, heading, method.row_steps, result.get("rows", []))
        for text in report.status(t, record["method"], result):
            page.text(text, "dim")
        page.key(
            t("working_steps"),
            lambda: results.working(app, t("working_steps"), method.steps, result),
        )
        if record["method"] in methods.WITH_BUDGET:
            page.key(t("budget"), show_budget)
        if rail_forms.forms_of(record):
            page.key(t("rail_forms"), export_forms)
        if not number:
            page.key(t("to_journal"), lambda: app.permitted(store), main=True)

    await app.show(build)
    return bool(number)


async def calculate(app: "App", name: str) -> None:
    async def run(texts: "Texts") -> None:
        await result_screen(app, await app.work(app.panel.calculations.run(name, texts)))

    texts = app.remembered.setdefault(name, {})
    form = Form(app, lambda: app.t("method." + name), methods.find(name).fields, texts)
    form.warn_unsaved = False
    form.keys.append(("clear", texts.clear))
    await form.run("calculate", run, stay=True)


async def catalogue(app: "App") -> None:
    def build(page: "Page") -> None:
        page.title(app.t("calculations"))
        for name in methods.NAMES:
            page.item(
                app.t("method." + name),
                "",
                bind(calculate, app, name),
                app.t("source." + name),
            )
        page.key(app.t("car_library"), lambda: screens.tables.car_library(app))

    await app.show(build)
