"""The home screen: every tank at a glance, over the totals."""

from ...firmware.depot import totals
from .. import screens
from ..graphics import tiles
from ..text import report
from ..toolkit.theme import GAP, TOUCH
from ..toolkit.widgets import Label, box, tappable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..app import App
    from ..toolkit.page import Page


_DEPOT_WIDTH, _PRODUCT_WIDTH = 176, 144


def _grid(count: int) -> tuple[int, int]:
    """Columns and rows."""
    if count <= 8:
        return (max(2, count), 1) if count <= 3 else ((count + 1) // 2, 2)
    return 4, (count + 3) // 4


def _totals(page: "Page") -> None:
    """The depot's, and as many products' as there is room for. A tap gives them all."""
    app, t, panel = page.app, page.app.t, page.app.panel
    tanks = panel.tanks()
    strip = box(page.body, GAP, GAP + page.height - TOUCH, page.width, TOUCH, "card", 6)
    tappable(strip, page.queued(lambda: screens.depot.depot_screen(app)))
    products = totals.by_product(tanks, panel.grader)
    spare = page.width - _DEPOT_WIDTH - 30
    room = spare // _PRODUCT_WIDTH
    more = "›" if len(products) <= room else "…"
    Label(strip, page.width - 30, None, 26, more, "big", "dim", "center")
    caption = Label(strip, 10, 4, _DEPOT_WIDTH - 12, "", "small")
    sums = [(tanks, Label(strip, 10, 24, _DEPOT_WIDTH - 12, "", "strong"))]
    pitch = min(2 * _PRODUCT_WIDTH, spare // max(1, min(room, len(products))))
    for index, total in enumerate(products[:room]):
        x, own = _DEPOT_WIDTH + index * pitch, [panel.tank(n) for n in total["tanks"]]
        box(strip, x, 8, 8, TOUCH - 16, "liquid." + panel.settings.colour_of(own[0].settings), 2)
        name = report.shortened(report.product(t, total), pitch // 10)
        Label(strip, x + 14, 4, pitch - 16, name, "small", "dim")
        sums.append((own, Label(strip, x + 14, 24, pitch - 16, "", "strong")))

    def update(_: object) -> None:
        whole = None
        for own, label in sums:  # a depot of one product has the same sum twice
            total = whole if whole and own == tanks else totals.total_of(own, panel.grader)
            whole = whole or total
            is_unsure = bool(total["missing"] or total["doubtful"])
            gross_kg = total["gross_kg"] if len(total["missing"]) < len(own) else None
            text = "! " * is_unsure + t.tonnes(gross_kg) + " " + t("unit.t")
            label.set(text, "warn" if is_unsure else "ink")
            if own is tanks:
                key = (
                    "total_lacks" if total["missing"] else "total_doubted" if is_unsure else "total"
                )
                count = len(total["missing"] or total["doubtful"])
                caption.set(t(key, count=count), "warn" if is_unsure else "dim")

    page.follow(lambda: [panel.grader.display_key(tank.live) for tank in tanks], update)


async def home(app: "App") -> None:
    panel, t = app.panel, app.t

    def build(page: "Page") -> None:
        page.title(panel.options["site_name"] or t("overview"))
        page.rebuild_when(lambda: (panel.access.commissioned(), panel.tanks()))
        page.depends_on(lambda: (panel.settings.damage, panel.settings.sections))
        tanks = panel.tanks()
        if panel.settings.damage:
            page.text(t.refusal(panel.settings.damage), "alarm")
            page.item(t("backup"), "", lambda: screens.backup.backup_screen(app))
        elif not tanks:
            page.text(t("no_tanks"))
            page.item(t("add_tank"), "", lambda: screens.setup.new_tank(app, {}))
            page.item(t("site_file"), "", lambda: screens.site_file.apply_from_stick(app))
            page.item(t("backup"), "", lambda: screens.backup.backup_screen(app))
        else:
            _totals(page)
        (columns, rows), gap = _grid(len(tanks)), GAP if len(tanks) <= 8 else 4
        pitch_x, pitch_y = (page.width + gap) // columns, (page.height - TOUCH) // rows
        for index, tank in enumerate(tanks):
            x, y = GAP + index % columns * pitch_x, GAP + index // columns * pitch_y
            draw = tiles.card if len(tanks) <= 8 else tiles.tile
            draw(page, (x, y, pitch_x - gap, pitch_y - gap), tank)
        page.when_idle = lambda: screens.tank.prepare_one(app)
        page.key(t("alarms"), app.open_alarms)
        page.key(t("balance"), lambda: screens.balance.balance_screen(app))
        page.key(t("journal"), lambda: screens.journal.journal_menu(app))
        page.key(t("calculations"), lambda: screens.calculations.catalogue(app))
        page.key(t("menu"), lambda: screens.menu.main_menu(app))
        if not panel.access.commissioned():
            page.finish()

    while True:
        if not panel.access.commissioned():
            await screens.first_start.first_start(app)
        await app.show(build, back=False, name="overview")
