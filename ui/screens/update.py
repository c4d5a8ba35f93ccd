"""Updating the firmware from a card or a stick, and the key that an update must be signed with."""

from ...calc.refusal import Refusal
from ...firmware import VERSION
from ...firmware.updates import installing, update_file
from ..prompts import dialogs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..app import App
    from ..toolkit.page import Page


def _in_groups(checksum: str) -> str:
    return " ".join([checksum[at : at + 8] for at in range(0, len(checksum), 8)])


async def _load_key(app: "App") -> None:
    t, panel = app.t, app.panel
    await app.permitted(lambda: panel.access.require("installer", sealed=True))
    opener = await dialogs.choose_file(app, (".pub",))
    try:
        fingerprint = installing.fingerprint_of(opener)
    except OSError:
        raise Refusal("media_failed")
    if await dialogs.confirm(
        app, t("update_key_question", text=_in_groups(fingerprint)), t("save")
    ):
        await app.permitted(lambda: installing.set_key(panel, fingerprint))


async def _install(app: "App") -> None:
    t, panel = app.t, app.panel
    await app.permitted(lambda: panel.access.require("installer"))
    opener = await dialogs.choose_file(app, (update_file.ENDING,))
    update = await dialogs.read_media(app, installing.examine(panel, opener))
    question, effect = (
        t("update_question", text=update.release["version"], known=VERSION),
        t("update_keeps_calc"),
    )
    if installing.changes_calc(panel, update):
        effect = t("update_changes_calc", text=_in_groups(update.release["calc_sha256"]))
    if not await dialogs.confirm(app, question + "\n" + effect, t("install")):
        return
    await app.permitted(lambda: dialogs.read_media(app, installing.install(panel, opener)))
    app.show_progress(lambda page: page.title(t("restarting")))
    await panel.stop()
    app.redraw()
    panel.board.restart()


async def update_screen(app: "App") -> None:
    t, panel, slots = app.t, app.panel, app.panel.board.slots

    def build(page: "Page") -> None:
        page.title(t("update"))
        page.item(t("firmware_version"), VERSION)
        if not slots:
            page.text(t.refusal(Refusal("no_slots")))
            return
        if failed := slots.failed_release():
            page.item(t("update_did_not_start", text=failed["version"]), tone="warn")
        note = _in_groups(installing.key_fingerprint(panel)) or t("no_update_key")
        page.item(t("update_key"), "", lambda: _load_key(app), note)
        page.item(t("install_update"), "", lambda: _install(app))

    await app.show(build)
