"""The menu, the panel's own settings, and backup."""

from ...calc.hints import Any
from ...calc.refusal import Refusal
from ...firmware import backup, evidence, schema
from .. import dialogs
from ..forms import Form
from ..theme import GAP
from ..widgets import button
from . import first_start, gauges, login, metrology, tank_settings
from .tank import tank_screen


async def backup_screen(app: Any) -> None:
    t, panel = app.t, app.panel

    async def save() -> None:
        name = await app.work(
            evidence.write(panel.board.media(), "panel.tpb", backup.chunks(panel))
        )
        await dialogs.message(app, t("done"), t("written", file=name))

    async def restore() -> None:
        await app.permitted(lambda: panel.access.require("installer", sealed=True))
        opener = await dialogs.choose_file(app, (".tpb",))
        header = await dialogs.read_media(app, backup.Backup(opener).verify())
        tanks = sum(key.startswith("tank/") for key in header["sections"])
        if await dialogs.confirm(
            app, t("restore_question", text=app.when(header["time"]), count=tanks), t("restore")
        ):
            app.busy()
            try:
                adopted = await app.permitted(lambda: backup.restore(panel, opener))
            except OSError:
                raise Refusal("media_failed")
            await dialogs.message(
                app, t("done"), t("restored_all" if adopted else "restored_settings")
            )

    async def afresh() -> None:
        if await dialogs.confirm(app, t("afresh_question"), t("reset")):
            await app.permitted(panel.actions.start_afresh)

    def build(page: Any) -> None:
        page.title(t("backup"))
        page.item(t("make_backup"), "", save)
        page.item(t("restore"), "", restore)
        if panel.settings.damage:
            page.item(t("start_afresh"), "", afresh, tone="alarm")

    await app.show(build)


def _panel_form(app: Any, group: schema.Group) -> Any:
    form = Form(
        app, lambda: app.t("group." + group.name), group.fields, app.panel.settings.texts("panel")
    )
    form.intro = "relays_intro" if group.name == "relays" else ""
    return form.run("save", lambda texts: app.panel.actions.change({"panel": texts}))


async def main_menu(app: Any) -> None:
    def build(page: Any) -> None:
        page.title(app.t("menu"))
        other = "night" if app.display["theme"] == "day" else "day"
        entries: list[tuple[str, Any]] = [
            ("tanks", lambda: tank_settings.tank_list(app)),
            ("profiles", lambda: gauges.profile_list(app)),
            ("diagnostics", lambda: gauges.diagnostics_screen(app)),
        ]
        entries += [("group." + g.name, lambda g=g: _panel_form(app, g)) for g in schema.PANEL]
        entries += [
            ("clock", lambda: first_start.set_clock(app)),
            ("backup", lambda: backup_screen(app)),
            ("identity", lambda: metrology.identity_screen(app)),
            ("verification", lambda: metrology.verification_screen(app)),
            ("test_mode", lambda: metrology.test_mode(app, tank_screen)),
            ("access", lambda: login.access_screen(app)),
            ("theme." + other, lambda: app.prefer(theme=other)),
        ]
        pitch_x, pitch_y = (page.width + GAP) // 3, (app.height - 64 - GAP) // 5
        for index, (key, action) in enumerate(entries):
            area = (
                GAP + index % 3 * pitch_x,
                GAP + index // 3 * pitch_y,
                pitch_x - GAP,
                pitch_y - GAP,
            )
            button(page.body, area, app.t(key), page.queued(action))

    await app.show(build)
