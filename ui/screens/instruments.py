"""The register of instruments: the whole depot's list, and one tank's part of it."""

from ...firmware.configuration import instruments
from ...firmware.configuration.schema import INSTRUMENTS
from ...firmware.exports import media
from ..prompts import dialogs
from ..prompts.forms import Form
from ..text import exports
from ..text import instruments as words
from ..toolkit.bind import bind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts
    from ..app import App
    from ..toolkit.page import Page


async def edit(app: "App", number: int) -> None:
    panel, tank = app.panel, app.panel.tank(number)
    texts: Texts = {"instruments": tank.texts.get("instruments", [])}
    form = Form(
        app, lambda: tank.settings["name"] + ": " + app.t("instruments"), (INSTRUMENTS,), texts
    )
    form.intro = "instruments_intro"
    await form.run(
        "save", lambda texts: instruments.save(panel.editor, number, texts.get("instruments", []))
    )


async def register_screen(app: "App") -> None:
    t, panel = app.t, app.panel

    async def add() -> None:
        options = [(tank.number, tank.settings["name"]) for tank in panel.tanks()]
        if number := await dialogs.choose(app, t("instruments"), options):
            await edit(app, number)

    async def export() -> None:
        tanks, now = [tank.settings for tank in panel.tanks()], panel.local_time(panel.clock.now())
        chunks = exports.csv(t, words.table(t, tanks, now), app.delimiter())
        name = await app.work(media.write(panel.board.media(), "instruments.csv", chunks))
        await dialogs.message(app, t("done"), t("written", file=name))

    def build(page: "Page") -> None:
        numbers = {tank.settings["name"]: tank.number for tank in panel.tanks()}
        rows = words.listed([tank.settings for tank in panel.tanks()])
        now = panel.local_time(panel.clock.now())

        def add_row(index: int) -> None:
            name, row = rows[index]
            standing = instruments.standing(row, now)
            page.item(
                name + " · " + words.cells(t, row)[0],
                "! " * (standing != "valid") + t("certified." + standing),
                bind(edit, app, numbers[name]),
                words.note(t, row),
                "ink" if standing == "valid" else "warn",
            )

        page.title(t("instruments"))
        page.more(len(rows), add_row)
        if rows:
            page.key(t("export"), export)
        else:
            page.text(t("instruments_intro"), "dim")
        page.key(t("add"), add, main=True)

    await app.show(build)
