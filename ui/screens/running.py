"""A transfer that is open: following it, and closing or cancelling it."""

from ...calc.accuracy.limits import document_of
from ...calc.cast import cast
from ...calc.fixed import Fixed
from ...calc.refusal import Refusal
from ...firmware.movements import paperwork, questions
from ...firmware.movements.open_transfers import kind_of
from .. import screens
from ..prompts import dialogs, keypad
from ..text import report
from ..toolkit.theme import GAP
from ..toolkit.widgets import Label, Readout, box

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ...firmware.measuring.tank import Tank
    from ...firmware.movements.types import OpenTransfer, Progress
    from ...firmware.records.types import Ticket
    from ...firmware.storage.types import Stamp
    from ..app import App
    from ..text.words import Words
    from ..toolkit.page import Page
    from ..types import Action


_TOP = 112
_CELLS = {
    "internal": "arrived_kg transit_kg flow_th left_kg to_limit settled_min",
    "water": "water_level_mm level_mm change_kg",
    "through": "level_mm flow_th to_limit",
    "product_change": "level_mm",
}
_PLAIN_CELLS = "left_kg flow_th gross_error_pct to_limit shortfall_kg settled_min"


def _figure(t: "Words", name: str, value: Fixed | None) -> str:
    """A flow comes from a few readings of the level, and a shortfall is an estimate."""
    if name == "shortfall_kg":
        return t.tonnes(value) + " " + t("unit.t")
    return t.with_unit(name, t.rough(value)) if name == "flow_th" else t.quantity(name, value)


def _cell_names(tank: "Tank", opened: "OpenTransfer") -> list[str]:
    """With no target, its place goes to the net mass, if the tank has one."""
    names = _CELLS.get(kind_of(opened), _PLAIN_CELLS).split()
    has_net = "net_kg" in tank.live.result and "other" not in opened
    instead = "left_kg" if "target_kg" in opened else "net_kg" if has_net else "level_mm"
    return [instead if name == "left_kg" else name for name in names]


def _figures(app: "App", tanks: "list[Tank]", found: "Progress") -> dict[str, Fixed | None]:
    panel, figures = app.panel, cast("dict[str, Fixed | None]", dict(found))
    for name in ("level_mm", "water_level_mm"):
        value, quality = panel.reading(tanks[0], tanks[0].live, name)
        figures[name] = None if quality == "stale" else value
    figures["change_kg"] = sent_kg = found.get("total_kg", found.get("gross_kg"))
    if tanks[1:]:
        other = panel.transfers.progress(tanks[1].number)
        figures["arrived_kg"] = arrived_kg = other.get("total_kg", other.get("gross_kg"))
        if sent_kg is not None and arrived_kg is not None:
            figures["transit_kg"] = arrived_kg - sent_kg
        figures["settled_min"], high_min = other["settled_min"], other.get("to_high_min")
        if high_min is not None and high_min <= found.get("to_low_min", high_min):
            figures["to_low_min"], figures["to_high_min"] = None, high_min
    return figures


def _status(app: "App", tanks: "list[Tank]", found: "Progress") -> tuple[str, str]:
    t, live = app.t, tanks[0].live
    quality = app.panel.quality(live)
    tone = "dim" if quality == "good" and found.get("verdict") != "exceeded" else "warn"
    if any("lab_stale" in tank.live.marks for tank in tanks):
        return "! " + t("alarm.lab_stale"), "warn"
    if not live.doubts and quality in ("good", "outside"):
        if "verdict" in found:
            limit = t.quantity("gross_limit_pct", found["gross_limit_pct"])
            return t("short." + found["verdict"], high=limit), tone
        if "gross_error_pct" in found:
            return t("short.no_limit"), tone
    return report.quality(t, quality, live.doubts), tone


def _top(page: "Page", tanks: "list[Tank]", opened: "OpenTransfer") -> "Callable[[Progress], None]":
    t, kind, half = page.app.t, kind_of(opened), page.width // 2 + 20
    since: Stamp = {"time": opened["opened"], "untimed": opened.get("untimed", False)}
    about = [opened.get("vehicle"), opened.get("counterparty"), paperwork.numbers_of(opened)]
    about = [" → ".join([tank.settings["name"] for tank in tanks])] * len(tanks[1:]) + about
    text = report.shortened(" · ".join([word for word in about + [opened["note"]] if word]), 70)
    top, width = box(page.body, GAP, GAP, page.width, _TOP, "card", 6), page.width - half - 12
    Label(top, 12, 6, half - 20, t.choice("kind", kind), "strong")
    when = t("opened") + " " + report.when(t, since, page.app.panel.local_time)
    Label(top, 12, 34, half - 20, when + "\n" + text, "small", "dim")
    name = "drawn_water_m3" if kind == "water" else "gross_kg"
    captions = {"water": name, "through": "change_kg", "internal": "sent_kg"}
    Label(top, half, 6, width, t(captions.get(kind, "moved_so_far")), "small", "dim", "right")
    amount = Readout(top, half, 38, width, "huge", t.unit(name))
    verdict = Label(top, half, 84, width, "", "small", align="right")

    def update(found: "Progress") -> None:
        mass_kg = found.get("total_kg", found.get("gross_kg"))
        amount.set(t.number(name, found.get("drawn_water_m3") if kind == "water" else mass_kg))
        verdict.set(*_status(page.app, tanks, found))

    return update


def _add_figures(page: "Page", tanks: "list[Tank]") -> None:
    app, t = page.app, page.app.t
    opened = cast("OpenTransfer", app.panel.transfers.current(tanks[0].number))
    update_top, cells = _top(page, tanks, opened), {}
    width, height = (page.width + 4) // 3, (page.height - _TOP) // 2
    for index, name in enumerate(_cell_names(tanks[0], opened)):
        x, y = GAP + index % 3 * width, GAP + _TOP + 4 + index // 3 * height
        card = box(page.body, x, y, width - 4, height - 4, "card", 6)
        caption = Label(card, 12, 8, width - 28, "", "small", "dim")
        cells[name] = caption, Label(card, 12, height - 52, width - 28, "", "big", align="right")
    is_limited = document_of(tanks[0].settings) != "none"

    def update() -> None:
        if not app.panel.transfers.current(tanks[0].number):
            return
        found = app.panel.transfers.progress(tanks[0].number)
        figures = _figures(app, tanks, found)
        update_top(found)
        for name, (caption, value) in cells.items():
            if name == "to_limit":
                is_falling = figures.get("to_low_min") is not None or opened["kind"] == "dispatch"
                is_falling = is_falling and figures.get("to_high_min") is None
                name = "to_low_min" if is_falling else "to_high_min"
            caption.set(t.label(name))
            is_hopeless = name == "shortfall_kg" and is_limited and "gross_kg" in found
            is_hopeless = is_hopeless and name not in found
            value.set(t("unreachable") if is_hopeless else _figure(t, name, figures.get(name)))

    page.live(update)


async def _ask_settling(app: "App", tank: "Tank") -> int | None:
    """After a receipt that was measured by hand."""
    transfers = app.panel.transfers
    if "level_mm" not in tank.live.manual or not transfers.is_open(tank.number, "receipt"):
        return None
    text = await keypad.ask_number(app, transfers.settling_field(tank), "", app.t("since_the_pump"))
    if not text:
        raise Refusal("cancelled")
    return int(text)


async def _close(page: "Page", number: int) -> None:
    """Whatever the ticket would say of the sample is said first, beside the key that mends it."""
    app, t, transfers = page.app, page.app.t, page.app.panel.transfers
    receiver = transfers.tanks_of(number)[-1]
    settled_min = await _ask_settling(app, receiver)

    def build(asking: "Page") -> None:
        asking.title(t("confirm"))
        is_open = bool(transfers.current(number))
        asked = questions.before_closing(transfers, number, settled_min) if is_open else []
        for question in asked:
            asking.text(t.refusal(question), "warn")
        asking.text(t("close_question"))
        asking.key(t("cancel"), asking.finish)
        if any(question.code == "sample_before_closing" for question in asked):
            asking.key(t("lab"), lambda: screens.samples.laboratory(app, receiver.number))
        asking.key(t("close_transfer"), lambda: asking.finish(True), main=True)

    if await app.show(build, dialog=True):
        ticket = cast("Ticket", await app.permitted(lambda: transfers.close(number, settled_min)))
        await screens.ticket.ticket_screen(app, ticket)
        page.finish()


async def _amend(app: "App", number: int) -> None:
    transfers = app.panel.transfers
    opened = cast("OpenTransfer", transfers.current(transfers.tanks_of(number)[0].number))
    kind = kind_of(opened)
    form = screens.papers.form(app, "papers", kind, paperwork.typed(kind, opened))
    await form.run("save", lambda texts: transfers.amend(number, texts))


async def _go_both_ways(app: "App", number: int) -> None:
    if await dialogs.confirm(app, app.t("about_kind.through"), app.t("both_ways")):
        await app.permitted(lambda: app.panel.transfers.go_both_ways(number))


def build(page: "Page", number: int, opened: "OpenTransfer", take_over: "Action") -> None:
    app, t, kind = page.app, page.app.t, kind_of(opened)
    _add_figures(page, app.panel.transfers.tanks_of(number))
    if kind == "unopened":
        page.key(t("open_transfer"), take_over)
    else:
        page.key(t("cancel_transfer"), lambda: screens.corrections.cancel_open(app, number))
        if kind in ("receipt", "dispatch"):
            page.key(t("both_ways"), lambda: _go_both_ways(app, number))
        page.key(t("papers"), lambda: _amend(app, number))
    if kind != "product_change":
        page.key(t("close_transfer"), lambda: _close(page, number), main=True)
