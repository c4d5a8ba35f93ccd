"""Typing a calibration table row by row."""

from ...calc.calibration import UL, UM
from ...calc.cast import cast
from ...calc.fixed import fx, to_text
from ...calc.forms.fields import parse
from ...firmware.configuration.drafts import ROW, Draft
from ..prompts import dialogs, keypad
from ..prompts.forms import Form

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable

    from ...calc.calibration import Table
    from ...calc.types import Texts
    from ...firmware.configuration.types import TableRow
    from ..app import App
    from ..toolkit.page import Page


async def type_table(app: "App", key: str, adopt: "Callable[[Table], Awaitable[bool]]") -> None:
    t, panel = app.t, app.panel
    identity = panel.settings.identities.get(key[len("tank/") :], "") * key.startswith("tank/")
    draft = Draft(panel.board.files, key + identity, panel.health.ledger)

    async def go_on(page: "Page") -> None:
        """The level advances by itself; only volumes are typed, until going back."""
        while True:
            level_mm = draft.next_level_mm()
            text = await keypad.ask_number(
                app, ROW[1], title=t("volume_at", level=t.quantity("level_mm", level_mm))
            )
            if text is None:
                page.finish(max(1, len(draft.rows) - 3))
                return
            draft.put(level_mm, fx(text))

    async def change(level_um: int | None) -> None:
        texts = {}
        if level_um is not None:
            texts = {
                "level_mm": to_text(level_um * UM),
                "volume_m3": to_text(draft.rows[level_um] * UL),
            }

        def save(texts: "Texts") -> None:
            row = cast("TableRow", parse(ROW, texts))
            draft.put(row["level_mm"], row["volume_m3"], level_um)

        form = Form(app, lambda: t("table_row"), ROW, texts)
        if level_um is not None:
            form.keys.append(("delete", lambda: form.close("delete")))
        if await form.run("save", save) == "delete" and level_um is not None:
            draft.delete(level_um)

    async def finish(page: "Page") -> None:
        if await adopt(await app.work(draft.table())):
            with app.panel.storing():
                draft.discard()
            page.finish()

    async def start_over() -> None:
        if await dialogs.confirm(app, t("replace_rows", count=len(draft.rows)), t("discard")):
            with app.panel.storing():
                draft.discard()

    def add(page: "Page", levels: list[int], index: int) -> None:
        level_um = levels[index]
        falls = index and draft.rows[level_um] < draft.rows[levels[index - 1]]
        label = f"{index + 1}.  " + t.quantity("level_mm", level_um * UM)
        volume = t.quantity("volume_m3", draft.rows[level_um] * UL)
        page.item(
            label,
            "↓ " + volume if falls else volume,
            lambda: change(level_um),
            tone="alarm" if falls else "ink",
        )

    def build(page: "Page") -> None:
        levels = sorted(draft.rows)
        page.title(t("type_table"))
        if draft.damaged:
            page.text(t("draft_damaged"), "alarm")
        if levels:
            page.item(t("start_over"), "", start_over, tone="dim")
        else:
            page.text(t("type_table_intro"), "dim")
        page.more(len(levels), lambda index: add(page, levels, index))
        page.key(t("insert_row"), lambda: change(None))
        page.key(t("next_rows"), lambda: go_on(page), main=True)
        page.key(t("check_table"), lambda: finish(page))

    first: int | None = 1
    while first:
        first = cast("int | None", await app.show(build, first=first - 1))
