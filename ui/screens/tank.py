"""One tank: its drawing, its readings, its mass with the bound, and what is wrong with it."""

from ...calc.cast import cast
from ...calc.fixed import Fixed, to_text
from ...calc.methods.tank import STEPS
from ...firmware.configuration.schema import POINT_CHANNELS
from ...firmware.depot.room import room_of
from .. import report, screens, theme
from ..drawing import TankDrawing
from ..theme import GAP, TOUCH
from ..widgets import Label, Readout, box, tappable
from ..words import DASHES
from . import results

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...firmware.measuring.tank import Tank
    from ..app import App
    from ..page import Page
    from ..types import Action, Widget


_GRID = (
    ("net_kg", "net_error_pct", "temp_c"),
    ("volume_m3", "volume15_m3", "volume20_m3"),
    ("rho_tank", "rho15", "rho20"),
)
_AT_60F = {"api": "base_gravity_api", "rd": "base_density_rd"}
_LONGEST_STATUS = 112
_FIGURE_WIDTH = 190  # at most, so that a value stays under its label
_ROOM = 108  # pixels under the drawing


def _room(page: "Page", card: "Widget", y: int, width: int, tank: "Tank") -> "Action":
    """The fill, the free room and what can be pumped out."""
    t, panel, half = page.app.t, page.app.panel, width // 2
    Label(card, 10, y + 2, half, t("fill_pct"), "small", "dim")
    fill, sizes = Readout(card, half, y + 2, half - 2, "small", "%", 1), []
    for row, name in enumerate(("free", "pumpable")):
        top = y + 22 + 40 * row
        Label(card, 10, top, width - 12, t("short." + name), "small", "dim")
        volume = Readout(card, 4, top + 18, half, "body", t("unit.m3"), 1)
        sizes.append((volume, Readout(card, half, top + 18, half - 2, "body", t("unit.t"), 1)))

    def update() -> None:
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


def _picture(page: "Page", width: int, tank: "Tank") -> "Action":
    """The drawing, with each temperature beside its point: dim where it is not in the product."""
    t, panel = page.app.t, page.app.panel
    card = box(page.body, GAP, GAP, width, page.height, "card", 6)
    height, colour = page.height - _ROOM, panel.settings.colour_of(tank.settings)
    drawing = TankDrawing(card, (18, 8, width - 104, height - 12), tank, True, colour)
    update_room = _room(page, card, height, width, tank)
    heights = tank.settings["point_heights_mm"] or []
    order = sorted(range(len(heights)), key=lambda index: heights[index])
    labels, floor, pitch = {}, height, min(21, (height - 2) // max(1, len(order)))
    for rank, index in enumerate(order):  # from the bottom up, kept apart and within the card
        floor = max(
            2 + pitch * (len(order) - 1 - rank),
            min(floor - pitch, drawing.y_of(heights[index]) - 10),
        )
        labels[index] = Label(card, width - 82, floor, 78, "", "small", align="right")

    def update() -> None:
        update_room()
        shown = tank.shown
        level_mm, quality = panel.reading(tank, shown, "level_mm")
        drawing.set(None if quality == "stale" else level_mm, shown.given.get("water_level_mm"))
        for index, label in labels.items():
            value = (
                None
                if quality == "stale"
                else shown.readings.get(POINT_CHANNELS[index], (None,))[0]
            )
            tone = "alarm" if value is None else "ink" if shown.point_mask >> index & 1 else "dim"
            text = DASHES if value is None else t.with_unit("temp_c", t.digits(to_text(value, 1)))
            label.set(f"({text})" if tone == "dim" else text, tone)

    return update


def _headline(page: "Page", x: int, height: int, tank: "Tank") -> "Action":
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

    def update() -> None:
        shown, result = tank.shown, tank.shown.result
        stale = panel.is_stale(shown)
        tone = "dim" if stale else "warn" if shown.doubts else "ink"
        mass.set(t.number("gross_kg", result.get("gross_kg")), tone)
        if shown.doubts and result:  # the bound holds only for readings that are right
            bound.set("")
            verdict.set(t("quality.doubted"), "warn")
        elif "gross_error_pct" in result:
            bound.set(
                " · ".join(t.quantity(n, result[n]) for n in ("gross_error_kg", "gross_error_pct"))
            )
            limit = t.quantity("gross_limit_pct", result.get("gross_limit_pct"))
            said = result.get("verdict", "no_limit")
            verdict.set(t("short." + said, high=limit), "warn" if said == "exceeded" else "dim")
        else:
            bound.set("")
            verdict.set(t("verdict.empty") if result else "", "dim")
        level_mm, quality = panel.reading(tank, shown, "level_mm")
        level.set(t.number("level_mm", level_mm), "dim" if stale else "ink")
        mark.set(report.quality(t, quality, shown.doubts), theme.tone_of(quality))
        water_mm, quality = panel.reading(tank, shown, "water_level_mm")
        text = t("water") + " " + t.quantity("water_level_mm", water_mm)
        water.set(
            text + " · " + t("by_hand") if quality == "manual" else text,
            "ink" if quality == "good" else theme.tone_of(quality),
        )

    return update


def _grid(tank: "Tank") -> list[list[str]]:
    """A figure that the tank is set to show takes the place of one that matters less."""
    instead = {"rho20": _AT_60F.get(tank.settings["density_unit"], "rho20")}
    if tank.settings["air_weight"] == "yes":
        instead["net_error_pct"] = "air_weight_kg"
    return [[instead.get(name, name) for name in names] for names in _GRID]


def _figures(page: "Page", x: int, y: int, height: int, tank: "Tank") -> "Action":
    t, panel, width = page.app.t, page.app.panel, page.app.width - x - GAP
    card, readouts = box(page.body, x, y, width, height, "card", 6), {}
    for row, names in enumerate(_grid(tank)):
        for column, name in enumerate(names):
            left, top = column * width // 3, row * height // 3 + (height // 3 - 46) // 2
            Label(card, left + 10, top, width // 3 - 12, t("short." + name), "small", "dim")
            under = min(width // 3 - 8, _FIGURE_WIDTH)
            readouts[name] = Readout(card, left + 4, top + 19, under, "strong", t.unit(name), 5)

    def update() -> None:
        shown = tank.shown
        figures = cast("dict[str, Fixed]", dict(shown.result, temp_c=tank.temp_c(shown)))
        good = panel.reading(tank, shown, "temp_c")[1] != "outside"
        questioned = shown.manual if good else shown.manual + ["temp_c"]
        for name, readout in readouts.items():
            text = t.number(name, figures.get(name))
            text = "±" + text if name == "net_error_pct" and name in figures else text
            tone = "warn" if shown.doubts or name in questioned else "ink"
            readout.set(text, "dim" if panel.is_stale(shown) else tone)

    return update


def reasons(app: "App", tank: "Tank") -> list[str]:
    """Why the tank's result is less than good, the gravest first."""
    t, shown = app.t, tank.shown
    if shown.refusal:
        return [t.refusal(shown.refusal)] + [t("unmet." + name) for name in shown.doubts]
    found = [t("refusal.stale")] * app.panel.is_stale(shown)
    found += [t("manual_in_use", name=t.label(name)) for name in shown.manual]
    return found + [text for text, tone in report.remarks(t, shown.result) if tone == "warn"]


def _status(page: "Page", x: int, tank: "Tank") -> "Action":
    app, t, panel, width = page.app, page.app.t, page.app.panel, page.app.width - x - GAP
    card = box(page.body, x, GAP + page.height - TOUCH, width, TOUCH, "card", 6)
    tappable(card, page.queued(lambda: screens.samples.channels(app, tank.number, reasons)))
    label = Label(card, 10, None, width - 44, "", "small")
    Label(card, width - 28, None, 20, "›", "big", "dim", "center")

    def update() -> None:
        quality, found = panel.quality(tank.shown), reasons(app, tank)
        empty = tank.shown.result.get("verdict") == "empty"
        text = found[0] if found else t("verdict.empty" if empty else "check.agreed")
        doubts, more = tank.shown.doubts, f" (+{len(found) - 1})" * (len(found) > 1)
        if doubts and not tank.shown.refusal:
            text = t("alarm." + doubts[0]) + ". " + t("tap_for_reason")
        elif len(text) > _LONGEST_STATUS - len(more) - len(t("quality." + quality)) - 2:
            text, more = t("tap_for_reason"), ""
        text = report.quality(t, quality, doubts) + ". " + text + more
        label.set(text, theme.tone_of(quality))

    return update


async def _working(app: "App", number: int) -> None:
    """One measurement, held still so that its steps can be followed."""
    tank = app.panel.tank(number)
    shown, quality, time = tank.shown, app.panel.quality(tank.shown), app.panel.clock.now()
    if shown.refusal:
        raise shown.refusal

    def build(page: "Page") -> None:
        page.title(tank.settings["name"] + ": " + app.t("working_steps"))
        page.item(
            app.when(time, True),
            report.quality(app.t, quality, shown.doubts),
            tone=theme.tone_of(quality),
        )
        results.add_steps(page, STEPS, shown.result)
        results.add_remarks(page, shown.result)

    await app.show(build)


async def tank_screen(app: "App", number: int) -> None:
    t, panel = app.t, app.panel

    def build(page: "Page") -> None:
        tank = panel.scanner.tanks.get(number)
        if tank is None:  # removed from its own settings
            page.finish()
            return
        page.rebuild_when(lambda: panel.scanner.tanks.get(number))
        page.depends_on(lambda: panel.settings.colour_of(tank.settings))
        page.title(
            " · ".join(part for part in (tank.settings["name"], tank.settings["product"]) if part)
        )
        left, headline = app.width * 28 // 100, page.height * 35 // 100
        updaters = (
            _picture(page, left, tank),
            _headline(page, left + 12, headline, tank),
            _figures(page, left + 12, GAP + headline + 4, page.height - headline - TOUCH - 8, tank),
            _status(page, left + 12, tank),
        )
        page.live_on(lambda: panel.grader.face(tank.shown), *updaters)
        page.key(t("lab"), lambda: screens.samples.laboratory(app, number))
        page.key(
            t("transfer"),
            lambda: screens.transfer.transfer_screen(app, number),
            bool(page.depends_on(lambda: bool(panel.transfers.current(number)))),
        )
        page.key(t("working_steps"), lambda: _working(app, number))
        page.key(t("trends"), lambda: screens.trends.trend_screen(app, number))
        page.key(t("settings"), lambda: screens.tank_settings.tank_menu(app, number))

    await app.show(build, name=f"tank {number}")
