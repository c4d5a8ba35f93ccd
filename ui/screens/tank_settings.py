"""Editing, copying and removing tanks."""

from ...calc.forms.fields import context_of
from ...calc.refusal import Refusal
from ...firmware.configuration import schema
from ...firmware.configuration.following import stale_ties
from .. import screens
from ..prompts import dialogs
from ..toolkit.bind import bind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts
    from ..app import App
    from ..toolkit.page import Page


_EXPLAINED = ("checks", "witnesses", "outputs")
_UNASKED = _EXPLAINED + ("display",)  # by the set-up of a new tank


def refuse_if_sealed(app: "App", group: schema.Group) -> None:
    """Only to say so before any typing: the firmware would refuse the change anyway."""
    if group.sealed and app.panel.board.sealed():
        raise Refusal("sealed")


async def _ask_of_ties(app: "App", old: "Texts", new: "Texts") -> None:
    """A tie belongs to one gauge, and only the installer knows whether this is still that one."""
    if stale := stale_ties(old, new):
        app.panel.access.require(
            "installer", sealed=True
        )  # or it would be asked again after the PIN
        options = [(name, app.t("gauge_question." + name)) for name in ("other", "same")]
        answer = await dialogs.choose(
            app, app.t("group.tie"), options, intro=app.t("gauge_question")
        )
        if answer is None:
            raise Refusal("cancelled")
        for name in stale if answer == "other" else ():
            del new[name]


async def _edit_group(app: "App", number: int, group: schema.Group) -> None:
    key = f"tank/{number}"

    async def save(texts: "Texts") -> None:
        context = context_of(schema.fields_of(key), texts)
        for other in screens.setup.groups_for(texts):  # a choice here may call for a value there
            needed = [f.name for f in other.fields if f.default is None and f.applies(context)]
            if other is not group and any(name not in texts for name in needed):
                await screens.setup.group_form(app, other, texts).run("next", lambda texts: None)
        await _ask_of_ties(app, app.panel.settings.texts(key), texts)
        await app.panel.editor.change({key: texts})
        if context.get("shell") == "bare" and app.panel.settings.air_temp_c(number) is None:
            await screens.samples.laboratory(app, number)

    form = screens.setup.group_form(app, group, app.panel.settings.texts(key))
    form.intro = group.name + "_intro" if group.name in _EXPLAINED else form.intro
    if group.name == "outputs":
        form.keys.append(("modules", lambda: screens.modules.module_list(app)))
    form.guard = lambda: refuse_if_sealed(app, group)
    await form.run("save", save)


async def edit_group(app: "App", number: int, name: str) -> None:
    await _edit_group(app, number, [group for group in schema.TANK if group.name == name][0])


async def tank_menu(app: "App", number: int) -> None:
    t, panel = app.t, app.panel

    async def remove(page: "Page", name: str) -> None:
        if await dialogs.confirm(app, t("remove_question", text=name), t("delete")):
            await app.permitted(lambda: panel.setup.remove_tank(number))
            page.finish()

    def build(page: "Page") -> None:
        tank = panel.tank(number)
        name, lock = tank.settings["name"], t("sealed") * panel.board.sealed()
        page.title(name + ": " + t("settings"))
        page.item(t("group.table"), lock, lambda: screens.tables.table_menu(app, f"tank/{number}"))
        page.item(t("group.tie"), lock, lambda: screens.tie.tie_menu(app, number))
        unasked = [group for group in schema.TANK if group.name in _UNASKED]
        for group in screens.setup.groups_for(tank.texts) + unasked:
            page.item(
                t("group." + group.name),
                lock * group.sealed,
                bind(_edit_group, app, number, group),
            )
        page.item(t("instruments"), "", lambda: screens.instruments.edit(app, number))
        page.item(t("group.overfill"), "", lambda: screens.overfill.overfill_screen(app, number))
        page.item(
            t("tank_service"),
            t("out_of_service" if tank.service else "in_service"),
            lambda: screens.suspensions.service_screen(app, number),
        )
        page.key(t("several_like_it"), lambda: screens.many_tanks.copy_many(app, number))
        page.key(t("copy"), lambda: screens.setup.new_tank(app, panel.setup.copy_of(number)))
        page.key(t("delete"), lambda: remove(page, name))

    await app.show(build)


async def tank_list(app: "App") -> None:
    def build(page: "Page") -> None:
        page.title(app.t("tanks"))
        for tank in app.panel.tanks():
            label = f"{tank.number}.  {tank.settings['name']}"
            page.item(label, tank.settings["product"] or "", bind(tank_menu, app, tank.number))
        page.key(app.t("add_tank"), lambda: screens.setup.new_tank(app, {}), main=True)

    await app.show(build)
