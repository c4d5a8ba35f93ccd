"""The home screen: every tank at a glance."""

from ...calc.fixed import ONE
from .. import report, screens, theme
from ..bind import bind
from ..drawing import TankDrawing
from ..theme import GAP
from ..widgets import Label, Occasional, Readout, box, tappable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...firmware.measuring.tank import Tank
    from ..app import App
    from ..page import Page
    from ..types import Area, Widget


_PER_PAGE = 8


def _card(page: "Page", area: "Area", tank: "Tank") -> None:
    app, t, panel = page.app, page.app.t, page.app.panel
    _, _, width, height = area
    card, tall = box(page.body, *area, "card", 6), height > 260
    tappable(card, page.queued(lambda: screens.tank.tank_screen(app, tank.number)))
    font = "strong" if width > 240 or len(tank.settings["name"]) < 10 else "small"
    Label(card, 10, 4, width - 20, tank.settings["name"], font)
    if tall:
        product = tank.settings["product"] or t.choice("group", tank.settings["group"])
        Label(card, 10, 30, width - 20, product, "small", "dim")
        side = min(width - 60, height - 200)
        drawing = TankDrawing(card, ((width - side) // 2, 70, side, height - 192), tank, False)
        level = Readout(card, 8, height - 116, width - 16, "big", t.unit("level_mm"))
    else:
        drawing = TankDrawing(card, (16, 34, 44, height - 104), tank, False)
        level = Readout(card, 70, height - 96, width - 78, "body", t.unit("level_mm"))
    eight_digits = tank.table and tank.table.volume_m3(tank.table.top_mm) > 8000 * ONE
    font = "huge" if tall and width > 300 else "strong" if eight_digits and width < 220 else "big"
    top = height - (78 if font == "huge" else 72 if tall else 64)
    mass = Readout(card, 4, top, width - 12, font, t.unit("gross_kg"))
    status = Label(card, 10, height - 26, width - 42, "", "small")

    def make_badge() -> "Widget":
        obj = box(card, width - 30, height - 28, 24, 22, "alarm_fill", 4)
        Label(obj, 0, None, 24, "!", "small", "white", "center")
        return obj

    badge = Occasional(make_badge)

    def update() -> None:
        badge.show(panel.alarms.any_listed(tank.number))
        shown = tank.shown
        quality, (level_mm, level_quality) = (
            panel.quality(shown),
            panel.reading(tank, shown, "level_mm"),
        )
        drawing.set(
            None if level_quality == "stale" else level_mm, shown.given.get("water_level_mm")
        )
        level.set(t.number("level_mm", level_mm), "dim" if level_quality == "stale" else "ink")
        mass.set(
            t.number("gross_kg", shown.result.get("gross_kg")),
            "dim" if quality == "stale" else "warn" if shown.doubts else "ink",
        )
        activity = panel.activities[tank.number]
        arrow = ("↑ " if activity.level_rate_mmh > 0 else "↓ ") * bool(
            activity.moving and activity.level_rate_mmh
        )
        status.set(arrow + report.quality(t, quality, shown.doubts), theme.tone_of(quality))

    page.live(update)


async def home(app: "App") -> None:
    panel, t, turned_to = app.panel, app.t, 0

    def turn(first: int) -> None:
        nonlocal turned_to
        turned_to = first

    def build(page: "Page") -> None:
        page.title(panel.options["site_name"] or t("overview"))
        page.rebuild_when(lambda: (panel.access.commissioned(), panel.tanks()))
        page.depends_on(lambda: (panel.options["site_name"], panel.settings.damage, turned_to))
        tanks = panel.tanks()
        if panel.settings.damage:
            page.text(t.refusal(panel.settings.damage), "alarm")
            page.item(t("backup"), "", lambda: screens.backup.backup_screen(app))
        elif not tanks:
            page.text(t("no_tanks"))
            page.item(t("add_tank"), "", lambda: screens.setup.new_tank(app, {}))
            page.item(t("backup"), "", lambda: screens.backup.backup_screen(app))
        first = turned_to if turned_to < len(tanks) else 0
        columns, rows = (max(2, len(tanks)), 1) if len(tanks) <= 4 else (4, 2)
        pitch_x, pitch_y = (page.width + GAP) // columns, (page.height + GAP) // rows
        for index, tank in enumerate(tanks[first : first + _PER_PAGE]):
            x, y = GAP + index % columns * pitch_x, GAP + index // columns * pitch_y
            _card(page, (x, y, pitch_x - GAP, pitch_y - GAP), tank)
        if len(tanks) > _PER_PAGE:
            span = f"‹ 1–{_PER_PAGE}" if first else f"{_PER_PAGE + 1}–{len(tanks)} ›"
            page.key(span, bind(turn, _PER_PAGE - first))
        page.key(t("alarms"), app.open_alarms)
        page.key(t("journal"), lambda: screens.journal.journal_menu(app))
        page.key(t("calculations"), lambda: screens.calculations.catalogue(app))
        page.key(t("menu"), lambda: screens.menu.main_menu(app))
        if not panel.access.commissioned():
            page.finish()

    while True:
        if not panel.access.commissioned():
            await screens.first_start.first_start(app)
        await app.show(build, back=False, name="overview")
