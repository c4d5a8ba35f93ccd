"""Level, mass and temperature over an hour to a month."""

from ...calc.hints import Any
from ..chart import chart
from ..theme import GAP, TOUCH
from ..widgets import button

_QUANTITIES = ("level_mm", "gross_kg", "temp_c")
_SPANS = (("span.hour", 1), ("span.day", 24), ("span.week", 24 * 7), ("span.month", 24 * 30))


async def trend_screen(app: Any, number: int) -> None:
    t, panel = app.t, app.panel
    view: dict[str, Any] = {"name": "level_mm", "hours": 1, "values": []}

    async def select(**choice: Any) -> None:
        view.update(choice)
        if view["hours"] > 1:
            view["values"] = await app.work(
                panel.journal.trend(number, view["name"], view["hours"])
            )

    def build(page: Any) -> None:
        name, hours, now = view["name"], view["hours"], panel.clock.now()
        page.title(panel.tank(number).settings["name"] + ": " + t("trends"))
        if hours == 1:
            view["values"] = panel.activities[number].last_hour(name)
            page.rebuild_when(lambda: panel.clock.uptime_ms() // 60_000)
        pitch = (page.width + GAP) // len(_QUANTITIES)
        for index, quantity in enumerate(_QUANTITIES):
            on_tap = page.queued(lambda quantity=quantity: select(name=quantity))
            look = "main" if quantity == name else "key"
            button(
                page.body, (GAP + index * pitch, GAP, pitch - GAP, TOUCH), t(quantity), on_tap, look
            )
        area = (GAP, TOUCH + 2 * GAP, page.width, page.height - TOUCH - GAP)
        ends = app.when(now - 3600 * hours), app.when(now)
        chart(
            page.body,
            area,
            f"{t(name)}, {t.unit(name)}",
            view["values"],
            lambda v: t.number(name, v),
            ends,
        )
        for key, span in _SPANS:
            page.key(t(key), lambda span=span: select(hours=span), span == hours)

    await app.show(build)
