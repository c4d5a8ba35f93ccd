"""Typing a calibration table row by row."""

from ...calc.calibration import UL, UM
from ...calc.cast import cast
from ...calc.fixed import fx, to_text
from ...calc.forms.fields import parse
from ...firmware import jobs
from ...firmware.configuration.drafts import ROW, Draft
from ..prompts import dialogs, keypad
from ..prompts.forms import Form
from .table_endings import type_stretch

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
    suspects: list[int] = []  # levels, in µm

    async def whole_row() -> bool:
        level_mm = draft.next_level_mm()
        title = t("volume_at", level=t.quantity("level_mm", level_mm))
        text = await keypad.ask_number(app, ROW[1], title=title)
        if text is not None:
            draft.put(level_mm, fx(text))
        return text is not None

    async def go_on(page: "Page", type_some: "Callable[[], Awaitable[bool]]") -> None:
        """The level advances by itself. Going back ends it, and so does a likely typo."""
        goes_on, new = True, cast("list[int]", [])
        while goes_on and not new:
            goes_on = await type_some()
            new = [um for um in jobs.finish(draft.suspects(True)) if um not in suspects]
        if new:
            level = t.digits(to_text(new[0] * UM))
            await dialogs.message(app, t("warning"), t("suspicious", level=level).lstrip("! "))
        page.finish(max(1, sorted(draft.rows).index(new[0]) if new else len(draft.rows) - 3))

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
        suspects[:] = await app.work(draft.suspects())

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
        mark, tone = (
            ("↓ ", "alarm") if falls else ("! ", "warn") if level_um in suspects else ("", "ink")
        )
        page.item(label, mark + volume, lambda: change(level_um), tone=tone)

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
        if len(levels) > 1:
            page.key(t("by_endings"), lambda: go_on(page, lambda: type_stretch(app, draft)))
        page.key(t("next_rows"), lambda: go_on(page, whole_row), main=True)
        page.key(t("check_table"), lambda: finish(page))

    first: int | None = 1
    while first:
        suspects[:] = await app.work(draft.suspects())
        first = cast("int | None", await app.show(build, first=first - 1))
