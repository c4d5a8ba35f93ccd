"""Making a backup, restoring one, and giving up damaged settings."""

from ...calc.refusal import Refusal
from ...firmware.backups import backup, daily
from ...firmware.exports import media
from .. import screens
from ..prompts import dialogs
from ..text import report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..app import App
    from ..toolkit.page import Page


def _losses(app: "App") -> list[str]:
    return [report.problem(app.t, *loss) for loss in app.panel.storage.losses()]


async def _save(app: "App") -> None:
    t, panel, stick = app.t, app.panel, app.panel.board.media()
    if stick:
        await app.work(panel.scrub.round())
    name = await app.work(media.write(stick, "panel.tpb", backup.chunks(panel)))
    losses = _losses(app)
    await dialogs.message(
        app, t("done_in_part" if losses else "done"), t("written", file=name), *losses
    )


async def restore(app: "App") -> None:
    t, panel = app.t, app.panel
    await app.permitted(lambda: panel.access.require("installer", sealed=True))
    opener = await dialogs.choose_file(app, (".tpb",))
    header = await dialogs.read_media(app, backup.Backup(opener).verify())
    notes = report.restore_notes(t, await app.work(backup.plan(panel, header)))
    tanks = sum(key.startswith("tank/") for key in header["sections"])
    question = t("restore_question", text=app.when(header["time"]), count=tanks)
    if not await dialogs.confirm(app, "\n".join([question] + notes), t("restore")):
        return
    try:
        adopted = await app.permitted(lambda: app.watch(backup.restore(panel, opener)))
    except OSError:
        raise Refusal("media_failed")
    await app.work(panel.scrub.round())
    done = t("restored_all" if adopted else "restored_settings")
    await dialogs.message(app, t("done"), done, *(notes + _losses(app)))
    if adopted:
        await screens.replacement.ask_last_ticket(app)


async def backup_screen(app: "App") -> None:
    t, panel = app.t, app.panel

    async def restore_and_go_on() -> None:
        history = panel.history.folder
        await restore(app)
        if panel.history.folder != history:  # it has taken another unit's place
            await screens.replacement.replacement_screen(app)

    async def afresh() -> None:
        if await dialogs.confirm(app, t("afresh_question"), t("reset")):
            await app.permitted(panel.editor.start_afresh)

    def build(page: "Page") -> None:
        page.title(t("backup"))
        page.item(t("make_backup"), "", lambda: _save(app))
        page.item(t("restore"), "", restore_and_go_on)
        page.item(t("replace_panel"), "", lambda: screens.replacement.replacement_screen(app))
        page.item(t("ticket_numbers"), "", lambda: screens.replacement.ask_last_ticket(app))
        failure = panel.daily_backup.failure
        page.item(
            t("daily_backup"),
            ".".join(reversed(panel.daily_backup.newest.split("-"))) or "—",
            note=t.refusal(failure) if failure else t("daily_backup_note", count=daily.KEPT),
            tone="warn" if failure else "ink",
        )
        if panel.settings.damage:
            page.item(t("start_afresh"), "", afresh, tone="alarm")

    await app.show(build)
