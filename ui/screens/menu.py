"""The menu, and the panel's own settings."""

from ...firmware.configuration import schema
from .. import screens
from ..prompts.forms import Form
from ..toolkit.bind import bind
from ..toolkit.theme import GAP
from ..toolkit.widgets import button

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


async def main_menu(app: "App") -> None:
    def build(page: "Page") -> None:
        page.title(app.t("menu"))
        other = "night" if app.display["theme"] == "day" else "day"
        entries: list[tuple[str, Action]] = [
            ("tanks", lambda: screens.tank_settings.tank_list(app)),
            ("products", lambda: screens.stock.product_list(app)),
            ("profiles", lambda: screens.gauges.profile_list(app)),
            ("connections", lambda: screens.connections.connection_list(app)),
            ("diagnostics", lambda: screens.gauges.diagnostics_screen(app)),
        ]
        entries += [("group." + g.name, bind(_panel_form, app, g)) for g in schema.PANEL]
        entries += [
            ("other_systems", lambda: screens.links.link_list(app)),
            ("network", lambda: screens.network.network_screen(app)),
            ("clock", lambda: screens.first_start.set_clock(app)),
            ("backup", lambda: backup_screen(app)),
            ("identity", lambda: screens.metrology.identity_screen(app)),
            ("verification", lambda: screens.verification.verification_screen(app)),
            ("comparison", lambda: screens.comparison.tank_list(app)),
            ("test_mode", lambda: screens.metrology.test_mode(app, screens.tank.tank_screen)),
            ("access", lambda: screens.login.access_screen(app)),
            ("people", lambda: screens.people.people_screen(app)),
            ("theme." + other, lambda: app.prefer(theme=other)),
        ]
        pitch_x, pitch_y = (page.width + GAP) // 4, (app.height - 64 - GAP) // 5
        for index, (key, action) in enumerate(entries):
            area = (
                GAP + index % 4 * pitch_x,
                GAP + index // 4 * pitch_y,
                pitch_x - GAP,
                pitch_y - GAP,
            )
            button(page.body, area, app.t(key), page.queued(action))

    await app.show(build)
