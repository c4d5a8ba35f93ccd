"""A look at a calibration table before it takes effect."""

from ...calc.cast import cast
from ...calc.fixed import Fixed, div, to_text
from ...calc.forms.fields import Whole
from ...firmware.sheets import rows
from ...firmware.storage.blobs import table_checksum
from ..graphics.chart import chart
from ..prompts import keypad
from ..text import reading
from ..toolkit.theme import GAP
from ..toolkit.widgets import Label

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...calc.calibration import Table
    from ...calc.types import Job
    from ...firmware.sheets.calibration import Reading
    from ..app import App
    from ..toolkit.page import Page


_CHART_POINTS = 100


def _increments(table: "Table") -> "Job[list[Fixed]]":
    """Litres per millimetre. Each point is its stretch's most unusual row, so a typo shows."""
    points, steps = [], len(table) - 1
    count = min(_CHART_POINTS, steps)
    for point in range(count):
        slopes = []
        for index in range(point * steps // count, (point + 1) * steps // count):
            (low_mm, low_m3), (high_mm, high_m3) = table.row(index), table.row(index + 1)
            slopes.append(div(1000 * (high_m3 - low_m3), high_mm - low_mm))
            yield None
        middle = sum(slopes) // len(slopes)
        points.append(max(slopes) if max(slopes) - middle >= middle - min(slopes) else min(slopes))
    return points * (2 if count == 1 else 1)


async def _row_list(app: "App", table: "Table") -> None:
    t = app.t

    def add(page: "Page", index: int) -> None:
        level_mm, volume_m3 = table.row(index)
        step = "   +" + t.number("volume_m3", volume_m3 - table.row(index - 1)[1]) if index else ""
        page.item(t.quantity("level_mm", level_mm), t.quantity("volume_m3", volume_m3) + step)

    def build(page: "Page") -> None:
        page.title(t("table_rows"))
        page.more(len(table), lambda index: add(page, index))
        page.key(t("go_to_row"), lambda: go_to(page))

    async def go_to(page: "Page") -> None:
        text = await keypad.ask_number(app, Whole("row_number", "1", str(len(table))))
        if text:
            page.finish(int(text))

    first: int | None = 1
    while first:
        first = cast("int | None", await app.show(build, first=first - 1))


async def _how_it_was_read(app: "App", source: "Reading") -> None:
    t = app.t

    def build(page: "Page") -> None:
        page.title(t("how_read"))
        for label, text in reading.facts(t, source):
            page.item(label, text)
        page.item(t("lines_not_used"), str(source.lines_aside))
        for aside in source.aside:
            page.item(t("at_line", count=reading.span(aside), text=aside["text"]), tone="dim")

    await app.show(build)


async def preview(
    app: "App",
    table: "Table",
    verb: str = "",
    remark: str = "",
    source: "Reading | None" = None,
    odd: "Sequence[str]" = (),
    title: str = "",
) -> bool:
    """The curve, the increments, the size, the checksum and any warnings. True if accepted."""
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

    def build(page: "Page") -> None:
        page.title(title or t("group.table"))
        ends = t.quantity("level_mm", table.bottom_mm), t.quantity("level_mm", table.top_mm)
        width, height = (page.width - GAP) // 2, page.height - 116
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
        facts = [t("rows_count", count=len(table)), t("checksum") + " " + checksum, remark]
        lines = [reading.size(t, table), " · ".join([fact for fact in facts if fact])]
        notes = ["! " + text + f" (+{len(odd) - 1})" * bool(odd[1:]) for text in odd[:1]]
        if warnings:
            levels = "; ".join(t.digits(to_text(level)) for level in warnings[:6])
            notes.append(t("suspicious", level=levels + " …" * (len(warnings) > 6)))
        if source:
            lines.append(
                t("lines_counts", count=source.lines_used, value=source.lines_aside)
                + (" · " + t("columns_left", count=len(source.unused_columns)))
                * bool(source.unused_columns)
            )
            page.key(t("how_read"), lambda: _how_it_was_read(app, source))
        y, width = height + 12, page.width - 2 * GAP
        y += Label(page.body, 2 * GAP, y, width, "\n".join(lines), "small").height()
        Label(page.body, 2 * GAP, y, width, "\n".join(notes), "small", "warn")
        page.key(t("table_rows"), lambda: _row_list(app, table))
        if verb:
            page.key(t(verb), lambda: page.finish(True), main=True)

    return bool(await app.show(build))
