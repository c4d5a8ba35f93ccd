"""One tank: its drawing, its readings, its mass with the bound, and what is wrong with it.

Building the page takes longer than a tap may, so tanks of one `_form` share a kept page, which
the overview has built ahead.
"""

from ...calc.methods.tank import STEPS
from .. import screens  # noqa: F401  # or its import would nest
from ..graphics import drawing, tank_parts  # noqa: F401  # or its import would nest
from ..text import report  # noqa: F401  # or its import would nest
from ..toolkit import stage, theme  # noqa: F401  # or its import would nest
from ..toolkit.theme import GAP, TOUCH
from ..toolkit.widgets import Label, box, tappable
from . import results

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...firmware.measuring.tank import Tank
    from ..app import App
    from ..graphics.tank_parts import Show
    from ..toolkit.page import Page


_LONGEST_STATUS = 112


def reasons(app: "App", tank: "Tank") -> list[str]:
    """Why the tank's result is less than good, the gravest first."""
    t, shown = app.t, tank.shown
    if shown.refusal:
        return [t.refusal(shown.refusal)] + [t("unmet." + name) for name in shown.doubts]
    found = [t("refusal.stale")] * app.panel.is_stale(shown)
    found += [t("manual_in_use", name=t.label(name)) for name in shown.manual]
    found += [text for text, tone in report.remarks(t, shown.result) if tone == "warn"]
    if shown.settled_min is not None:
        found[found.index(t("unmet.not_settled"))] = t("settling", count=shown.settled_min)
    return found


def _status(page: "Page", x: int) -> "Show":
    app, t, panel, width = page.app, page.app.t, page.app.panel, page.app.width - x - GAP
    card = box(page.body, x, GAP + page.height - TOUCH, width, TOUCH, "card", 6)
    tappable(card, page.queued(lambda: screens.samples.channels(app, page.subject, reasons)))
    label = Label(card, 10, None, width - 44, "", "small")
    Label(card, width - 28, None, 20, "›", "big", "dim", "center")

    def update(tank: "Tank") -> None:
        quality, found = panel.quality(tank.shown), reasons(app, tank)
        empty = tank.shown.result.get("verdict") == "empty"
        text = found[0] if found else t("verdict.empty" if empty else "check.agreed")
        doubts, more = tank.shown.doubts, f" (+{len(found) - 1})" * (len(found) > 1)
        if doubts and not tank.shown.refusal:
            text = t("alarm." + doubts[0]) + ". " + t("tap_for_reason")
        elif len(text) > _LONGEST_STATUS - len(more) - len(t("quality." + quality)) - 2:
            text, more = t("tap_for_reason"), ""
        text = "".join((report.quality(t, quality, doubts), ". ", text, more))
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
        if stock := shown.stock:
            computed = stock.table, stock.given, stock.result
            page.key(
                app.t("budget"), lambda: screens.budget.stock_budget(app, computed, tank.settings)
            )

    await app.show(build)


def _form(app: "App", number: int) -> str:
    """A tank that has been removed has none."""
    tank = app.panel.scanner.tanks.get(number)
    return tank_parts.form(tank) if tank else ""


def _build(page: "Page") -> None:
    app, t, panel = page.app, page.app.t, page.app.panel
    first = panel.scanner.tanks.get(page.subject)
    if first is None:  # removed from its own settings
        page.finish()
        return
    form = page.rebuild_when(lambda: _form(app, page.subject))
    left, headline = app.width * 28 // 100, page.height * 35 // 100
    parts = (
        tank_parts.picture(page, left, first),
        tank_parts.headline(page, left + 12, headline, first),
        tank_parts.figures(
            page, left + 12, GAP + headline + 4, page.height - headline - TOUCH - 8, first
        ),
        _status(page, left + 12),
    )

    def state() -> "tuple[Tank, str, object] | None":
        """None while the page waits to be built again."""
        if _form(app, page.subject) != form:
            return None
        tank = panel.tank(page.subject)
        ages = [tank_parts.typed_age(app, tank, name) for name in tank.shown.manual]
        looks = panel.grader.display_key(tank.shown), tank.service, ages
        return tank, panel.settings.colour_of(tank.settings), looks

    def update(now: "tuple[Tank, str, object] | None") -> None:
        if now:
            name, product = now[0].settings["name"], now[0].settings["product"]
            product = t("out_of_service") if now[0].service else product
            page.title(" · ".join((name, product)) if product else name)
            for part in parts:
                part(now[0])

    page.follow(state, update)
    page.key(t("lab"), lambda: screens.samples.laboratory(app, page.subject))
    page.key(
        t("transfer"),
        lambda: screens.transfer.transfer_screen(app, page.subject),
        lambda: bool(panel.transfers.current(page.subject)),
    )
    page.key(t("working_steps"), lambda: _working(app, page.subject))
    page.key(t("trends"), lambda: screens.trends.trend_screen(app, page.subject))
    page.key(t("settings"), lambda: screens.tank_settings.tank_menu(app, page.subject))


def prepare_one(app: "App") -> bool:
    """Build the page of a form that has none yet. False if there is no such form, or no room."""
    tanks = app.panel.tanks()
    forms = [tank_parts.form(tank) for tank in tanks]
    if form := stage.first_lacking(forms):
        app.prepare(_build, form, tanks[forms.index(form)].number)
    return bool(form)


async def tank_screen(app: "App", number: int) -> None:
    await app.show(_build, name=_form(app, number), subject=number)
