"""Commissioning: the ways to set many tanks up, and what each tank still lacks."""

from ...firmware.commissioning import check
from .. import screens

from ..papers import parts  # noqa: F401  # isort: skip  # or its imports would nest
from ..papers import commissioning as protocol
from ..toolkit.bind import bind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable

    from ...firmware.commissioning.types import Lack
    from ...firmware.measuring.tank import Tank
    from ..app import App
    from ..toolkit.page import Page


def _mend(app: "App", number: int, place: str) -> "Awaitable[object]":
    if place == "table":
        return screens.tables.table_menu(app, f"tank/{number}")
    if place == "tie":
        return screens.tie.tie_menu(app, number)
    if place == "lab":
        return screens.samples.laboratory(app, number)
    if place == "instruments":
        return screens.instruments.edit(app, number)
    if place == "tank":
        return screens.tank.tank_screen(app, number)
    if place == "clock":
        return screens.first_start.set_clock(app)
    return screens.tank_settings.edit_group(app, number, place)


def _add_lack(page: "Page", number: int, lack: "Lack") -> None:
    t, mend = page.app.t, bind(_mend, page.app, number, lack[1]) if lack[1] else None
    label = protocol.place(t, lack) or t("seal")
    page.item(label, "", mend, protocol.said(t, lack), "warn" if lack[2] else "dim")


async def tank_check(app: "App", number: int, intro: str = "") -> None:
    t, panel = app.t, app.panel

    def lacks() -> "list[Lack]":
        return check.of_tank(panel.tank(number), panel.grader)

    def build(page: "Page") -> None:
        page.rebuild_when(lambda: [(lack[1], lack[2]) for lack in lacks()])
        found = lacks()
        page.title(panel.tank(number).settings["name"] + ": " + t("finishing"))
        if not any(lack[2] for lack in found):
            page.text(t("tank_ready"))
        elif intro:
            page.text(t(intro), "dim")
        for lack in found:
            _add_lack(page, number, lack)
        if intro:
            page.key(t("several_like_it"), lambda: screens.many_tanks.copy_many(app, number))
        page.key(t("done"), page.finish, main=True)

    await app.show(build)


def _state(tank: "Tank") -> object:
    """It changes when the tank's lacks do, and is quicker to find."""
    live = tank.live
    return live.refusal and live.refusal.code, live.result.get("conditions"), live.quality()


async def check_screen(app: "App") -> None:
    t, panel = app.t, app.panel

    def build(page: "Page") -> None:
        page.title(t("commissioning_check"))
        page.rebuild_when(lambda: [_state(tank) for tank in panel.tanks()])
        for tank in panel.tanks():
            lacks = [lack for lack in check.of_tank(tank, panel.grader) if lack[2]]
            places = sorted({protocol.place(t, lack) for lack in lacks})
            action, name = bind(tank_check, app, tank.number), tank.settings["name"]
            tone = "warn" if lacks else "ink"
            page.item(name, "" if lacks else "✓", action, " · ".join(places), tone)
        for lack in check.of_panel(panel.board):
            _add_lack(page, 0, lack)
        page.key(t("export"), export)

    async def export() -> None:
        await screens.paper.export(app, protocol.paper_of(t, panel), "commissioning")

    await app.show(build)


async def commissioning_menu(app: "App") -> None:
    t = app.t

    def build(page: "Page") -> None:
        page.title(t("commissioning"))
        for key, action in (
            ("site_file", lambda: screens.site_file.apply_from_stick(app)),
            ("tables_by_name", lambda: screens.tables.import_by_names(app)),
            ("change_many", lambda: screens.many_tanks.change_many(app)),
            ("commissioning_check", lambda: check_screen(app)),
        ):
            page.item(t(key), "", action, t(key + "_note"))

    await app.show(build)
