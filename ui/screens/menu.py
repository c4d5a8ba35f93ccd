"""The menu, in groups by job, and the panel's own settings."""

from ...firmware.configuration import schema
from .. import screens
from ..prompts.forms import Form
from ..toolkit.bind import bind
from ..toolkit.theme import GAP
from ..toolkit.widgets import Label, box, tappable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable

    from ..app import App
    from ..toolkit.page import Page
    from ..types import Action


async def backup_screen(app: "App") -> None:
    await screens.backup.backup_screen(app)


def _panel_form(app: "App", group: schema.Group) -> "Awaitable[object]":
    form = Form(
        app, lambda: app.t("group." + group.name), group.fields, app.panel.settings.texts("panel")
    )
    if group.name == "relays":
        form.intro = "relays_intro"
        form.keys.append(("modules", lambda: screens.modules.module_list(app)))
    return form.run("save", lambda texts: app.panel.editor.change({"panel": texts}))


def _groups(app: "App") -> "list[tuple[str, list[tuple[str, Action]]]]":
    """Each job's name, and its screens."""
    forms = {
        group.name: ("group." + group.name, bind(_panel_form, app, group)) for group in schema.PANEL
    }
    tanks: list[tuple[str, Action]] = [
        ("tanks", lambda: screens.tank_settings.tank_list(app)),
        ("products", lambda: screens.stock.product_list(app)),
        ("inventory", lambda: screens.inventory.inventory_screen(app)),
        forms["relays"],
        ("commissioning", lambda: screens.commissioning.commissioning_menu(app)),
    ]
    gauges: list[tuple[str, Action]] = [
        ("diagnostics", lambda: screens.gauges.diagnostics_screen(app)),
        ("profiles", lambda: screens.gauges.profile_list(app)),
        ("connections", lambda: screens.connections.connection_list(app)),
        forms["bus"],
    ]
    links: list[tuple[str, Action]] = [
        ("network", lambda: screens.network.network_screen(app)),
        forms["scada"],
        ("other_systems", lambda: screens.links.link_list(app)),
    ]
    metrology: list[tuple[str, Action]] = [
        ("identity", lambda: screens.metrology.identity_screen(app)),
        ("verification", lambda: screens.verification.verification_screen(app)),
        ("comparison", lambda: screens.comparison.tank_list(app)),
        ("test_mode", lambda: screens.metrology.test_mode(app, screens.tank.tank_screen)),
    ]
    staff: list[tuple[str, Action]] = [
        ("access", lambda: screens.login.access_screen(app)),
        ("people", lambda: screens.people.people_screen(app)),
    ]
    panel: list[tuple[str, Action]] = [
        forms["site"],
        forms["papers"],
        ("clock", lambda: screens.first_start.set_clock(app)),
        ("backup", lambda: backup_screen(app)),
    ]
    names = ("depot", "gauges", "links", "metrology", "staff", "panel")
    return list(zip(names, (tanks, gauges, links, metrology, staff, panel)))


async def _group_menu(app: "App", name: str, entries: "list[tuple[str, Action]]") -> None:
    def build(page: "Page") -> None:
        page.title(app.t("menu." + name))
        for key, action in entries:
            page.item(app.t(key), "", action)

    await app.show(build)


async def main_menu(app: "App") -> None:
    t = app.t

    def build(page: "Page") -> None:
        page.title(t("menu"))
        pitch_x, pitch_y = (page.width + GAP) // 3, (page.height + GAP) // 2
        for index, (name, entries) in enumerate(_groups(app)):
            x, y, width = GAP + index % 3 * pitch_x, GAP + index // 3 * pitch_y, pitch_x - GAP
            card = box(page.body, x, y, width, pitch_y - GAP, "card", 6)
            tappable(card, page.queued(bind(_group_menu, app, name, entries)))
            Label(card, 14, 12, width - 28, t("menu." + name), "strong")
            Label(
                card, 14, 48, width - 28, "\n".join([t(key) for key, _ in entries]), "small", "dim"
            )
        other = "night" if app.display["theme"] == "day" else "day"
        page.key(t("theme." + other), lambda: app.prefer(theme=other))
        page.key(t("handover"), lambda: screens.handover.handover_screen(app), main=True)

    await app.show(build)
