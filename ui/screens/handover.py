"""The hand-over of a shift: one summary, which each operator confirms with a PIN."""

from ...calc.cast import cast
from ...firmware import records  # noqa: F401  # or its import would nest
from ...firmware.access import PERSON
from ...firmware.handover import signing, summary
from .. import screens
from ..prompts.forms import Form
from ..text import handover as words
from ..text import report
from . import papers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ...calc.forms.fields import Field, Text
    from ...calc.types import Job, Json, Texts
    from ...firmware.records.types import Handover
    from ..app import App
    from ..toolkit.page import Page


def _add_lines(page: "Page", lines: list[tuple[str, str, str]], tone: str = "ink") -> None:
    for label, value, note in lines:
        page.item(label, value, note=note, tone=tone)


def _add_summary(page: "Page", handover: "Handover") -> None:
    """What needs attention comes before the stocks."""
    t, local = page.app.t, page.app.panel.record_time
    _add_lines(page, words.signatures(t, handover, local))
    sections = words.sections(t, handover, local)
    for heading, lines in sections:
        if lines:
            page.text(heading, "dim")
            _add_lines(page, lines)
    if empty := [heading for heading, lines in sections if not lines]:
        page.text(t("handover_none", text="; ".join(empty)), "dim")
    page.text(t("stock") + " · " + report.when(t, handover["taken"], local), "dim")
    _add_lines(page, words.totals(t, handover) + words.stocks(t, handover))


async def record_screen(app: "App", handover: "Handover") -> None:
    def build(page: "Page") -> None:
        page.title(app.t("handover_number", count=handover["n"]))
        _add_summary(page, handover)

    await app.show(build)


async def _sign(app: "App", verb: str, sign: "Callable[[str, str, Texts], Job[Handover]]") -> bool:
    """A name is asked only of one who has no PIN of their own."""
    login = await screens.login.choose_login(app, "operator")
    if not login:
        return False
    fields = [f for f in signing.FIELDS if f.name != "person" or not login.startswith(PERSON)]
    texts: Texts = {}
    last = cast("Handover", app.panel.journal.last("handovers") or {})
    names = [last[key]["person"] for key in ("incoming", "outgoing") if key in last]
    has_signed = False

    async def ask(field: "Field") -> "Json":
        offered = names if field.name == "person" else []
        return await papers.ask_offering(
            app, cast("Text", field), texts.get(field.name, ""), offered
        )

    async def submit(typed: "Texts") -> None:
        nonlocal has_signed
        signing.names_of(login, typed)
        has_signed = await screens.login.ask_pin(app, login, lambda who, pin: sign(who, pin, typed))

    form = Form(app, lambda: app.t(verb), fields, texts)
    form.ask = ask
    while not has_signed:
        if not await form.run("sign_with_pin", submit):
            return False
    return True


async def handover_screen(app: "App") -> None:
    t, panel, service = app.t, app.panel, app.panel.handover
    shown = await app.work(summary.gather(panel))

    async def renew() -> None:
        nonlocal shown
        shown = await app.work(summary.gather(panel))

    async def withdraw() -> None:
        await app.permitted(service.withdraw)
        await renew()

    async def take_over(page: "Page") -> None:
        if await _sign(app, "take_over", service.take_over):
            await record_screen(app, cast("Handover", panel.journal.last("handovers")))
            page.finish()

    def build(page: "Page") -> None:
        page.title(t("handover"))
        page.rebuild_when(service.pending)
        _add_summary(page, service.pending() or shown)
        if service.pending():
            page.key(t("withdraw"), withdraw)
            page.key(t("take_over"), lambda: take_over(page), main=True)
        else:
            page.key(t("renew"), renew)
            page.key(t("hand_over"), lambda: _sign(app, "hand_over", service.hand_over), main=True)

    await app.show(build)
