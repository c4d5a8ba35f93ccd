"""A line chart on a scale of round figures. Gaps in the data stay gaps."""

import lvgl as lv

from ...calc.fixed import Fixed
from ..toolkit import theme
from ..toolkit.widgets import Label, box

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from ..types import Area, Widget


_STEPS = 1000
_MOST_POINTS = 180
_MOST_GAPS = 24
_TOP, _FOOT, _DIGIT = 40, 26, 9  # pixels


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


def round_ticks(low: int, high: int, most: int = 5) -> range:
    """Steps of 1, 2 or 5 in some decimal place, which take in both values."""
    power = 1
    while True:
        for step in (power, 2 * power, 5 * power):
            first, last = low // step, -(-high // step)
            if last - first <= most:
                flat = first == last
                return range((first - flat) * step, (last + flat) * step + 1, step)
        power *= 10


class Chart:
    """Values are integers in any unit, and a place along the chart is in thousandths of it."""

    def __init__(
        self,
        parent: "Widget",
        area: "Area",
        caption: str,
        ticks: range,
        scale: "Callable[[int], str]",
    ) -> None:
        """A chart's frame and scale. With no `ticks` there is nothing to draw."""
        x, _, width, height = area
        self._card = card = box(parent, *area, "card", 6)
        self.caption = Label(card, 12, 6, width - 24, caption, "small", "dim")
        texts = [scale(tick) for tick in ticks]
        self._left = 20 + _DIGIT * max([len(text) for text in texts] + [1])
        self._width, self._height = width - self._left - 14, height - _TOP - _FOOT
        self._origin = x + self._left
        self._low, self._high = (ticks[0], ticks[-1]) if texts else (0, 1)
        self._cursor: Widget | None = None
        self._label_ys: list[int] = []
        self._under = box(card, self._left, _TOP, self._width, self._height)  # for the bands
        for tick, text in zip(ticks, texts):
            box(card, self._left, self._y(tick), self._width, 1, "line")
            Label(card, 4, self._y(tick) - 11, self._left - 12, text, "small", "dim", "right")
        if not texts:
            Label(card, 0, None, width, "– – –", "big", "dim", "center")

    def _y(self, value: int) -> int:
        return _TOP + self._height * (self._high - value) // (self._high - self._low)

    def _x(self, place: int) -> int:
        return (self._width - 1) * max(0, min(_STEPS, place)) // _STEPS

    def place_at(self, screen_x: int) -> int:
        return max(0, min(_STEPS, (screen_x - self._origin) * _STEPS // self._width))

    def holds(self, value: int) -> bool:
        return self._low <= value <= self._high

    def tick(self, place: int, text: str) -> None:
        x, width = self._x(place), _DIGIT * len(text) + 8
        box(self._under, x, 0, 1, self._height, "back")
        left = max(4, min(self._left + x - width // 2, self._left + self._width + 10 - width))
        Label(self._card, left, _TOP + self._height + 4, width, text, "small", "dim", "center")

    def limit(self, value: int, text: str, tone: str) -> None:
        y = self._y(value)
        box(self._card, self._left, y - 1, self._width, 2, tone)
        y = y + 1 if y < _TOP + 22 else y - 21
        if all(abs(y - other) >= 20 for other in self._label_ys):
            self._label_ys.append(y)
            Label(self._card, self._left + 6, y, self._width - 12, text, "small", tone)

    def band(self, start: int, end: int, fill: str, strip: int = 0) -> None:
        """Over the whole height; or a `strip` that high along the top, or the bottom if under 0."""
        x, height = min(self._x(start), self._width - 4), abs(strip) or self._height
        y = self._height - height if strip < 0 else 0
        box(self._under, x, y, max(4, self._x(end) - x), height, fill)

    def shade_gaps(self, values: "Sequence[int | None]") -> None:
        last, gaps, start = len(values) - 1, 0, None
        for index in range(last + 2):
            if index <= last and values[index] is None:
                start = index if start is None else start
            elif start is not None:
                if (gaps := gaps + 1) <= _MOST_GAPS:
                    self.band(_STEPS * (start - 1) // last, _STEPS * index // last, "shell")
                start = None

    def plot(self, *lines: "tuple[Sequence[int | None], str]") -> None:
        """Draw lines. Each is given as its evenly spaced values and its tone."""
        plot = lv.chart(self._card)
        plot.remove_style_all()
        plot.remove_flag(lv.obj.FLAG.CLICKABLE)
        plot.set_pos(self._left - 3, _TOP - 3)
        plot.set_size(self._width + 6, self._height + 6)
        plot.set_style_pad_all(3, 0)
        plot.set_style_line_width(2, lv.PART.ITEMS)
        plot.set_style_size(3, 3, lv.PART.INDICATOR)  # so that a point between two gaps is seen
        plot.set_style_bg_opa(255, lv.PART.INDICATOR)
        plot.set_div_line_count(0, 0)
        plot.set_axis_range(lv.chart.AXIS.PRIMARY_Y, 0, _STEPS)
        for values, tone in lines:
            values = _thinned(values)
            plot.set_point_count(len(values))
            series = plot.add_series(theme.colors[tone], lv.chart.AXIS.PRIMARY_Y)
            for index, value in enumerate(values):
                if value is not None:
                    step = (value - self._low) * _STEPS // (self._high - self._low)
                    plot.set_series_value_by_id(series, index, step)

    def point_at(self, place: int, text: str) -> None:
        """Put the cursor there, and what it says in place of the caption."""
        self._cursor = self._cursor or box(self._card, 0, _TOP - 6, 2, self._height + 8, "ink")
        self._cursor.set_x(self._left + self._x(place))
        self.caption.set(text, "ink")


def chart(
    parent: "Widget",
    area: "Area",
    caption: str,
    values: "Sequence[Fixed | None]",
    scale: "Callable[[Fixed], str]",
    ends: tuple[str, str],
) -> None:
    """One line, with a word at each end. `scale` puts a value into words."""
    known, grain = [value for value in values if value is not None], 10**10
    ticks = round_ticks(min(known) // grain, -(-max(known) // grain), 4) if known else range(0)
    drawn = Chart(parent, area, caption, ticks, lambda tick: scale(tick * grain))
    drawn.tick(0, ends[0])
    drawn.tick(_STEPS, ends[1])
    if known:
        drawn.plot(([None if value is None else value // grain for value in values], "ink"))
