"""Calibration tables: the ways to get one, and the look at it before it takes effect."""

from ...calc.fields import Text, Whole, parse
from ...calc.fixed import div, to_text
from ...calc.hints import Any, Texts
from ...calc.refusal import Refusal
from ...calc.table import Table
from ...firmware import drafts, evidence
from ...firmware.sheets import rows
from ...firmware.storage.blobs import table_checksum
from .. import dialogs, forms, keypad
from ..chart import chart
from ..theme import GAP
from ..widgets import Label
from . import table_typing

_CHART_POINTS = 100


def _increments(table: Table) -> Any:
    """Litres per millimetre. Each point is its stretch's most unusual row, so a typo shows."""
    points, steps = [], len(table) - 1
    count = min(_CHART_POINTS, steps)
    for point in range(count):
        slopes = []
        for index in range(point * steps // count, (point + 1) * steps // count):
            (low_mm, low_m3), (high_mm, high_m3) = table.row(index), table.row(index + 1)
            slopes.append(div(1000 * (high_m3 - low_m3), high_mm - low_mm))
            yield
        middle = sum(slopes) // len(slopes)
        points.append(max(slopes) if max(slopes) - middle >= middle - min(slopes) else min(slopes))
    return points * (2 if count == 1 else 1)


async def _row_list(app: Any, table: Table) -> None:
    t = app.t

    def add(page: Any, index: int) -> None:
        level_mm, volume_m3 = table.row(index)
        step = "   +" + t.number("volume_m3", volume_m3 - table.row(index - 1)[1]) if index else ""
        page.item(t.quantity("level_mm", level_mm), t.quantity("volume_m3", volume_m3) + step)

    def build(page: Any) -> None:
        page.title(t("table_rows"))
        page.more(len(table), lambda index: add(page, index))
        page.key(t("go_to_row"), lambda: go_to(page))

    async def go_to(page: Any) -> None:
        text = await keypad.ask_number(app, Whole("row_number", "1", str(len(table))))
        if text:
            page.finish(int(text))

    first: int | None = 1
    while first:
        first = await app.show(build, first=first - 1)


async def preview(app: Any, table: Table, verb: str = "", remark: str = "") -> bool:
    """The curve, the increments, the range, the checksum and any warnings. True if accepted."""
    t = app.t
    checksum, warnings = (
        await app.work(table_checksum(table)),
        await app.work(rows.suspicious_levels(table)),
    )
    increments, span = await app.work(_increments(table)), table.top_mm - table.bottom_mm
    curve = [
        table.volume_m3(table.bottom_mm + span * n // _CHART_POINTS)
        for n in range(_CHART_POINTS + 1)
    ]

    def build(page: Any) -> None:
        page.title(t("group.table"))
        ends = t.quantity("level_mm", table.bottom_mm), t.quantity("level_mm", table.top_mm)
        width, height = (page.width - GAP) // 2, page.height - 108
        chart(
            page.body,
            (GAP, GAP, width, height),
            t("curve"),
            curve,
            lambda v: t.number("volume_m3", v),
            ends,
        )
        area = (2 * GAP + width, GAP, width, height)
        chart(page.body, area, t("increments"), increments, lambda v: t.digits(to_text(v, 2)), ends)
        volumes = t.number("volume_m3", curve[0]) + " … " + t.quantity("volume_m3", curve[-1])
        facts = f"{t('rows_count', count=len(table))} · {volumes}\n{t('checksum')} {checksum}"
        Label(
            page.body,
            2 * GAP,
            height + 12,
            page.width - 2 * GAP,
            facts + " · " * bool(remark) + remark,
            "small",
        )
        if warnings:
            levels = "; ".join(t.digits(to_text(level)) for level in warnings[:8]) + " …" * (
                len(warnings) > 8
            )
            Label(
                page.body,
                2 * GAP,
                height + 56,
                page.width - 2 * GAP,
                t("suspicious", level=levels),
                tone="warn",
            )
        page.key(t("table_rows"), lambda: _row_list(app, table))
        if verb:
            page.key(t(verb), lambda: page.finish(True), main=True)

    return bool(await app.show(build))


async def _adopt(
    app: Any, key: str, table: Table, remark: str = "", certified: bool = True
) -> bool:
    accepted = await preview(app, table, "apply", remark)
    if accepted:
        await app.permitted(lambda: app.panel.actions.set_table(key, table, certified))
    return accepted


async def _import(app: Any, key: str) -> None:
    from ...firmware.sheets import calibration  # large, and seldom needed

    t, opener = app.t, await dialogs.choose_file(app)
    questions = {field.name: field for field in calibration.QUESTIONS}
    answers: Texts = {}
    while True:
        try:
            table, *units = await dialogs.read_media(app, calibration.read(opener, answers))
            break
        except Refusal as refusal:
            if not refusal.code.startswith("ask_"):
                raise
            await dialogs.message(app, t("question"), t.refusal(refusal))
            name = refusal.code[len("ask_") :]
            for asked in ("level_column", "volume_column") if name == "columns" else (name,):
                answers[asked] = await forms.edit(app, questions[asked], "", {})
                if not answers[asked]:
                    return
    await _adopt(
        app, key, table, t("read_as", text=", ".join(t.choice("unit", unit) for unit in units))
    )


async def _computed(
    app: Any, key: str, title: str, fields: Any, build: Any, certified: bool
) -> None:
    async def make(texts: Texts) -> None:
        table = await app.work(build(parse(fields, texts)))
        if not await _adopt(
            app, key, table, "" if certified else app.t("not_certified"), certified
        ):
            raise Refusal("cancelled")

    form = forms.Form(app, lambda: app.t(title), fields, {})
    form.intro = title + "_intro"
    await form.run("next", make)


async def table_menu(app: Any, key: str) -> None:
    """`key` is a tank's or a car type's."""
    t, panel = app.t, app.panel

    async def load() -> Table:
        return await app.work(panel.blobs.get_table(panel.settings.texts(key)["table"]))

    async def view() -> None:
        await preview(
            app,
            await load(),
            remark=t("not_certified") * (panel.settings.texts(key).get("certified") == "no"),
        )

    async def export() -> None:
        name = f"table-{panel.settings.texts(key)['table']}.csv"
        name = await app.work(evidence.write(panel.board.media(), name, rows.as_csv(await load())))
        await dialogs.message(app, t("done"), t("written", file=name))

    async def installer(action: Any) -> None:
        await app.permitted(lambda: panel.access.require("installer", sealed=True))
        await action()

    def build(page: Any) -> None:
        page.title(t("group.table"))
        checksum = panel.settings.texts(key).get("table")
        page.item(t("current_table"), checksum or "—", view if checksum else None)
        ways = [
            ("import_file", lambda: _import(app, key)),
            (
                "type_table",
                lambda: table_typing.type_table(app, key, lambda table: _adopt(app, key, table)),
            ),
            (
                "from_belts",
                lambda: _computed(app, key, "from_belts", drafts.BELTS, drafts.from_belts, True),
            ),
        ]
        if key.startswith("tank/"):
            ways.append(
                (
                    "from_cylinder",
                    lambda: _computed(
                        app, key, "from_cylinder", drafts.CYLINDER, drafts.from_cylinder, False
                    ),
                )
            )
        for phrase, action in ways:
            page.item(t(phrase), "", lambda action=action: installer(action))
        if checksum:
            page.key(t("export"), export)
            if key.startswith("car/"):
                page.key(t("delete"), lambda: remove(page))

    async def remove(page: Any) -> None:
        if await dialogs.confirm(app, t("remove_question", text=key[4:]), t("delete")):
            await app.permitted(lambda: panel.actions.change({key: None}))
            page.finish()

    await app.show(build)


async def car_library(app: Any) -> None:
    async def add() -> None:
        name = await keypad.ask_text(app, Text("car_type", 16))
        if name:
            await table_menu(app, "car/" + name)

    def build(page: Any) -> None:
        page.title(app.t("car_library"))
        for name in app.panel.settings.names("car"):
            page.item(name, "", lambda name=name: table_menu(app, "car/" + name))
        page.key(app.t("add"), add, main=True)

    await app.show(build)
