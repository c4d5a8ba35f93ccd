"""The ways to get a calibration table, for a tank or a type of rail car."""

from ...calc.cast import cast
from ...calc.forms.fields import Text, parse
from ...calc.refusal import Refusal
from ...firmware.configuration import drafts
from ...firmware.exports import media
from ...firmware.sheets import rows, sense
from ...firmware.sheets.text import lower
from .. import screens
from ..prompts import dialogs, forms, keypad
from ..text import reading
from ..toolkit.bind import bind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable, Sequence
    from typing import TypeVar

    from ...calc.calibration import Table
    from ...calc.forms.fields import Field
    from ...calc.types import Job, Texts
    from ...firmware.sheets.calibration import Reading
    from ...firmware.sheets.types import Answers, Doubt, Expected
    from ...firmware.types import Opener
    from ..app import App
    from ..toolkit.page import Page

    Shape = TypeVar("Shape")


async def _doubts(app: "App", key: str, table: "Table") -> "list[Doubt]":
    """A car's type has no settings, and a table that cannot be read is nothing to compare with."""
    kind, _, name = key.partition("/")
    if kind == "tank":
        tank = app.panel.tank(int(name))
        last = tank.table if tank.settings["certified"] == "yes" else None
        return sense.doubts(table, cast("Expected", tank.settings), last)
    checksum, last = app.panel.settings.texts(key).get("table"), None
    if checksum and await app.work(app.panel.blobs.has_table(checksum)):
        last = await app.work(app.panel.blobs.get_table(checksum))
    return sense.doubts(table, {"shape": "horizontal"}, last)


async def _adopt(
    app: "App",
    key: str,
    table: "Table",
    remark: str = "",
    certified: str = "yes",
    source: "Reading | None" = None,
    title: str = "",
) -> bool:
    t = app.t
    remark = remark if certified == "yes" else t("not_certified")
    odd = [reading.doubt(t, table, found) for found in await _doubts(app, key, table)]
    while await screens.table_preview.preview(app, table, "apply", remark, source, odd, title):
        question = "\n".join([reading.size(t, table), ""] + odd)
        if not odd or await dialogs.confirm(app, question, t("apply_anyway")):
            await app.permitted(lambda: app.watch(app.panel.setup.set_table(key, table, certified)))
            return True
    return False


async def _answer(app: "App", refusal: Refusal, questions: "Sequence[Field]") -> "Texts":
    """One of the candidates, if it has any; or else what is typed or picked for its fields."""
    t, name = app.t, refusal.code[len("ask_") :]
    names = ("level_column", "volume_column") if name == "columns" else (name, name + "_mm")
    options: list[tuple[Texts, str, str]] = []
    for found in getattr(refusal, "candidates", ()):
        title, rows_text = reading.candidate(t, found)
        options.append((found["answers"], title, rows_text))
    if options:
        options += [({}, t("other_columns"), "")] * (name == "columns")
        answers = await dialogs.choose(app, t("question"), options, intro=t.refusal(refusal))
    else:
        await dialogs.message(app, t("question"), t.refusal(refusal))
        answers = {}
    if answers is None:
        raise Refusal("cancelled")
    for field in [] if answers else [field for field in questions if field.name in names]:
        answers[field.name] = await forms.edit(app, field, "", {})
        if not answers[field.name]:
            raise Refusal("cancelled")
    return answers


async def _import(app: "App", key: str, opener: "Opener | None" = None, name: str = "") -> bool:
    from ...firmware.sheets import calibration  # large, and seldom needed

    t, opener = app.t, opener or await dialogs.choose_file(app)
    answers: Texts = {}
    while True:
        try:
            job = calibration.examine(opener, cast("Answers", answers))
            source = await dialogs.read_media(app, job)
            break
        except Refusal as refusal:
            if not refusal.code.startswith("ask_"):
                raise
            answers.update(await _answer(app, refusal, calibration.QUESTIONS))
    units = [t.choice("unit", unit) for unit in (source.plan.level_unit, source.plan.volume_unit)]
    remark = t("read_as", text=", ".join(units))
    return await _adopt(app, key, source.table, remark, source.certified, source, name)


async def import_by_names(app: "App") -> None:
    """Each tank that has no table is offered the file on the stick that bears its name."""
    t, panel, stick = app.t, app.panel, app.panel.board.media()
    await app.permitted(lambda: panel.access.require("installer", sealed=True))
    if stick is None:
        raise Refusal("no_media")
    try:
        files = [
            name for name in stick.names() if "." + lower(name).rpartition(".")[2] in dialogs.SHEETS
        ]
    except (OSError, UnicodeError):
        raise Refusal("media_failed")
    lacking = []
    for tank in [tank for tank in panel.tanks() if not tank.settings["table"]]:
        name = tank.settings["name"]
        own = [file for file in files if lower(file.rpartition(".")[0]) == lower(name)]
        try:
            if len(own) == 1 and await _import(
                app, f"tank/{tank.number}", bind(stick.open, own[0]), name
            ):
                continue
        except Refusal as refusal:
            if refusal.code == "cancelled":
                raise
            await dialogs.message(app, name, t.refusal(refusal))
        lacking.append(name)
    said = t("tables_lacking", text=", ".join(lacking)) if lacking else t("tables_all_there")
    await dialogs.message(app, t("tables_by_name"), said)


async def _computed(
    app: "App",
    key: str,
    title: str,
    fields: "Sequence[Field]",
    build: "Callable[[Shape], Job[Table]]",
    certified: str,
    texts: "Texts | None" = None,
) -> None:
    async def make(given: "Texts") -> None:
        table = await app.work(build(cast("Shape", parse(fields, given))))
        if not await _adopt(app, key, table, "", certified):
            raise Refusal("cancelled")

    form = forms.Form(app, lambda: app.t(title), fields, texts or {})
    form.intro = title + "_intro"
    await form.run("next", make)


async def _from_dimensions(app: "App", key: str) -> None:
    from ...firmware.geometry import tables

    shape = {"shape": app.panel.settings.texts(key)["shape"]}
    await _computed(app, key, "from_cylinder", tables.FIELDS, tables.from_dimensions, "no", shape)


async def table_menu(app: "App", key: str) -> None:
    """`key` is a tank's or a car type's."""
    t, panel = app.t, app.panel

    async def load() -> "Table":
        return await app.work(panel.blobs.get_table(panel.settings.texts(key)["table"]))

    def certified() -> str:
        return str(panel.settings.texts(key).get("certified", "yes"))

    async def view() -> None:
        remark = t("not_certified") * (certified() != "yes")
        await screens.table_preview.preview(app, await load(), remark=remark)

    async def export() -> None:
        name = f"table-{panel.settings.texts(key)['table']}.csv"
        chunks = rows.as_csv(await load(), certified())
        name = await app.work(media.write(panel.board.media(), name, chunks))
        await dialogs.message(app, t("done"), t("written", file=name))

    async def installer(action: "Callable[[], Awaitable[object]]") -> None:
        await app.permitted(lambda: panel.access.require("installer", sealed=True))
        await action()

    def build(page: "Page") -> None:
        page.title(t("group.table"))
        checksum = panel.settings.texts(key).get("table")
        page.item(t("current_table"), checksum or "—", view if checksum else None)
        ways: list[tuple[str, Callable[[], Awaitable[object]]]] = [
            ("import_file", lambda: _import(app, key)),
            (
                "type_table",
                lambda: screens.table_typing.type_table(
                    app, key, lambda table: _adopt(app, key, table)
                ),
            ),
            (
                "from_belts",
                lambda: _computed(app, key, "from_belts", drafts.BELTS, drafts.from_belts, "yes"),
            ),
        ]
        if key.startswith("tank/"):
            ways.append(("from_cylinder", lambda: _from_dimensions(app, key)))
        for phrase, action in ways:
            page.item(t(phrase), "", bind(installer, action))
        if checksum:
            page.key(t("export"), export)
            if key.startswith("car/"):
                page.key(t("delete"), lambda: remove(page))

    async def remove(page: "Page") -> None:
        if await dialogs.confirm(app, t("remove_question", text=key[4:]), t("delete")):
            await app.permitted(lambda: panel.editor.change({key: None}))
            page.finish()

    await app.show(build)


async def car_library(app: "App") -> None:
    async def add() -> None:
        name = await keypad.ask_text(app, Text("car_type", 16))
        if name:
            await table_menu(app, "car/" + name)

    def build(page: "Page") -> None:
        page.title(app.t("car_library"))
        for name in app.panel.settings.names("car"):
            page.item(name, "", bind(table_menu, app, "car/" + name))
        page.key(app.t("add"), add, main=True)

    await app.show(build)
