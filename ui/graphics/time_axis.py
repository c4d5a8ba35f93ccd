"""Labels a chart's width at round local times."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..app import App
    from .chart import Chart


_DAY_S = 86400
_STEPS_S = (600, 3600, 3 * 3600, 6 * 3600, _DAY_S, 2 * _DAY_S, 5 * _DAY_S, 15 * _DAY_S, 60 * _DAY_S)
_MOST = 8


def label(chart: "Chart", app: "App", start: int, end: int) -> None:
    """Label a chart's time axis by the hour and minute, and at midnight by the day and month."""
    step = ([step for step in _STEPS_S if end - start <= step * _MOST] + [end - start])[0]
    first = start + -app.panel.local_time(start) % step
    for time in range(0, end - first + 1, step):
        day, _, clock = app.t.time(app.panel.local_time(first + time)).partition(" ")
        day = day[:5] if app.t.language == "ru" else day[5:]
        chart.tick(
            1000 * (first + time - start) // (end - start), day if clock == "00:00" else clock
        )
