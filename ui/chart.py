"""A line chart with its scale written beside it. Gaps in the data stay gaps."""

import lvgl as lv

from ..calc.fixed import Fixed
from . import theme
from .widgets import Label, box

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from .types import Area, Widget


_STEPS = 1000
_SCALE = 116
_MOST_POINTS = 180


def _thinned(values: "Sequence[int | None]") -> "Sequence[int | None]":
    """Few enough to draw quickly. Each run gives its lowest and highest, so no peak is lost."""
    run = 2 * ((len(values) + _MOST_POINTS - 1) // _MOST_POINTS)
    if run <= 2:
        return values
    thinned: list[int | None] = []
    for start in range(0, len(values), run):
        known = [value for value in values[start : start + run] if value is not None]
        ends = (min(known), max(known)) if known else (None, None)
        thinned += ends if not known or known[0] <= known[-1] else (ends[1], ends[0])
    return thinned


def chart(
    parent: "Widget",
    area: "Area",
    caption: str,
    values: "Sequence[Fixed | None]",
    scale: "Callable[[Fixed], str]",
    ends: tuple[str, str],
) -> None:
    """The values are integers in any unit, which `scale` puts into words."""
    values = _thinned(values)
    _, _, width, height = area
    card = box(parent, *area, "card", 6)
    Label(card, 12, 6, width - 24, caption, "small", "dim")
    plot_width, plot_height = width - _SCALE - 12, height - 62
    Label(card, _SCALE, height - 24, plot_width // 2, ends[0], "small", "dim")
    Label(
        card,
        _SCALE + plot_width // 2,
        height - 24,
        plot_width // 2,
        ends[1],
        "small",
        "dim",
        "right",
    )
    known = [value for value in values if value is not None]
    if not known:
        Label(card, 0, None, width, "– – –", "big", "dim", "center")
        return
    low, high = min(known), max(known)
    for share in (0, 1, 2) if high > low else (1,):
        y = 26 + (plot_height - 10) * (2 - share) // 2
        Label(
            card, 4, y, _SCALE - 12, scale(low + (high - low) * share // 2), "small", "dim", "right"
        )
    plot = lv.chart(card)
    plot.remove_style_all()
    plot.remove_flag(lv.obj.FLAG.CLICKABLE)
    plot.set_pos(_SCALE, 32)
    plot.set_size(plot_width, plot_height)
    plot.set_style_pad_all(4, 0)
    plot.set_style_line_color(theme.colors["line"], 0)
    plot.set_style_line_width(1, 0)
    plot.set_style_line_width(2, lv.PART.ITEMS)
    plot.set_style_size(3, 3, lv.PART.INDICATOR)  # so that a point between two gaps is seen
    plot.set_style_bg_opa(255, lv.PART.INDICATOR)
    plot.set_div_line_count(3, 5)
    plot.set_point_count(len(values))
    plot.set_axis_range(lv.chart.AXIS.PRIMARY_Y, 0, _STEPS)
    series = plot.add_series(theme.colors["ink"], lv.chart.AXIS.PRIMARY_Y)
    for index, value in enumerate(values):
        if value is not None:
            step = (value - low) * _STEPS // (high - low) if high > low else _STEPS // 2
            plot.set_series_value_by_id(series, index, step)
