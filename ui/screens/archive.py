"""Moving old records to an archive on the removable media."""

from ...calc.refusal import Refusal
from ...firmware.exports import exporting  # noqa: F401  # first, or the imports would nest too deep

# isort: split
from ...firmware.archives import Archive
from ...firmware.backups import backup
from ...firmware.exports import media
from ..prompts import dialogs
from ..text import archives

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..app import App


_KEPT_DAYS = (7, 31, 92, 366)


async def archive_screen(app: "App") -> None:
    """It ends with a backup, since an older one would bring the archived records back."""
    t, panel = app.t, app.panel
    await app.permitted(lambda: panel.access.require("installer"))
    options = [(days, t("older_than", count=days)) for days in _KEPT_DAYS]
    keep_days = await dialogs.choose(app, t("to_archive"), options, intro=t("archive_intro"))
    if not keep_days:
        return
    stick, archive = panel.board.media(), Archive(panel)
    await app.permitted(lambda: app.work(archive.plan(keep_days)))
    if not stick:
        raise Refusal("no_media")
    question = t("archive_question") + "\n" + archives.listed(t, archive.spans)
    if not await dialogs.confirm(app, question, t("move")):
        return
    name = str(await app.permitted(lambda: app.work(archive.move(stick))))
    told = archives.outcome(t, archive, name)
    try:
        saved = await app.work(media.write(stick, "panel.tpb", backup.chunks(panel)))
        told.append(t("backup") + ": " + saved)
    except Refusal as refusal:
        told.append(t("backup") + ": " + t.refusal(refusal))
    await dialogs.message(app, t("done_in_part" if archive.missing else "done"), *told)
