"""Every tank in one live table."""

from ...firmware.depot import totals
from ...firmware.depot.room import room_of
from ...firmware.movements.open_transfers import kind_of
from .. import screens
from ..text import report
from ..toolkit.theme import GAP, TOUCH
from ..toolkit.widgets import Label, box

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ...calc.fixed import Fixed
    from ...firmware.measuring.tank import Tank
    from ..app import App
    from ..toolkit.page import Page
    from ..types import Widget


# Each column's heading, its width in per cent, and its alignment.
_COLUMNS = (
    ("name", 16, "left"),
    ("product", 16, "left"),
    ("level", 12, "right"),
    ("temp", 8, "right"),
    ("mass", 15, "right"),
    ("free", 14, "right"),
    ("movement", 19, "left"),
)
_HEADING, _TALLEST_ROW, _MARGIN = 24, 40, 6


def _labels(card: "Widget", width: int, y: int, tone: str = "ink") -> list[Label]:
    labels, x = [], 0
    for name, share, align in _COLUMNS:
        own = width * share // 100
        margin = 3 * _MARGIN if name == "movement" else _MARGIN
        labels.append(Label(card, x + margin, y, own - margin - 2, "", "small", tone, align))
        x += own
    return labels


def _movement(app: "App", tank: "Tank") -> str:
    t, opened = app.t, app.panel.transfers.current(tank.number)
    arrow = ("", "↑ ", "↓ ")[app.panel.activities[tank.number].detector.direction]
    if opened and "other" in opened:
        other = report.shortened(app.panel.tank(opened["other"]).settings["name"], 9)
        return arrow + ("→ " if opened["kind"] == "dispatch" else "← ") + other
    if opened or arrow:
        return arrow + t("column." + (kind_of(opened) if opened else "unopened"))
    return "× " + t("column.out_of_service") if tank.service else ""


def _free_m3(app: "App", tank: "Tank") -> "Fixed | None":
    return None if app.panel.is_stale(tank.live) else room_of(tank, tank.live).get("free_m3")


def _row(app: "App", tank: "Tank", labels: list[Label]) -> "Callable[[object], None]":
    t, panel = app.t, app.panel
    for label, text in zip(labels, (tank.settings["name"], tank.settings["product"] or "")):
        label.set(report.shortened(text, app.width * _COLUMNS[0][1] // 1100))

    def update(_: object) -> None:
        live = tank.live
        for label, name, places in ((labels[2], "level_mm", 0), (labels[3], "temp_c", 1)):
            value, quality = panel.reading(tank, live, name)
            label.set(t.rough(None if quality == "stale" else value, places), _tone(quality))
        quality = panel.quality(live)
        mass = t.number("gross_kg", None if quality == "stale" else live.result.get("gross_kg"))
        labels[4].set("! " * (quality != "good") + mass, _tone(quality))
        labels[5].set(t.rough(_free_m3(app, tank), 1))
        opened = panel.transfers.current(tank.number)
        labels[6].set(
            _movement(app, tank), "warn" if opened and opened["kind"] == "unopened" else "ink"
        )

    return update


def _tone(quality: str) -> str:
    return "ink" if quality == "good" else "warn"


def _add_totals(page: "Page", tanks: "list[Tank]") -> "Callable[[object], None]":
    """In the row of the keys, so that sixteen tanks have the whole page."""
    app, t = page.app, page.app.t
    card = box(page.body, GAP, page.height + 2 * GAP, page.width - 240, TOUCH, "card", 6)
    sums = Label(card, 10, 4, page.width - 260, "", "strong")
    remark = Label(card, 10, 32, page.width - 260, "", "small", "warn")

    def update(_: object) -> None:
        total = totals.total_of(tanks, app.panel.grader)
        rooms = [_free_m3(app, tank) for tank in tanks if not tank.service]
        known = [room for room in rooms if room is not None]
        mass = t.quantity(
            "gross_kg", total["gross_kg"] if total["missing"] != total["tanks"] else None
        )
        sums.set(t("depot_sums", value=mass, volume=t.rough(sum(known) if known else None, 0)))
        counts = (("tanks_not_counted", total["missing"]), ("tanks_marked", total["doubtful"]))
        remark.set(". ".join([t(key, count=len(numbers)) for key, numbers in counts if numbers]))

    return update


async def depot_screen(app: "App") -> None:
    t, panel = app.t, app.panel

    def looks(tank: "Tank") -> object:
        moving = panel.activities[tank.number].detector.direction
        return panel.grader.display_key(tank.live), panel.transfers.current(tank.number), moving

    def follow(page: "Page", tank: "Tank", labels: list[Label]) -> None:
        page.follow(lambda: looks(tank), _row(app, tank, labels))

    def build(page: "Page") -> None:
        page.title(t("stock"))
        page.rebuild_when(panel.tanks)
        tanks, height = panel.tanks(), page.height + GAP
        card = box(page.body, GAP, 2, page.width, height + 2, "card", 6)
        for label, column in zip(_labels(card, page.width, 2, "dim"), _COLUMNS):
            label.set(t("column." + column[0]))
        pitch = min(_TALLEST_ROW, (height - _HEADING) // max(1, len(tanks)))
        for place, tank in enumerate(tanks):
            top = _HEADING + place * pitch
            if not place % 2:
                box(card, 0, top, page.width, pitch, "shell")
            follow(page, tank, _labels(card, page.width, top + (pitch - 20) // 2))
        keys = lambda: [panel.grader.display_key(tank.live) for tank in tanks]  # noqa: E731
        page.follow(keys, _add_totals(page, tanks))
        page.key(t("by_product"), lambda: screens.stock.stock_screen(app))

    await app.show(build)
