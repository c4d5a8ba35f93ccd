"""A tank drawn to its shape, with product, water, temperature points and alarm levels."""

from ...calc.fixed import ONE, Fixed
from ..toolkit import theme
from ..toolkit.widgets import Label, Occasional, box, outline, show

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Literal

    from ...firmware.measuring.tank import Tank
    from ..types import Area, Widget


_STRIP = 32  # pixels: a change of level redraws one strip, not the whole liquid
_LIMITS: "Sequence[tuple[Literal['high_high_mm', 'high_mm', 'low_mm', 'low_low_mm'], str]]" = (
    ("high_high_mm", "alarm"),
    ("high_mm", "warn"),
    ("low_mm", "warn"),
    ("low_low_mm", "alarm"),
)


class _Liquid:
    """Strips, stacked from the bottom up. In a round tank each is a window onto a disc."""

    def __init__(self, parent: "Widget", area: "Area", fill: str, radius: int, strip: int) -> None:
        x, self._y, width, height = area
        self._height, self._fill = height, fill
        self._strip = strip
        self._strips: list[tuple[Widget, Widget | None]] = []
        self._filled = [0] * ((height + strip - 1) // strip)
        for _ in self._filled:
            window = box(parent, x, self._y, width, 0, "" if radius else fill)
            disc = box(window, 0, 0, width, height, fill, radius) if radius else None
            self._strips.append((window, disc))

    def paint(self, fill: str) -> None:
        if fill != self._fill:
            self._fill = fill
            for window, disc in self._strips:
                (disc or window).set_style_bg_color(theme.colors[fill], 0)

    def fill(self, pixels: int) -> None:
        for index, (window, disc) in enumerate(self._strips):
            filled = max(0, min(self._strip, pixels - index * self._strip))
            if filled != self._filled[index]:
                self._filled[index] = filled
                top = self._height - index * self._strip - filled
                window.set_y(self._y + top)
                window.set_height(filled)
                if disc:
                    disc.set_y(-top)


def form_of(tank: "Tank") -> tuple[object, ...]:
    """Tanks that are alike in this can be shown by one drawing, in turn."""
    settings = tank.settings
    limits = [settings[name] is not None for name, _ in _LIMITS]
    points = len(settings["point_heights_mm"] or ())
    return settings["shape"], settings["pontoon"] != "no", points, limits


class TankDrawing:
    """A vertical tank from the side, a horizontal one from its end."""

    def __init__(
        self, parent: "Widget", area: "Area", tank: "Tank", detailed: bool, colour: str = "amber"
    ) -> None:
        x, y, width, height = area
        settings, radius = tank.settings, 0
        if settings["shape"] == "horizontal":
            side = min(width, height - 8)
            x, y, width, height = x + (width - side) // 2, y + (height - 8 - side) // 2, side, side
            radius = side // 2
            for foot in (x + side // 4 - side // 24, x + 3 * side // 4 - side // 24):
                box(parent, foot, y + side * 7 // 8, side // 12, side // 8 + 8, "line")
        else:
            for step in range(3):  # a low conical roof
                inset = width * (2 - step) // 6
                box(parent, x + inset - 2, y + 3 * step, width - 2 * inset + 4, 4, "line", 2)
            y, height = y + 11, height - 11
        self.left, self.right, self.top, self.height = x, x + width, y, height
        self._limits = [  # drawn first, so that each mark ends at the shell
            box(parent, x - 10, 0, width // 2, 3, tone)
            for name, tone in _LIMITS
            if settings[name] is not None
        ]
        inside = (x, y, width, height)  # layers side by side, since nesting them costs C stack
        outline(box(parent, *inside, "shell", radius), "dim", 2)
        self._oil = _Liquid(
            parent, inside, "liquid." + colour, radius, _STRIP if detailed else height
        )
        self._water = _Liquid(parent, inside, "water", radius, height)
        self._pontoon = None
        if settings["pontoon"] != "no":
            self._pontoon = box(box(parent, *inside), 4, 0, width - 8, 6, "dim", 2)
        self._unknown = Occasional(
            lambda: Label(box(parent, *inside), 0, None, width, "?", "big", "dim", "center").obj
        )
        self._points = []
        if detailed and settings["point_heights_mm"]:
            box(parent, x + width // 2 - 1, y, 2, height, "dim")
            for _ in settings["point_heights_mm"]:
                self._points.append(box(parent, x + width // 2 - 4, 0, 8, 8, "ink", 4))
        self.turn_to(tank, colour)

    def turn_to(self, tank: "Tank", colour: str) -> None:
        """Show another tank of the same `form_of`. Its levels have then to be `set`."""
        settings = tank.settings
        self._top_mm = tank.table.top_mm if tank.table else 10_000 * ONE
        self._rest_mm = settings["pontoon_rest_mm"]
        self._oil.paint("liquid." + colour)
        limits = [settings[name] for name, _ in _LIMITS]
        for mark, limit_mm in zip(self._limits, [mm for mm in limits if mm is not None]):
            mark.set_y(self.y_of(limit_mm) - 1)
        for mark, point_mm in zip(self._points, settings["point_heights_mm"] or ()):
            mark.set_y(self.y_of(point_mm) - 4)

    def _pixels(self, level_mm: Fixed) -> int:
        return min(self.height, (level_mm * self.height + self._top_mm - 1) // self._top_mm)

    def y_of(self, level_mm: Fixed) -> int:
        return self.top + self.height - self._pixels(level_mm)

    def set(self, level_mm: Fixed | None, water_mm: Fixed | None) -> None:
        """An unknown level is a question mark, never an empty tank."""
        self._unknown.show(level_mm is None)
        self._oil.fill(self._pixels(level_mm or 0))
        self._water.fill(0 if level_mm is None else self._pixels(water_mm or 0))
        if self._pontoon:
            show(self._pontoon, level_mm is not None)
            y = self.height - self._pixels(max(level_mm or 0, self._rest_mm)) - 4
            if y != self._pontoon.get_style_y(0):
                self._pontoon.set_y(y)
