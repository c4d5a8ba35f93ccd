"""Logging in, and choosing PINs."""

from ...calc.cast import cast
from ...calc.refusal import Refusal
from ...firmware import access
from .. import screens
from ..prompts import dialogs
from ..prompts.keypad import Entry, number_pad
from ..toolkit.bind import bind
from ..toolkit.theme import GAP, TOUCH
from ..toolkit.widgets import button

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ...calc.types import Job
    from ..app import App
    from ..toolkit.page import Page


def _entry(app: "App") -> Entry:
    return Entry(app, "", 8, lambda text: "•" * len(text))


async def choose_login(app: "App", least: str) -> str:
    """Empty on going back. Where nobody has a PIN of their own, it is the role's, unasked."""
    t, gate = app.t, app.panel.access
    logins = gate.logins(least) or [least]
    if all(login in access.ROLES for login in logins):
        return logins[0]
    options = [(login, t.choice("role", gate.named(login))) for login in logins]
    return await dialogs.choose(app, t("who_are_you"), options) or ""


async def log_in(app: "App", least: str) -> bool:
    """Ask for the PIN of somebody with the role `least`, or a higher one."""
    login = await choose_login(app, least)
    return bool(login) and await ask_pin(app, login, app.panel.access.log_in)


async def ask_pin(app: "App", chosen: str, check: "Callable[[str, str], Job[object]]") -> bool:
    """`check` takes a login and its PIN. Where there are only roles, a higher one may be chosen."""
    t, entry, gate = app.t, _entry(app), app.panel.access
    roles = gate.logins(chosen) or [chosen] if chosen in access.ROLES else []
    roles = roles if all(login in access.ROLES for login in roles) else []

    def choose(role: str) -> None:
        nonlocal chosen
        chosen = role

    async def enter(page: "Page") -> None:
        try:
            await app.work(check(chosen, entry.text))
            page.finish(True)
        except Refusal as refusal:
            entry.text, entry.error = "", "" if refusal.code == "cancelled" else t.refusal(refusal)

    def build(page: "Page") -> None:
        page.title(t("log_in"))
        hint = t("pin_of", role=t.choice("role", gate.named(chosen)))
        if app.panel.board.pin_hint:
            hint += "\n" + t("demo_pins", text=app.panel.board.pin_hint)
        width, height = number_pad(page, entry, hint, "", page.queued(lambda: enter(page)))
        pitch = (width + GAP) // 3
        for index, role in enumerate(roles):
            area = (GAP + index * pitch, height - TOUCH - GAP, pitch - GAP, TOUCH)
            look = "main" if role == chosen else "key"
            button(
                page.body,
                area,
                t.choice("role", role),
                page.queued(bind(choose, role)),
                look,
            )

    return bool(await app.show(build, dialog=True))


async def new_pin(app: "App", role: str) -> str | None:
    """A PIN typed twice alike."""
    t, entry, typed = app.t, _entry(app), []

    def enter(page: "Page") -> None:
        pin, entry.text, entry.error = entry.text, "", ""
        try:
            access.check_pin(pin)
        except Refusal as refusal:
            entry.error = t.refusal(refusal)
            return
        typed.append(pin)
        if typed == [pin, pin]:
            page.finish(pin)
        elif len(typed) == 2:
            typed.clear()
            entry.error = t("pins_differ")

    def build(page: "Page") -> None:
        page.title(t("pin_of", role=t.choice("role", role)))
        number_pad(
            page,
            entry,
            t("pin_again" if typed else "pin_new"),
            "",
            page.queued(lambda: enter(page)),
        )

    return cast("str | None", await app.show(build, dialog=True))


async def access_screen(app: "App") -> None:
    t, gate = app.t, app.panel.access

    async def change(role: str) -> None:
        await app.permitted(lambda: gate.require(role))
        pin = await new_pin(app, role)
        if pin:
            await app.permitted(lambda: app.work(gate.set_pins({role: pin})))
            await dialogs.message(app, t("done"), t("pin_changed"))

    async def recover(page: "Page") -> None:
        if await dialogs.confirm(
            app, t("recovery_question", text=access.RECOVERY_FILE), t("reset")
        ):
            gate.recover()
            await choose_all_pins(app)

    def build(page: "Page") -> None:
        page.title(t("access"))
        page.rebuild_when(gate.role)
        page.item(t("seal"), t("sealed" if app.panel.board.sealed() else "unsealed"))
        page.item(t("people"), "", lambda: screens.people.people_screen(app))
        for role in [role for role in access.ROLES if gate.role_of(role)]:
            page.item(
                t("pin_of", role=t.choice("role", role)),
                t("change"),
                bind(change, role),
            )
        page.item(t("forgotten_pins"), "", lambda: recover(page))
        if gate.role():
            page.key(t("log_out"), gate.log_out, main=True)
        else:
            page.key(t("log_in"), lambda: log_in(app, "operator"), main=True)

    await app.show(build)


async def choose_all_pins(app: "App") -> bool:
    pins = {}
    for role in access.ROLES:
        pin = await new_pin(app, role)
        if pin is None:
            return False
        pins[role] = pin
    await app.work(app.panel.access.set_pins(pins))
    return True
