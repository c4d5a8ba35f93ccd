"""The cards of a tank's screen.

Each is built for a tank's `form`, and takes all else from the tank that it is given to show.
"""

from ...calc.cast import cast
from ...calc.fixed import Fixed
from ...firmware.configuration.schema import POINT_CHANNELS
from ...firmware.depot.room import room_of
from ..text import report
from ..text.words import DASHES
from ..toolkit import theme
from ..toolkit.theme import GAP
from ..toolkit.widgets import Label, Readout, box
from .drawing import TankDrawing, form_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping
    from typing import Final

    from ...firmware.configuration.types import TankSettings
    from ...firmware.measuring.tank import Tank
    from ..app import App
    from ..toolkit.page import Page
    from ..types import Widget

    Show = Callable[[Tank], None]


_GRID = (
    ("net_kg", "net_error_pct", "temp_c"),
    ("volume_m3", "volume15_m3", "volume20_m3"),
    ("rho_tank", "rho15", "rho20"),
)
_BOUNDS: "Final" = ("gross_error_kg", "gross_error_pct")
_AT_60F = {"api": "base_gravity_api", "rd": "base_density_rd"}
_FIGURE_WIDTH = 190  # at most, so that a value stays under its label
_ROOM = 108  # pixels under the drawing
_forms: "dict[int, tuple[TankSettings, str]]" = {}  # by the tank's number


def form(tank: "Tank") -> str:
    """A name that is equal for tanks whose cards are built alike."""
    settings, known = tank.settings, _forms.get(tank.number)
    if not known or known[0] is not settings:
        words = settings["group"] == "lpg", settings["density_unit"], settings["air_weight"]
        known = _forms[tank.number] = settings, f"tank {form_of(tank)} {words}"
    return known[1] if _has_net(tank) else known[1] + " gross"


def _has_net(tank: "Tank") -> bool:
    """Whether its sample gives any ballast."""
    lab = tank.lab
    return not (lab.get("water_pct") is lab.get("solids_pct") is lab.get("salts_mgdm3") is None)


def typed_age(app: "App", tank: "Tank", name: str) -> str:
    """How long ago a value was typed in."""
    time = app.panel.typed_values.typed_at(tank.number, name)
    age_min = -1 if time is None else (app.panel.clock.now() - time) // 60
    if age_min < 0:
        return app.t("age_unknown")
    return app.t("age_min", count=age_min) if age_min < 120 else app.t("age_h", count=age_min // 60)


def _room(page: "Page", card: "Widget", y: int, width: int) -> "Show":
    """The fill, the free room and what can be pumped out."""
    t, panel, half = page.app.t, page.app.panel, width // 2
    Label(card, 10, y + 2, half, t("fill_pct"), "small", "dim")
    fill, sizes = Readout(card, half, y + 2, half - 2, "small", "%", 1), []
    for row, name in enumerate(("free", "pumpable")):
        top = y + 22 + 40 * row
        Label(card, 10, top, width - 12, t("short." + name), "small", "dim")
        volume = Readout(card, 4, top + 18, half, "body", t("unit.m3"), 1)
        sizes.append((volume, Readout(card, half, top + 18, half - 2, "body", t("unit.t"), 1)))

    def update(tank: "Tank") -> None:
        shown = tank.shown
        room = {} if panel.is_stale(shown) else room_of(tank, shown)
        tone = "warn" if shown.doubts or shown.manual else "ink"
        fill.set(t.rough(room.get("fill_pct"), 0), tone)
        volumes = room.get("free_m3"), room.get("pumpable_m3")
        masses = room.get("free_kg"), room.get("pumpable_kg")
        for (volume, mass), volume_m3, mass_kg in zip(sizes, volumes, masses):
            volume.set(t.rough(volume_m3), tone)
            mass.set(t.tonnes(mass_kg), tone)

    return update


def picture(page: "Page", width: int, tank: "Tank") -> "Show":
    """The drawing, with each temperature beside its point: dim where it is not in the product."""
    t, panel = page.app.t, page.app.panel
    card = box(page.body, GAP, GAP, width, page.height, "card", 6)
    height, colour = page.height - _ROOM, panel.settings.colour_of(tank.settings)
    drawing = TankDrawing(card, (18, 8, width - 104, height - 12), tank, True, colour)
    update_room = _room(page, card, height, width)
    labels = [
        Label(card, width - 82, 0, 78, "", "small", align="right")
        for _ in tank.settings["point_heights_mm"] or ()
    ]
    drawn: list[object] = [None]

    def turn_to(tank: "Tank", colour: str) -> None:
        drawing.turn_to(tank, colour)
        heights = tank.settings["point_heights_mm"] or []
        order = sorted(range(len(heights)), key=lambda index: heights[index])
        floor, pitch = height, min(21, (height - 2) // max(1, len(order)))
        for rank, index in enumerate(order):  # from the bottom up, kept apart and within the card
            floor = max(
                2 + pitch * (len(order) - 1 - rank),
                min(floor - pitch, drawing.y_of(heights[index]) - 10),
            )
            labels[index].obj.set_y(floor)

    def update(tank: "Tank") -> None:
        if (wanted := (tank, panel.settings.colour_of(tank.settings))) != drawn[0]:
            turn_to(*wanted)
            drawn[0] = wanted
        update_room(tank)
        shown = tank.shown
        level_mm, quality = panel.reading(tank, shown, "level_mm")
        drawing.set(None if quality == "stale" else level_mm, shown.given.get("water_level_mm"))
        for index, label in enumerate(labels):
            value = (
                None
                if quality == "stale"
                else shown.readings.get(POINT_CHANNELS[index], (None,))[0]
            )
            tone = "alarm" if value is None else "ink" if shown.point_mask >> index & 1 else "dim"
            text = DASHES if value is None else t.figure(value, 1, t.unit("temp_c"))
            label.set(f"({text})" if tone == "dim" else text, tone)

    return update


def headline(page: "Page", x: int, height: int, tank: "Tank") -> "Show":
    t, panel, total = page.app.t, page.app.panel, page.app.width - x - GAP
    split, top = total * 59 // 100, (height - 116) // 2
    mass_card = box(page.body, x, GAP, split - 4, height, "card", 6)
    level_card = box(page.body, x + split, GAP, total - split, height, "card", 6)
    caption = "liquid_kg" if tank.settings["group"] == "lpg" else "gross_kg"
    Label(mass_card, 10, top + 4, split - 24, t(caption), "small", "dim", "right")
    mass = Readout(mass_card, 6, top + 30, split - 16, "huge", t.unit("gross_kg"))
    bound = Label(mass_card, 10, top + 72, split - 24, "", "small", align="right")
    verdict = Label(mass_card, 10, top + 92, split - 24, "", "small", align="right")
    inner = total - split - 12
    Label(level_card, 6, top + 4, inner - 4, t("level_mm"), "small", "dim", "right")
    level = Readout(level_card, 6, top + 30, inner, "huge", t.unit("level_mm"))
    mark = Label(level_card, 6, top + 72, inner - 4, "", "small", "warn", "right")
    water = Label(level_card, 6, top + 92, inner - 4, "", "small", align="right")

    def update(tank: "Tank") -> None:
        shown, result = tank.shown, tank.shown.result
        stale = panel.is_stale(shown)
        tone = "dim" if stale else "warn" if shown.doubts else "ink"
        mass.set(t.number("gross_kg", result.get("gross_kg")), tone)
        if shown.doubts and result:  # the bound holds only for readings that are right
            bound.set("")
            verdict.set(t("quality.doubted"), "warn")
        elif "gross_error_pct" in result:
            bound.set(" · ".join([t.quantity(n, result[n]) for n in _BOUNDS]))
            limit = t.quantity("gross_limit_pct", result.get("gross_limit_pct"))
            said = result.get("verdict", "no_limit")
            verdict.set(t("short." + said, high=limit), "warn" if said == "exceeded" else "dim")
        else:
            bound.set("")
            verdict.set(t("verdict.empty") if result else "", "dim")
        level_mm, quality = panel.reading(tank, shown, "level_mm")
        level.set(t.number("level_mm", level_mm), "dim" if stale else "ink")
        said = report.quality(t, quality, shown.doubts)
        if quality == "manual":
            said = "! " + t("by_hand") + " · " + typed_age(page.app, tank, "level_mm")
        mark.set(said, theme.tone_of(quality))
        water_mm, quality = panel.reading(tank, shown, "water_level_mm")
        text = " ".join((t("water"), t.quantity("water_level_mm", water_mm)))
        water.set(
            text + " · " + t("by_hand") if quality == "manual" else text,
            "ink" if quality == "good" else theme.tone_of(quality),
        )

    return update


def _grid(tank: "Tank") -> list[list[str]]:
    """A figure that the tank is set to show takes the place of one that matters less."""
    instead = {"rho20": _AT_60F.get(tank.settings["density_unit"], "rho20")}
    is_lpg = tank.settings["group"] == "lpg"
    if is_lpg:
        instead.update(net_kg="total_kg", net_error_pct="vapour_kg")
    elif not _has_net(tank):
        instead.update(net_kg="total_volume_m3", net_error_pct="water_volume_m3")
    if tank.settings["air_weight"] == "yes":
        instead["volume20_m3" if is_lpg else "net_error_pct"] = "air_weight_kg"
    return [[instead.get(name, name) for name in names] for names in _GRID]


def figures(page: "Page", x: int, y: int, height: int, tank: "Tank") -> "Show":
    t, panel, width = page.app.t, page.app.panel, page.app.width - x - GAP
    card, readouts = box(page.body, x, y, width, height, "card", 6), {}
    for row, names in enumerate(_grid(tank)):
        for column, name in enumerate(names):
            left, top = column * width // 3, row * height // 3 + (height // 3 - 46) // 2
            Label(card, left + 10, top, width // 3 - 12, t("short." + name), "small", "dim")
            under = min(width // 3 - 8, _FIGURE_WIDTH)
            readouts[name] = Readout(card, left + 4, top + 19, under, "strong", t.unit(name), 5)

    def update(tank: "Tank") -> None:
        shown = tank.shown
        figures, is_stale = cast("Mapping[str, Fixed]", shown.result), panel.is_stale(shown)
        good = panel.reading(tank, shown, "temp_c")[1] != "outside"
        questioned = shown.manual if good else shown.manual + ["temp_c"]
        for name, readout in readouts.items():
            text = t.number(name, tank.temp_c(shown) if name == "temp_c" else figures.get(name))
            text = "±" + text if name == "net_error_pct" and name in figures else text
            tone = "warn" if shown.doubts or name in questioned else "ink"
            readout.set(text, "dim" if is_stale else tone)

    return update
