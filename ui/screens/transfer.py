"""Opening a transfer of any kind. One that is open is shown by `running`."""

from ...calc.forms.fields import Number
from ...calc.refusal import Refusal
from ...firmware.movements import paperwork, questions
from .. import screens
from ..prompts import dialogs, keypad
from ..text import report
from ..toolkit.bind import bind
from . import papers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts
    from ..app import App
    from ..toolkit.page import Page


_OTHER_KINDS = ("internal", "water", "through", "product_change")
_REGULARS = 2  # cells in the first line, so that the fields keep their places
_MASS = [f for f in paperwork.FIELDS if f.name == "document_kg" and isinstance(f, Number)][0]


async def _open(app: "App", number: int, kind: str, texts: "Texts", to_tank: int = 0) -> None:
    t, panel = app.t, app.panel
    stored, other = panel.transfers.papers_of(kind, texts), panel.tank(to_tank) if to_tank else None
    if asked := questions.before_opening(panel.tank(number), kind, stored, other):
        if not await dialogs.confirm(app, "\n".join(map(t.refusal, asked)), t("open_anyway")):
            raise Refusal("cancelled")
    operation = dict(texts, kind=kind, to_tank=str(to_tank or ""))
    await app.permitted(lambda: panel.transfers.open(number, operation))


async def _choose_receiver(app: "App", number: int) -> int:
    """Tanks of the same product come first."""
    from ...firmware.depot.room import room_of

    t, panel, options = app.t, app.panel, []
    product = panel.tank(number).settings["product"]
    for tank in sorted(panel.tanks(), key=lambda n: (n.settings["product"] != product, n.number)):
        opened = panel.transfers.current(tank.number)
        if (
            tank.number != number
            and not tank.service
            and (not opened or opened["kind"] == "unopened")
        ):
            free = t.rough(room_of(tank, tank.live).get("free_m3"), None, t("unit.m3"))
            words = [tank.settings["name"], tank.settings["product"] or ""]
            label = " · ".join([word for word in words if word])
            options.append((tank.number, label, t("short.free") + " " + free))
    if not options:
        raise Refusal("no_free_tank")
    chosen = await dialogs.choose(app, t("to_tank"), options)
    if not chosen:
        raise Refusal("cancelled")
    return chosen


async def _open_other(app: "App", number: int) -> None:
    t = app.t
    options = [(kind, t.choice("kind", kind), t("about_kind." + kind)) for kind in _OTHER_KINDS]
    kind = await dialogs.choose(app, t("other_operation"), options)
    if kind == "product_change":
        await screens.product_change.change_screen(app, number)
    elif kind:
        to_tank = await _choose_receiver(app, number) if kind == "internal" else 0
        form = papers.form(app, "choice." + kind, kind, {})
        if to_tank:
            names = [app.panel.tank(each).settings["name"] for each in (number, to_tank)]
            form.title = lambda: " → ".join(names)
        form.intro = "transfer_intro"
        await form.run("open_transfer", lambda texts: _open(app, number, kind, texts, to_tank))


async def _repeat(app: "App", texts: "Texts", earlier: dict[str, str]) -> None:
    """A delivery's mass is the one thing that is sure to be new, so it is asked for at once."""
    for name in papers.REPEATED:
        texts.pop(name, None)
        texts.update({name: earlier[name]} if name in earlier else {})
    if earlier["kind"] == "receipt" and "waybills" not in texts:
        if mass := await keypad.ask_number(app, _MASS, texts.get(_MASS.name, "")):
            texts[_MASS.name] = mass


async def _choose_regular(app: "App", texts: "Texts", regulars: list[dict[str, str]]) -> None:
    options = [
        (place, papers.name_of(each), app.t.choice("kind", each["kind"]))
        for place, each in enumerate(regulars)
    ]
    if (chosen := await dialogs.choose(app, app.t("earlier_entries"), options)) is not None:
        await _repeat(app, texts, regulars[chosen])


async def transfer_screen(app: "App", number: int) -> None:
    t, transfers = app.t, app.panel.transfers
    texts: Texts = {}
    opened = transfers.current(number)
    is_taking_over = False  # from a movement that nobody opened
    recent = [] if opened and opened["kind"] != "unopened" else await papers.earlier(app)

    def take_over() -> None:
        nonlocal is_taking_over
        is_taking_over = True

    def add_papers(page: "Page") -> None:
        product = app.panel.tank(number).settings["product"] or ""
        regulars = papers.regulars(recent, product)
        shown = regulars if len(regulars) == _REGULARS else regulars[: _REGULARS - 1]
        for each in shown:
            label = t("as_before", text=t.choice("kind", each["kind"]))
            name = report.shortened(papers.name_of(each), 25)
            page.item(label, name, bind(_repeat, app, texts, each))
        if 0 < len(shown) < _REGULARS:
            choose = bind(_choose_regular, app, texts, regulars)
            page.item(t("earlier_entries"), str(len(regulars)), choose)
        if not regulars:
            page.text(t("transfer_intro"), "dim")
        fields = [f for f in paperwork.FIELDS if f.name != "product" or not product]
        papers.add_fields(page, fields, texts)

    def build(page: "Page") -> None:
        running = transfers.current(number)
        page.title(app.panel.tank(number).settings["name"] + ": " + t("transfer"))
        page.rebuild_when(lambda: transfers.current(number))
        if transfers.is_undecided(number):
            screens.replacement.build_decision(page, number)
            return
        if running and not (running["kind"] == "unopened" and is_taking_over):
            screens.running.build(page, number, running, take_over)
            return
        add_papers(page)
        page.key(t("other_operation"), lambda: _open_other(app, number))
        page.key(t("open_receipt"), lambda: _open(app, number, "receipt", texts), True)
        page.key(t("open_dispatch"), lambda: _open(app, number, "dispatch", texts), True)

    await app.show(build)
