"""Small screens that can be awaited for an answer. Going back answers None."""

from ...calc.cast import cast
from ...calc.refusal import Refusal
from .. import screens
from ..toolkit.bind import bind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import BinaryIO, TypeVar

    from ...calc.forms.fields import Field
    from ...calc.types import Job
    from ...firmware.types import Opener
    from ..app import App
    from ..toolkit.page import Page

    T = TypeVar("T")


SHEETS = (".csv", ".txt", ".tsv", ".prn", ".dat")


async def message(app: "App", title: str, *paragraphs: str) -> None:
    def build(page: "Page") -> None:
        page.title(title)
        for paragraph in paragraphs:
            page.text(paragraph)
        page.key(app.t("ok"), page.finish, main=True)

    await app.show(build, dialog=True)


async def confirm(app: "App", question: str, yes: str) -> bool:
    def build(page: "Page") -> None:
        page.title(app.t("confirm"))
        page.text(question)
        page.key(app.t("cancel"), page.finish)
        page.key(yes, lambda: page.finish(True), main=True)

    return bool(await app.show(build, dialog=True))


async def choose(
    app: "App",
    title: str,
    options: "Sequence[tuple[T, str] | tuple[T, str, str]]",
    current: object = None,
    intro: str = "",
    about: "Sequence[Field]" = (),
) -> "T | None":
    """Each option is a value, its label, and perhaps a note. The "?" key explains `about`."""

    def build(page: "Page") -> None:
        page.title(title)
        screens.help_key.offer(page, about)
        if intro:
            page.text(intro)
        for option in options:
            mark = "✓" if option[0] == current else ""
            page.item(option[1], mark, bind(page.finish, option[0]), "".join(option[2:]))

    return cast("T | None", await app.show(build, dialog=True))


async def choose_file(app: "App", endings: "Sequence[str]" = SHEETS) -> "Opener":
    """A file on the removable media, as a function that opens it."""
    open_file, path = await choose_path(app, endings)
    return bind(open_file, path)


async def choose_path(
    app: "App", endings: "Sequence[str]" = SHEETS
) -> "tuple[Callable[[str], BinaryIO], str]":
    """What opens a file of the removable media by its path, and the path of the one chosen."""
    media, folder = app.panel.board.media(), ""
    if media is None:
        raise Refusal("no_media")
    while True:
        try:
            names = [folder + name for name in media.names(folder.rstrip("/")) if name[0] != "."]
            options = [
                (name + "/", name[len(folder) :] + " /") for name in names if media.is_folder(name)
            ]
        except (OSError, UnicodeError):
            raise Refusal("media_failed")
        options += [
            (n, n[len(folder) :]) for n in names if any(n.lower().endswith(e) for e in endings)
        ]
        intro = "" if options else app.t("no_files", known=" ".join(endings))
        chosen = await choose(app, app.t("choose_file"), options, intro=intro)
        if chosen is None and not folder:
            raise Refusal("cancelled")
        if chosen is None:
            folder = "".join(part + "/" for part in folder.split("/")[:-2])
        elif chosen.endswith("/"):
            folder = chosen
        else:
            return media.open, chosen


async def read_media(app: "App", job: "Job[T]") -> "T":
    """Run a job that reads a file which can be pulled out at any moment."""
    try:
        return await app.work(job)
    except (OSError, UnicodeError):
        raise Refusal("media_failed")
