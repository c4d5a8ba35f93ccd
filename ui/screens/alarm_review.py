"""Which alarms trouble the depot most: those that stand the longest, and the most frequent."""

from ...calc.fixed import ONE
from ...firmware.alarms import frequent
from ..text import alarms as words

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..app import App
    from ..toolkit.page import Page


_WEEK_S = 7 * 86400
_MOST_FREQUENT = 10


async def review_screen(app: "App") -> None:
    t, panel, now = app.t, app.panel, app.panel.clock.now()
    tally = await app.work(frequent.tally(panel.log("alarms"), now - _WEEK_S))

    def build(page: "Page") -> None:
        page.title(t("alarm_review_title"))
        page.text(t("most_frequent", text=app.when(tally.since)), "dim")
        for count, number, kind in tally.ranked[:_MOST_FREQUENT]:
            page.item(words.name(t, panel, number, kind), str(count))
        page.item(t("alarms_in_all"), str(tally.total))
        page.item(t("alarms_in_ten_minutes"), str(tally.most_in_ten_minutes))
        standing = [alarm for alarm in panel.alarms.listed() if alarm.active]
        standing.sort(key=lambda alarm: alarm.since)
        page.text(t("standing_alarms" if standing else "no_standing_alarms"), "dim")
        for alarm in standing:
            hours = t.rough(max(0, now - alarm.since) * ONE // 3600, 1, t("unit.h"))
            page.item(words.name(t, panel, alarm.tank, alarm.kind), hours)

    await app.show(build)
