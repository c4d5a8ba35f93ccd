"""Level, mass and temperature over an hour to a month, with limits, transfers and a cursor."""

import asyncio

from ...calc.fixed import ONE, Fixed, scaled, to_text
from ...firmware import jobs
from ...firmware.movements.recent import Recent
from ...firmware.records.trends import GAP as NO_VALUE
from ...firmware.records.trends import PLACES
from ..graphics import time_axis
from ..graphics.chart import Chart, round_ticks
from ..toolkit.bind import bind
from ..toolkit.theme import GAP, HEADER, TOUCH
from ..toolkit.widgets import button

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...firmware.measuring.tank import Tank
    from ..app import App
    from ..toolkit.page import Page
    from ..toolkit.stage import Finger


_QUANTITIES = ("level_mm", "gross_kg", "temp_c")
_SPANS = (("span.hour", 1), ("span.day", 24), ("span.week", 24 * 7), ("span.month", 24 * 30))
_MOST_MARKS = 120


def _limits(tank: "Tank", name: str) -> list[tuple[str, int, str]]:
    """Each that is set: its name, its value in the trend's own unit, and its tone."""
    limits = tank.settings
    found = {
        "level_mm": [
            ("high_high_mm", limits["high_high_mm"], "alarm"),
            ("high_mm", limits["high_mm"], "warn"),
            ("low_low_mm", limits["low_low_mm"], "alarm"),
            ("low_mm", limits["low_mm"], "warn"),
        ],
        "temp_c": [
            ("temp_high_c", limits["temp_high_c"], "warn"),
            ("temp_low_c", limits["temp_low_c"], "warn"),
        ],
    }.get(name, [])
    return [(key, scaled(at, PLACES[name]), tone) for key, at, tone in found if at is not None]


def _scale(known: list[int], limits: list[tuple[str, int, str]]) -> range:
    """It takes in the limits that are no further off than the line is high."""
    if not known:
        return range(0)
    low, high = min(known), max(known)
    near = [at for _, at, _ in limits if 2 * low - high <= at <= 2 * high - low]
    return round_ticks(min([low] + near), max([high] + near))


def _draw(
    page: "Page",
    tank: "Tank",
    name: str,
    counts: list[int],
    step_s: int,
    marks: list[tuple[int, int, int]],
) -> None:
    app, t = page.app, page.app.t
    values = [None if count == NO_VALUE else count for count in counts]
    unit: Fixed = ONE // 10 ** PLACES[name]
    end = app.panel.clock.now() // step_s * step_s
    start, limits = end - step_s * (len(values) - 1), _limits(tank, name)
    ticks = _scale([value for value in values if value is not None], limits)
    area = (GAP, TOUCH + 2 * GAP, page.width, page.height - TOUCH - GAP)
    caption = f"{t(name)}, {t.unit(name)}" + ("     " + t("trend_legend")) * bool(marks)
    chart = Chart(page.body, area, caption, ticks, lambda count: t.digits(to_text(count * unit)))
    chart.shade_gaps(values)
    for opened, closed, is_receipt in marks[:_MOST_MARKS]:
        places = [1000 * (time - start) // (end - start) for time in (opened, closed)]
        chart.band(
            places[0], places[1], "receipt" if is_receipt else "dispatch", 10 if is_receipt else -10
        )
    time_axis.label(chart, app, start, end)
    if len(ticks):
        for key, at, tone in limits:
            if chart.holds(at):
                chart.limit(at, f"{t(key)} {t.digits(to_text(at * unit))}", tone)
        chart.plot((values, "ink"))

    def point(finger: "Finger") -> None:
        if finger.is_down and HEADER + area[1] <= finger.from_y < HEADER + area[1] + area[3]:
            index = (chart.place_at(finger.x) * (len(values) - 1) + 500) // 1000
            value, time = values[index], start + index * step_s
            said = [
                app.when(time),
                t("no_data") if value is None else t.quantity(name, value * unit),
            ]
            during = [mark[2] for mark in marks if mark[0] - step_s < time <= mark[1]]
            said += [t("choice.receipt" if each else "choice.dispatch") for each in during[:1]]
            chart.point_at(1000 * index // (len(values) - 1), " · ".join(said))

    page.on_finger = point


async def trend_screen(app: "App", number: int) -> None:
    t, panel = app.t, app.panel
    name, hours = "level_mm", 1
    values: list[int] = []
    marks: list[tuple[int, int, int]] = []
    finding: list[asyncio.Task[None]] = []
    recent = panel.transfers.recent = panel.transfers.recent or Recent(panel.log("tickets"))

    async def find_marks(since: int) -> None:
        """Beside the screen, so that reading tickets does not hold up the line."""
        marks[:] = await jobs.run(recent.spans(number, since), panel.clock)
        if opened := panel.transfers.current(number):
            rising = panel.activities[number].level_rate_mmh > 0
            is_receipt = rising if opened["kind"] == "unopened" else opened["kind"] == "receipt"
            marks.insert(0, (opened["opened"], panel.clock.now(), is_receipt))

    async def select(quantity: str, span: int) -> None:
        nonlocal name, hours, values
        if span > 1:
            values = await app.work(panel.journal.trend_counts(number, quantity, span))
        if span != hours or not finding:
            if finding:
                finding.pop().cancel()
            marks.clear()
            finding.append(asyncio.create_task(find_marks(panel.clock.now() - 3600 * span)))
            await asyncio.sleep(0)
        name, hours = quantity, span

    def build(page: "Page") -> None:
        nonlocal values
        page.title(panel.tank(number).settings["name"] + ": " + t("trends"))
        page.rebuild_when(lambda: (len(marks), hours == 1 and panel.clock.uptime_ms() // 60_000))
        if hours == 1:
            minutes = panel.activities[number].last_hour(name)
            values = [NO_VALUE if v is None else scaled(v, PLACES[name]) for v in minutes]
        pitch = (page.width + GAP) // len(_QUANTITIES)
        for index, quantity in enumerate(_QUANTITIES):
            on_tap = page.queued(bind(select, quantity, hours))
            look = "main" if quantity == name else "key"
            button(
                page.body, (GAP + index * pitch, GAP, pitch - GAP, TOUCH), t(quantity), on_tap, look
            )
        _draw(page, panel.tank(number), name, values, 60 if hours == 1 else 3600, marks)
        for key, span in _SPANS:
            page.key(t(key), bind(select, name, span), span == hours)

    just_started = sum([v is not None for v in panel.activities[number].last_hour(name)]) < 3
    try:
        await select(name, 24 * 7 if just_started and panel.log("snapshots").count > 48 else 1)
        await app.show(build)
    finally:
        if finding:
            finding.pop().cancel()
