"""The ways to get a calibration table, for a tank or a type of rail car."""

from ...calc.cast import cast
from ...calc.fields import Text, parse
from ...calc.refusal import Refusal
from ...firmware.configuration import drafts
from ...firmware.records import media
from ...firmware.sheets import rows
from .. import dialogs, forms, keypad, screens
from ..bind import bind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable, Sequence
    from typing import TypeVar

    from ...calc.fields import Field
    from ...calc.table import Table
    from ...calc.types import Job, Texts
    from ...firmware.sheets.types import Answers
    from ..app import App
    from ..page import Page

    Shape = TypeVar("Shape")


async def _adopt(
    app: "App", key: str, table: "Table", remark: str = "", certified: bool = True
) -> bool:
    accepted = await screens.table_preview.preview(app, table, "apply", remark)
    if accepted:
        await app.permitted(lambda: app.watch(app.panel.setup.set_table(key, table, certified)))
    return accepted


async def _import(app: "App", key: str) -> None:
    from ...firmware.sheets import calibration  # large, and seldom needed

    t, opener = app.t, await dialogs.choose_file(app)
    questions = {field.name: field for field in calibration.QUESTIONS}
    answers: Texts = {}
    while True:
        try:
            table, *units = await dialogs.read_media(
                app, calibration.read(opener, cast("Answers", answers))
            )
            break
        except Refusal as refusal:
            if not refusal.code.startswith("ask_"):
                raise
            await dialogs.message(app, t("question"), t.refusal(refusal))
            name = refusal.code[len("ask_") :]
            for asked in ("level_column", "volume_column") if name == "columns" else (name,):
                answers[asked] = await forms.edit(app, questions[asked], "", {})
                if not answers[asked]:
                    return
    await _adopt(
        app, key, table, t("read_as", text=", ".join(t.choice("unit", unit) for unit in units))
    )


async def _computed(
    app: "App",
    key: str,
    title: str,
    fields: "Sequence[Field]",
    build: "Callable[[Shape], Job[Table]]",
    certified: bool,
) -> None:
    async def make(texts: "Texts") -> None:
        table = await app.work(build(cast("Shape", parse(fields, texts))))
        if not await _adopt(
            app, key, table, "" if certified else app.t("not_certified"), certified
        ):
            raise Refusal("cancelled")

    form = forms.Form(app, lambda: app.t(title), fields, {})
    form.intro = title + "_intro"
    await form.run("next", make)


async def table_menu(app: "App", key: str) -> None:
    """`key` is a tank's or a car type's."""
    t, panel = app.t, app.panel

    async def load() -> "Table":
        return await app.work(panel.blobs.get_table(panel.settings.texts(key)["table"]))

    async def view() -> None:
        await screens.table_preview.preview(
            app,
            await load(),
            remark=t("not_certified") * (panel.settings.texts(key).get("certified") == "no"),
        )

    async def export() -> None:
        name = f"table-{panel.settings.texts(key)['table']}.csv"
        name = await app.work(media.write(panel.board.media(), name, rows.as_csv(await load())))
        await dialogs.message(app, t("done"), t("written", file=name))

    async def installer(action: "Callable[[], Awaitable[None]]") -> None:
        await app.permitted(lambda: panel.access.require("installer", sealed=True))
        await action()

    def build(page: "Page") -> None:
        page.title(t("group.table"))
        checksum = panel.settings.texts(key).get("table")
        page.item(t("current_table"), checksum or "—", view if checksum else None)
        ways: list[tuple[str, Callable[[], Awaitable[None]]]] = [
            ("import_file", lambda: _import(app, key)),
            (
                "type_table",
                lambda: screens.table_typing.type_table(
                    app, key, lambda table: _adopt(app, key, table)
                ),
            ),
            (
                "from_belts",
                lambda: _computed(app, key, "from_belts", drafts.BELTS, drafts.from_belts, True),
            ),
        ]
        if key.startswith("tank/"):
            ways.append(
                (
                    "from_cylinder",
                    lambda: _computed(
                        app, key, "from_cylinder", drafts.CYLINDER, drafts.from_cylinder, False
                    ),
                )
            )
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
