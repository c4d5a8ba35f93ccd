"""Typing a transfer's papers. What was typed before is offered, so that little need be."""

from ...calc.cast import cast
from ...calc.forms.fields import Text
from ...firmware.movements import paperwork
from .. import screens
from ..prompts import dialogs, keypad
from ..prompts.forms import Form, edit
from ..text import report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from ...calc.forms.fields import Field
    from ...calc.types import Json, Texts
    from ...firmware.records.types import Calculation
    from ..app import App
    from ..toolkit.page import Page


REPEATED = ("counterparty", "vehicle", "passport", "target_kg")  # a waybill never is
_LOOKED_AT, _MOST_OFFERED = 100, 8
_OTHER, _NEW = "\n", "\t"  # as choices; no typed text has them


async def earlier(app: "App") -> list[dict[str, str]]:
    """The papers of the latest tickets, newest first."""
    index = app.panel.journal.ticket_index()
    await app.work(index.cover(index.log.count - _LOOKED_AT + 1))
    return index.recent_papers()


def regulars(recent: list[dict[str, str]], product: str) -> list[dict[str, str]]:
    """The last papers of each vehicle or counterparty that has had this product."""
    found: list[dict[str, str]] = []
    for papers in recent:
        is_plain = papers["kind"] in ("receipt", "dispatch")
        if is_plain and papers.get("product", "") == product and name_of(papers):
            if name_of(papers) not in [name_of(each) for each in found]:
                found.append(papers)
    return found


def name_of(papers: dict[str, str]) -> str:
    return " · ".join([papers[name] for name in ("vehicle", "counterparty") if name in papers])


def next_number(number: str) -> str:
    """ "A-099" gives "A-100". It is empty for a number that does not end in digits."""
    start = number.rstrip("0123456789")
    digits = number[len(start) :]
    following = str(int(digits) + 1) if digits else ""
    return start + "0" * (len(digits) - len(following)) + following if digits else ""


def _offered(name: str, recent: list[dict[str, str]], texts: "Texts") -> list[str]:
    """Those of the same counterparty come first."""
    theirs = [each for each in recent if each.get("counterparty") == texts.get("counterparty")]
    if name == "document_number":
        used = [each[name] for each in recent if name in each]
        last = [[each[name] for each in some if name in each][:1] for some in (theirs, recent)]
        values = [next_number(number) for number in last[0] + last[1]]
        values = [number for number in values if number not in used]
    else:
        values = [each.get(name, "") for each in theirs + recent]
    found = [value for place, value in enumerate(values) if value and value not in values[:place]]
    return found[:_MOST_OFFERED]


async def ask_offering(app: "App", field: Text, text: str, offered: "Sequence[str]") -> str | None:
    if offered:
        options = [(value, value) for value in offered] + [(_OTHER, app.t("type_another"))]
        chosen = await dialogs.choose(app, app.t.label(field.name), options, text)
        if chosen != _OTHER:
            return chosen
    return await keypad.ask_text(app, field, text)


async def _choose_cars(app: "App", text: str) -> str | None:
    """One of the saved calculations of rail cars, or a new one."""
    t, log = app.t, app.panel.log("calculations")
    while True:
        options = [(_NEW, t("new_rail_calculation"), ""), ("", t("no_rail_cars"), "")]
        for record in log.before(log.count + 1, _MOST_OFFERED):
            saved = cast("Calculation", record)
            if saved.get("method") in paperwork.RAIL_METHODS:
                mass = t.with_unit("gross_kg", t.digits(saved["result"]["gross_kg"]))
                note = t("method." + saved["method"]) + " · " + app.when(saved["time"])
                options.append((str(saved["n"]), f"№ {saved['n']} · {mass}", note))
        chosen = await dialogs.choose(app, t("rail_calculation"), options, text or None)
        if chosen != _NEW:
            return chosen
        await screens.calculations.calculate(app, "rail")


async def ask(app: "App", field: "Field", texts: "Texts") -> "Json":
    """A field's new text; empty if it was cleared; None if it was left alone."""
    text = texts.get(field.name, "")
    if field.name == "rail_calculation":
        return await _choose_cars(app, text)
    if isinstance(field, Text) and field.name in REPEATED + ("document_number",):
        return await ask_offering(app, field, text, _offered(field.name, await earlier(app), texts))
    return await edit(app, field, text, {})


def add_fields(page: "Page", fields: "Sequence[Field]", texts: "Texts") -> None:
    app, t = page.app, page.app.t

    def editor(field: "Field") -> "Callable[[], object]":
        async def write() -> None:
            text = await ask(app, field, texts)
            if text:
                texts[field.name] = text
            elif text is not None:
                texts.pop(field.name, None)

        return write

    for field in fields:
        value = report.shortened(report.setting(t, field, texts.get(field.name)), 26)
        page.item(t.label(field.name), value, editor(field))


def form(app: "App", title: str, kind: str, texts: "Texts") -> Form:
    found = Form(app, lambda: app.t(title), paperwork.fields_for(kind), texts)
    found.ask = lambda field: ask(app, field, texts)
    return found
