"""Changing one setting for many tanks, and adding several tanks like one."""

from ...calc.forms.fields import Whole, context_of
from ...firmware.commissioning import many
from ...firmware.configuration import schema
from .. import screens
from ..prompts import dialogs, forms, keypad
from ..text import report
from ..toolkit.bind import bind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.forms.fields import Field
    from ...firmware.measuring.tank import Tank
    from ..app import App
    from ..toolkit.page import Page


async def _change(app: "App", field: "Field", tanks: "list[Tank]") -> None:
    t = app.t
    chosen: set[int] = set()
    context = context_of(schema.fields_of("tank"), tanks[0].texts)
    text = await forms.edit(app, field.under(context), "", context)
    if not isinstance(text, str):
        return

    def toggle(number: int) -> None:
        chosen.symmetric_difference_update({number})

    async def apply(page: "Page") -> None:
        await app.permitted(lambda: many.change(app.panel.editor, chosen, field.name, text))
        page.finish()

    def build(page: "Page") -> None:
        page.title(t("choose_tanks"))
        page.text(t.label(field.name) + " → " + report.setting(t, field, text or field.default))
        for tank in tanks:
            now = report.setting(t, field, tank.texts.get(field.name))
            value = "✓ " * (tank.number in chosen) + report.shortened(now, 30)
            page.item(tank.settings["name"], value, bind(toggle, tank.number))
        page.key(t("all_tanks"), lambda: chosen.update([tank.number for tank in tanks]))
        if chosen:
            page.key(t("apply_to", count=len(chosen)), lambda: apply(page), main=True)

    await app.show(build)


def _having(app: "App", field: "Field") -> "list[Tank]":
    return [tank for tank in app.panel.tanks() if many.has_setting(tank.texts, field)]


async def _group(app: "App", group: schema.Group) -> None:
    screens.tank_settings.refuse_if_sealed(app, group)

    def build(page: "Page") -> None:
        page.title(app.t("group." + group.name))
        for field in many.shared_fields(group):
            if tanks := _having(app, field):
                page.item(app.t.label(field.name), "", bind(_change, app, field, tanks))

    await app.show(build)


async def change_many(app: "App") -> None:
    def build(page: "Page") -> None:
        page.title(app.t("change_many"))
        for group in schema.TANK:
            if any(_having(app, field) for field in many.shared_fields(group)):
                page.item(app.t("group." + group.name), "", bind(_group, app, group))

    await app.show(build)


async def copy_many(app: "App", number: int) -> None:
    t, panel = app.t, app.panel
    await app.permitted(lambda: panel.access.require("installer", sealed=True))
    panel.setup.free_number()
    room = schema.MAX_TANKS - len(panel.tanks())
    count = await keypad.ask_number(app, Whole("copies_count", "1", str(room)))
    if not count:
        return
    made = many.copies(panel.setup, panel.settings, number, int(count))
    listed = []
    for key in sorted(made, key=lambda key: int(key[len("tank/") :])):
        texts = made[key]
        channel = "/" + texts["device_channel"] if "device_channel" in texts else ""
        listed.append(f"{texts['name']} ({texts['address']}{channel})")
    if await dialogs.confirm(app, t("copies_question", text=", ".join(listed)), t("add")):
        await app.permitted(lambda: app.watch(panel.editor.change(made)))
