"""Named people, and the roles' shared PINs."""

from ...calc.forms.fields import Choice
from ...calc.refusal import Refusal
from ...firmware.access import PERSON, ROLES, people
from .. import screens
from ..prompts import dialogs
from ..prompts.forms import Form
from ..toolkit.bind import bind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts
    from ..app import App
    from ..toolkit.page import Page

_ROLE = Choice("person_role", " ".join(ROLES), ROLES[0])


async def _add(app: "App") -> None:
    gate = app.panel.access
    await app.permitted(lambda: gate.require("installer"))

    async def save(texts: "Texts") -> None:
        name, role = texts.get("person", ""), texts.get(_ROLE.name, ROLES[0])
        people.may_add(gate, name, role)
        pin = await screens.login.new_pin(app, f"{role}:{name}")
        if pin is None:
            raise Refusal("cancelled")
        await app.work(people.add(gate, name, role, pin))

    await Form(app, lambda: app.t("new_person"), (people.NAME, _ROLE), {}).run("next", save)


async def _person(app: "App", name: str) -> None:
    t, gate = app.t, app.panel.access

    async def change_pin() -> None:
        await app.permitted(lambda: people.may_set_pin(gate, name))
        if pin := await screens.login.new_pin(app, f"{gate.role_of(PERSON + name)}:{name}"):
            await app.permitted(lambda: app.work(people.set_pin(gate, name, pin)))
            await dialogs.message(app, t("done"), t("pin_changed"))

    async def change_role() -> None:
        options = [(role, t.choice("role", role)) for role in ROLES]
        role = await dialogs.choose(app, t("person_role"), options, gate.role_of(PERSON + name))
        if role:
            await app.permitted(lambda: people.set_role(gate, name, role))

    async def remove(page: "Page") -> None:
        if await dialogs.confirm(app, t("remove_person", text=name), t("delete")):
            await app.permitted(lambda: people.remove(gate, name))
            page.finish()

    def build(page: "Page") -> None:
        page.title(name)
        page.item(
            t("person_role"), t.choice("role", gate.role_of(PERSON + name) or ""), change_role
        )
        page.item("PIN", t("change"), change_pin)
        page.key(t("delete"), lambda: remove(page))

    await app.show(build)


async def people_screen(app: "App") -> None:
    t, gate = app.t, app.panel.access

    async def switch(role: str) -> None:
        is_on = bool(gate.role_of(role))
        question = t("shared_off_question", role=t.choice("role", role))
        if not is_on or await dialogs.confirm(app, question, t("turn_off")):
            await app.permitted(lambda: people.switch_shared_pin(gate, role, not is_on))

    def build(page: "Page") -> None:
        page.title(t("people"))
        names = [login[len(PERSON) :] for login in gate.logins() if login not in ROLES]
        for name in names:
            role = t.choice("role", gate.role_of(PERSON + name) or "")
            lacks_pin = name in people.without_pin(gate)
            note, tone = t("no_pin") * lacks_pin, "warn" if lacks_pin else "ink"
            page.item(role, name, bind(_person, app, name), note, tone)
        page.text(t("shared_pins" if names else "people_intro"), "dim")
        for role in ROLES:
            state = t("is_on" if gate.role_of(role) else "is_off")
            page.item(t("shared_pin_of", role=t.choice("role", role)), state, bind(switch, role))
        page.key(t("add"), lambda: _add(app), main=True)

    await app.show(build)
