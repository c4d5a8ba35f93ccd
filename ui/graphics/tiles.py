"""A tank on the overview. What is abnormal or moving fills with colour, to be seen from afar."""

from ...calc.fixed import ONE
from ...firmware.depot.room import room_of
from .. import screens
from ..text import report
from ..toolkit import theme
from ..toolkit.widgets import Label, Readout, box, tappable
from .drawing import TankDrawing

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...firmware.measuring.tank import Tank
    from ...firmware.panel import Panel
    from ..toolkit.page import Page
    from ..types import Area, Widget

    State = tuple[object, str, str]  # the face of its measurement, its alarms, and its arrow


_INKS = {"alarm_fill": "white", "warn_fill": "black", "main": "main_ink", "card": "ink"}
_BAND = 30
# Joined once: MicroPython is slow to make a string.
_SIGNS = {arrow: {sign: arrow + sign for sign in ("", "!", "?", "×")} for arrow in ("", "↑", "↓")}


def _state(panel: "Panel", tank: "Tank") -> "State":
    """A value that changes whenever a tank's card or tile must be drawn again."""
    shown, activity = tank.shown, panel.activities[tank.number]
    rate_mmh = activity.level_rate_mmh if activity.moving else 0
    arrow = "↑" if rate_mmh > 0 else "↓" if rate_mmh else ""
    return panel.grader.display_key(shown), panel.alarms.of_tank(tank.number), arrow


def _look(state: "State", quality: str, doubts: list[str]) -> tuple[str, str, str]:
    """A tile's fill, the sign that says the same without colour, and a moving level's arrow."""
    _, alarms, arrow = state
    if alarms == "new":
        return "alarm_fill", "!", arrow
    if alarms or doubts or quality not in ("good", "outside", "unchecked"):
        return "warn_fill", "!" if alarms else "?", arrow
    return "main" if arrow else "card", "", arrow


class _Fill:
    def __init__(self, obj: "Widget") -> None:
        self._obj, self._fill = obj, "card"

    def set(self, fill: str) -> None:
        if fill != self._fill:
            self._fill = fill
            self._obj.set_style_bg_color(theme.colors[fill], 0)


def _base(page: "Page", area: "Area", tank: "Tank") -> "Widget":
    obj = box(page.body, *area, "card", 6)
    tappable(obj, page.queued(lambda: screens.tank.tank_screen(page.app, tank.number)))
    return obj


def card(page: "Page", area: "Area", tank: "Tank") -> None:
    """A tank's card, for up to eight tanks. A tall one also has the product and the free room."""
    t, panel = page.app.t, page.app.panel
    _, _, width, height = area
    obj, tall, colour = (
        _base(page, area, tank),
        height > 240,
        panel.settings.colour_of(tank.settings),
    )
    font = "strong" if width > 240 or len(tank.settings["name"]) < 10 else "small"
    Label(obj, 10, 3, width - 20, tank.settings["name"], font)
    eight_digits = tank.table and tank.table.volume_m3(tank.table.top_mm) > 8000 * ONE
    if tall:
        product = tank.settings["product"] or t.choice("group", tank.settings["group"])
        Label(obj, 10, 28, width - 20, product, "small", "dim")
        side = min(width - 150, height - 140)
        drawing = TankDrawing(obj, (20, 54, side, height - 140), tank, False, colour)
        left = side + 26
        level = Readout(obj, left, 54, width - left - 2, "strong", t.unit("level_mm"))
        fill = Readout(obj, left, 84, width - left - 2, "strong", "%")
        Label(obj, left, 118, width - left - 12, t("short.free"), "small", "dim", "right")
        free = Readout(obj, left, 138, width - left - 2, "strong", t("unit.t"))
        font = "huge" if width > 300 else "big"
        mass = Readout(
            obj, 4, height - (80 if font == "huge" else 70), width - 6, font, t.unit("gross_kg")
        )
    else:
        drawing = TankDrawing(obj, (14, 30, 32, height - 66), tank, False, colour)
        level = Readout(obj, 48, 30, width - 48, "body", t.unit("level_mm"))
        font = "big" if width > 240 else "body" if eight_digits else "strong"
        mass = Readout(obj, 48, height - 68, width - 48, font, t.unit("gross_kg"))
    band = box(obj, 0, height - _BAND, width, _BAND, "card", 6)
    paint, status = _Fill(band), Label(band, 8, None, width - 12, "", "small")

    def update(state: "State") -> None:
        shown = tank.shown
        quality, (level_mm, of_level) = panel.quality(shown), panel.reading(tank, shown, "level_mm")
        drawing.set(None if of_level == "stale" else level_mm, shown.given.get("water_level_mm"))
        tone = "dim" if of_level == "stale" else "ink"
        level.set(t.number("level_mm", level_mm), tone)
        if tall:
            room = room_of(tank, shown)
            fill.set(t.rough(room.get("fill_pct"), 0), tone)
            free.set(t.tonnes(room.get("free_kg")), tone)
        tone = "dim" if quality == "stale" else "warn" if shown.doubts else "ink"
        tone = theme.tone_of(quality) if tank.service and quality != "good" else tone
        mass.set(t.number("gross_kg", shown.result.get("gross_kg")), tone)
        colour, sign, arrow = _look(state, quality, shown.doubts)
        text = report.quality(t, quality, shown.doubts)
        text = t("tile_outside") if width <= 240 and text == t("quality.outside") else text
        text = t("tile_alarm") if sign == "!" and quality in ("good", "unchecked") else text
        if tank.service and colour != "alarm_fill":
            colour, text = "warn_fill", "× " + t("out_of_service")
        paint.set(colour)
        ink = theme.tone_of(quality) if colour == "card" else _INKS[colour]
        status.set(arrow + " " * bool(arrow) + text, ink)

    page.follow(lambda: _state(panel, tank), update)


def tile(page: "Page", area: "Area", tank: "Tank") -> None:
    """A tank's tile, for more than eight tanks: the name, the tonnes, and a bar of the level."""
    t, panel = page.app.t, page.app.panel
    _, _, width, height = area
    obj, tall = _base(page, area, tank), height - 10
    paint, font = _Fill(obj), "strong" if len(tank.settings["name"]) < 8 else "small"
    box(obj, 5, 5, 16, tall, "shell")
    bar = box(obj, 5, 5, 16, 0, "liquid." + panel.settings.colour_of(tank.settings))
    name = Label(obj, 28, height // 2 - 28, width - 30, tank.settings["name"], font)
    mass = Label(obj, 28, height // 2 - 2, width - 66, "", "strong")
    signs = Label(
        obj, width - 42, height // 2 - 8 - 10 * (font == "strong"), 38, "", "big", align="right"
    )

    def update(state: "State") -> None:
        shown = tank.shown
        quality = panel.quality(shown)
        colour, sign, arrow = _look(state, quality, shown.doubts)
        level_mm = None if panel.is_stale(shown) else shown.given.get("level_mm")
        pixels = min(tall, tall * level_mm // tank.table.top_mm) if level_mm and tank.table else 0
        if pixels != bar.get_style_height(0):
            bar.set_y(5 + tall - pixels)
            bar.set_height(pixels)
        if tank.service and colour != "alarm_fill":
            colour, sign = "warn_fill", "×"
        paint.set(colour)
        ink, gross_kg = _INKS[colour], None if quality == "stale" else shown.result.get("gross_kg")
        name.set(name.text, ink)
        mass.set(t.tonnes(gross_kg, t("unit.t")), ink)
        sign = sign or ("" if quality == "good" else "!")
        signs.set(_SIGNS[arrow][sign], "warn" if colour == "card" else ink)

    page.follow(lambda: _state(panel, tank), update)
