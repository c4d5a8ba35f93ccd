"""The web view's lists as CSV, but for the logs, which `exports.Sheet` gives."""

from ...calc.fixed import to_text
from ...firmware import jobs
from ...firmware.balance import journal
from ...firmware.links import figures
from ..text import alarms, exports, report
from ..text import balance as balances
from ..text.exports import Figure, Stamp, heading
from . import api

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ...calc.fixed import Fixed
    from ...firmware.panel import Panel
    from ..text.words import Words
    from ..types import Cell
    from .asking import Asked

    Rows = Iterator[list[Cell] | None]  # None is a pause


def _figure(value: "Fixed | None", places: int) -> Figure:
    return Figure(None if value is None else to_text(value, places))


def _time(t: "Words", panel: "Panel", time: int | None) -> "Cell":
    return t("untimed") if time is None else Stamp(t.time(panel.local_time(time)))


def _tanks(t: "Words", panel: "Panel", asked: "Asked") -> "Rows":
    names = [name for name, _ in figures.ALL_VALUES]
    yield [
        t.phrases.get("web." + n) or heading(t, n)
        for n in ["time", "name", "product", "quality"] + names
    ]
    for tank in panel.tanks():
        found, live = figures.figures(panel, tank), tank.live
        row = [_time(t, panel, figures.time_of(panel)), tank.settings["name"]]
        row += [
            report.product_in(t, tank.texts),
            report.quality(t, panel.quality(live), live.doubts),
        ]
        yield row + [_figure(found[name][0], places) for name, places in figures.ALL_VALUES]


def _standing_alarms(t: "Words", panel: "Panel", asked: "Asked") -> "Rows":
    yield [t("time"), t("alarm"), t("verdict")]
    for alarm in list(panel.alarms.listed()):
        name = alarms.name(t, panel, alarm.tank, alarm.kind)
        yield [
            _time(t, panel, alarm.since),
            name,
            alarms.status(t, alarm.active, alarm.acknowledged),
        ]


def _trend(t: "Words", panel: "Panel", asked: "Asked") -> "Rows":
    name, hours = asked.text("name", "level_mm"), asked.whole("hours", 24)
    tank, now = panel.tank(asked.whole("tank", 0)), figures.time_of(panel)
    values, places = yield from jobs.paused_by(
        None, api.trend_values(panel, tank.number, name, hours)
    )
    step_s = api.step_s(hours)
    yield [t("time"), t("name"), heading(t, name)]
    for place, value in enumerate(values):
        time = now and now - now % step_s - step_s * (len(values) - 1 - place)
        yield [_time(t, panel, time), tank.settings["name"], _figure(value, places)]


def _balance(t: "Words", panel: "Panel", asked: "Asked") -> "Rows":
    since, until = journal.span_of(panel, asked.choice("span", journal.SPANS, "day"))
    found = yield from jobs.paused_by(None, journal.balance(panel, since, until))
    yield [t("balance"), balances.span(t, found, panel.local_time)]
    yield from balances.sheet(t, found, panel.local_time)


ROWS = {"tanks": _tanks, "standing-alarms": _standing_alarms, "trend": _trend, "balance": _balance}


def delimiter(panel: "Panel", asked: "Asked") -> str:
    return asked.choice("delimiter", ("semicolon", "comma"), panel.options["csv_delimiter"])


def chunks(t: "Words", panel: "Panel", asked: "Asked") -> "Iterator[bytes]":
    """The path is /NAME.csv."""
    return exports.csv(t, ROWS[asked.path[1:-4]](t, panel, asked), delimiter(panel, asked))
