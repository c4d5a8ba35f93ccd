"""Level, mass and temperature over an hour to a month."""

from ...calc.fixed import ONE, Fixed, scaled
from ...firmware.records.trends import GAP as NO_VALUE
from ...firmware.records.trends import PLACES
from ..bind import bind
from ..chart import chart
from ..theme import GAP, TOUCH
from ..widgets import button

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..app import App
    from ..page import Page


_QUANTITIES = ("level_mm", "gross_kg", "temp_c")
_SPANS = (("span.hour", 1), ("span.day", 24), ("span.week", 24 * 7), ("span.month", 24 * 30))


async def trend_screen(app: "App", number: int) -> None:
    t, panel = app.t, app.panel
    name, hours = "level_mm", 1
    values: list[int] = []

    async def select(quantity: str, span: int) -> None:
        nonlocal name, hours, values
        if span > 1:
            values = await app.work(panel.journal.trend_counts(number, quantity, span))
        name, hours = quantity, span

    def build(page: "Page") -> None:
        nonlocal values
        now = panel.clock.now()
        page.title(panel.tank(number).settings["name"] + ": " + t("trends"))
        if hours == 1:
            minutes = panel.activities[number].last_hour(name)
            values = [NO_VALUE if v is None else scaled(v, PLACES[name]) for v in minutes]
            page.rebuild_when(lambda: panel.clock.uptime_ms() // 60_000)
        pitch = (page.width + GAP) // len(_QUANTITIES)
        for index, quantity in enumerate(_QUANTITIES):
            on_tap = page.queued(bind(select, quantity, hours))
            look = "main" if quantity == name else "key"
            button(
                page.body, (GAP + index * pitch, GAP, pitch - GAP, TOUCH), t(quantity), on_tap, look
            )
        area = (GAP, TOUCH + 2 * GAP, page.width, page.height - TOUCH - GAP)
        ends = app.when(now - 3600 * hours), app.when(now)
        unit: Fixed = ONE // 10 ** PLACES[name]
        chart(
            page.body,
            area,
            f"{t(name)}, {t.unit(name)}",
            [None if value == NO_VALUE else value for value in values],
            lambda count: t.number(name, count * unit),
            ends,
        )
        for key, span in _SPANS:
            page.key(t(key), bind(select, name, span), span == hours)

    await app.show(build)
