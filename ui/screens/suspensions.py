"""Shelving an alarm, and taking a tank out of service."""

from ...calc.cast import cast
from ...firmware.alarms import service, shelves
from ..prompts import dialogs
from ..prompts.forms import Form
from ..text import alarms as words
from ..toolkit.bind import bind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from ...calc.forms.fields import Field
    from ...calc.types import Texts
    from ...firmware.alarms import Alarm
    from ...firmware.alarms.types import Shelf
    from ..app import App
    from ..toolkit.page import Page


async def _ask_terms(
    app: "App", role: str, verb: str, fields: "Sequence[Field]", act: "Callable[[Texts], object]"
) -> object:
    """One who has logged in by name is not asked for it."""
    who = cast("str", await app.permitted(lambda: app.panel.access.require(role)))
    asked = [field for field in fields if field.name != "person" or ":" not in who]
    form = Form(app, lambda: app.t(verb), asked, {})
    form.intro = verb + "_intro"
    return await form.run(verb, act)


async def shelve(app: "App", alarms: "list[Alarm]") -> bool:
    def act(texts: "Texts") -> None:
        for alarm in alarms:
            app.panel.shelves.shelve(alarm, texts)

    return bool(await _ask_terms(app, "operator", "shelve", shelves.FIELDS, act))


async def _unshelve(app: "App", shelf: "Shelf") -> None:
    name = words.name(app.t, app.panel, shelf["tank"], shelf["kind"])
    if await dialogs.confirm(app, app.t("unshelve_question", text=name), app.t("unshelve")):
        await app.permitted(lambda: app.panel.shelves.unshelve(shelf))


async def _take_out(app: "App", number: int) -> None:
    async def act(texts: "Texts") -> None:
        await service.take_out(app.panel, number, texts)

    await _ask_terms(app, "installer", "take_out", service.FIELDS, act)


async def service_screen(app: "App", number: int) -> None:
    t, panel = app.t, app.panel

    async def put_back(page: "Page") -> None:
        await app.permitted(lambda: service.put_back(panel, number))
        page.finish()

    def build(page: "Page") -> None:
        tank = panel.tank(number)
        page.title(tank.settings["name"] + ": " + t("out_of_service"))
        if not tank.service:
            page.finish()
            return
        page.text(t("take_out_intro"), "dim")
        page.item(t("reason"), note=tank.service["reason"])
        page.item(t("person"), tank.service["person"])
        page.item(t("service_until"), app.when(tank.service["service_until"]))
        page.key(t("extend"), lambda: _take_out(app, number))
        page.key(t("put_back"), lambda: put_back(page), main=True)

    await (app.show(build) if panel.tank(number).service else _take_out(app, number))


def add_all(page: "Page") -> None:
    """A row for each tank that is out of service, and for each shelved alarm."""
    app, t, panel = page.app, page.app.t, page.app.panel

    def terms(until: int, person: str, reason: str) -> str:
        return t("suspended_until", text=app.when(until)) + f" · {person} · {reason}"

    for tank in panel.tanks():
        if out := tank.service:
            note = terms(out["service_until"], out["person"], out["reason"])
            show = bind(service_screen, app, tank.number)
            page.item(tank.settings["name"], t("out_of_service"), show, note, "warn")
    for shelf in panel.shelves.all:
        name = words.name(t, panel, shelf["tank"], shelf["kind"])
        note = terms(shelf["until"], shelf["person"], shelf["reason"])
        page.item(name, t("shelved"), bind(_unshelve, app, shelf), note, "warn")
