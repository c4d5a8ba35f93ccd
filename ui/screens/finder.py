"""Find my gauge: the installer gives the level by a tape, and picks among the gauges that agree."""

import asyncio

from ...calc.fixed import fx
from ...calc.refusal import Refusal
from ...firmware.measuring import finder
from ..prompts import dialogs, keypad
from ..toolkit.bind import bind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts
    from ...firmware.measuring.types import Line
    from ..app import App
    from ..text.words import Words
    from ..toolkit.page import Page


def _line_text(line: "Line") -> str:
    return f"{line[0]} {line[3]}{line[1][0].upper()}{line[2]}"


def _how(t: "Words", match: finder.Match) -> str:
    if match.profile:
        return match.profile
    point = match.texts["gauge_points"][0]
    parts = [t("register") + " " + point["register"]]
    if "scale" in point:
        parts += [point["data_type"], point["word_order"], "×" + t.decimal(point["scale"])]
    return " · ".join(parts)


async def find_gauge(app: "App", texts: "Texts") -> None:
    """What is picked goes into a tank's unsaved `texts`."""
    t, panel = app.t, app.panel
    await app.permitted(lambda: panel.access.require("installer"))
    tape = await keypad.ask_number(app, finder.TAPE, title=t("find_gauge"))
    if not tape:
        return
    search = finder.Finder(panel, texts.get("connection"), fx(tape))

    async def run() -> None:
        try:
            await search.run()
        except Refusal:
            pass  # logged out meanwhile; the count shows how far it got

    def build(page: "Page") -> None:
        page.title(t("find_gauge"))
        page.rebuild_when(lambda: (len(search.matches), len(search.answering), task.done()))
        page.item(t("places_tried"), lambda: f"{search.tried} / {search.total}")
        for match in search.matches:
            place = f"{t('address')} {match.address}"
            place += " · " + _line_text(match.line) if match.line else ""
            level = t.quantity("level_mm", match.level_mm)
            page.item(place, level, bind(page.finish, match), _how(t, match))
        if not search.matches:
            heard = [
                f"{at} ({_line_text(line)})" if line else str(at) for line, at in search.answering
            ]
            page.text(t("devices_found", text=", ".join(heard[:12]) or "—"))
        page.text(
            t("nothing_agrees" if task.done() and not search.matches else "finder_hint"), "dim"
        )

    task = asyncio.create_task(run())
    try:
        match = await app.show(build)
    finally:
        task.cancel()
    if isinstance(match, finder.Match):
        question = t("change_line", text=_line_text(match.line)) if match.line else ""
        if not question or await dialogs.confirm(app, question, t("apply")):
            await app.permitted(lambda: finder.adopt(panel, match, texts))
