"""Typing a table by the last three digits of each volume."""

from ...calc.calibration import UL, UM
from ...calc.cast import cast
from ...calc.fixed import fx
from ...firmware.configuration.drafts import ENDING_DIGITS, ROW, Stretch
from ..prompts import dialogs, keypad

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...firmware.configuration.drafts import Draft
    from ..app import App
    from ..toolkit.page import Page


class _Ending(keypad.Entry):
    """It is entered by its last digit."""

    page: "Page"

    def type(self, key: str) -> None:
        super().type(key)
        if len(self.text) == ENDING_DIGITS:
            self.page.finish(self.text)


async def _ask_ending(app: "App", stretch: Stretch) -> str | None:
    t = app.t
    entry = _Ending(
        app, "", ENDING_DIGITS, lambda text: "…" + text + "_" * (ENDING_DIGITS - len(text))
    )
    level_um, volume_ul = stretch.last()
    last = t.quantity("level_mm", level_um * UM) + ": " + t.quantity("volume_m3", volume_ul * UL)

    def build(page: "Page") -> None:
        entry.page = page
        page.title(t("volume_at", level=t.quantity("level_mm", stretch.next_level_um() * UM)))
        hint = t("ending_hint") + "\n" + last
        keypad.number_pad(page, entry, hint, "", app.guard(lambda: None))

    return cast("str | None", await app.show(build, dialog=True))


async def _ask_whole(app: "App", level_um: int) -> int | None:
    title = app.t("whole_volume_at", level=app.t.quantity("level_mm", level_um * UM))
    text = await keypad.ask_number(app, ROW[1], title=title)
    return fx(text) // UL if text else None


async def type_stretch(app: "App", draft: "Draft") -> bool:
    """Some rows, which are stored once the last is confirmed in full. False ends the typing."""
    stretch, ending = Stretch(draft), cast("str | None", "")
    while ending is not None and not stretch.is_full():
        ending = await _ask_ending(app, stretch)
        if ending and not stretch.add(ending):
            break
    is_far = ending is not None and not stretch.is_full()  # that row must be typed in full
    if stretch.rows and not stretch.confirm(await _ask_whole(app, stretch.last()[0])):
        await dialogs.message(
            app, app.t("not_done"), app.t("endings_dropped", count=len(stretch.rows))
        )
        return False
    if is_far:
        level_mm = draft.next_level_mm()
        if (volume_ul := await _ask_whole(app, level_mm // UM)) is None:
            return False
        draft.put(level_mm, volume_ul * UL)
    return ending is not None
