"""The list of tickets, and its filter."""

from ...firmware.movements import search
from ...firmware.records import versions
from .. import screens
from ..prompts import dialogs
from ..text import report, tickets
from ..toolkit.bind import bind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...firmware.movements.types import Filter
    from ...firmware.storage.types import Entry
    from ..app import App
    from ..toolkit.page import Page


_DAY_S, _DAYS_OFFERED = 86400, 7
_ANY, _OTHER_DAY = "\n", "\t"  # as choices


def add_ticket(page: "Page", record: "Entry") -> None:
    """The index must know of the tickets from this one on."""
    app, t, ticket = page.app, page.app.t, versions.ticket_of(record)
    later = app.panel.journal.ticket_index().replaced_by.get(ticket["n"])
    closed = report.when(t, versions.closing_of(ticket), app.panel.record_time, True)
    notes = [f"№ {ticket['n']}", closed, tickets.about(ticket)]
    notes += [t("corrects", count=versions.first_number(ticket))] * ("replaces" in ticket)
    value, tone = tickets.amount(t, ticket), "ink"
    if later:
        value, tone = t("corrected_by", count=later), "dim"
    elif tickets.is_doubtful(ticket) and not versions.is_cancelled(ticket):
        value, tone = "! " + value, "warn"
    label = tickets.tanks(ticket) + " · " + tickets.kind(t, ticket)
    note = " · ".join([text for text in notes if text])
    page.item(label, value, lambda: screens.ticket.ticket_screen(app, ticket), note, tone)


def _options(app: "App", name: str) -> list[tuple[str, str]]:
    t, panel = app.t, app.panel
    if name == "tank":
        return [(str(tank.number), tank.settings["name"]) for tank in panel.tanks()]
    if name == "product":
        names = panel.settings.names("product") + [
            n.settings["product"] or "" for n in panel.tanks()
        ]
        return [(each, each) for each in sorted(set(names)) if each]
    if name == "kind":
        return [(kind, t.choice("kind", kind)) for kind in search.KINDS.split()]
    today = _midnight(app, panel.clock.now())
    days = [today - _DAY_S * back for back in range(_DAYS_OFFERED)]
    return [(str(day), app.date(day)) for day in days] + [(_OTHER_DAY, t("other_day"))]


def _midnight(app: "App", time: int) -> int:
    return time - app.panel.local_time(time) % _DAY_S


async def _edit(app: "App", chosen: dict[str, str], name: str) -> None:
    options = [(_ANY, app.t("any"))] + _options(app, name)
    value = await dialogs.choose(app, app.t("filter." + name), options, chosen.get(name, _ANY))
    if value == _OTHER_DAY:
        value = str(await screens.balance.ask_time(app, "filter.day", app.panel.clock.now(), 3))
    if value == _ANY:
        chosen.pop(name, None)
    elif value:
        chosen[name] = value


def _shown(app: "App", chosen: dict[str, str], name: str) -> str:
    if name not in chosen:
        return app.t("any")
    if name == "day":
        return app.date(int(chosen[name]))
    return dict(_options(app, name)).get(chosen[name], chosen[name])


async def _results(app: "App", chosen: dict[str, str]) -> None:
    t, panel, index = app.t, app.panel, app.panel.journal.ticket_index()
    wanted: Filter = {}
    if "tank" in chosen:
        wanted["tank"] = int(chosen["tank"])
    if "day" in chosen:
        wanted["day"] = int(chosen["day"])
    if "product" in chosen:
        wanted["product"] = chosen["product"]
    if "kind" in chosen:
        wanted["kind"] = chosen["kind"]
    numbers: list[int] = []
    newest = below = index.log.count + 1

    async def look_further() -> None:
        nonlocal below
        found, below = await app.work(search.find(index, wanted, panel.blobs.get_settings, below))
        numbers.extend(found)

    def build(page: "Page") -> None:
        nonlocal newest
        if newest <= index.log.count:  # a correction has been made from this list
            numbers[:0] = search.among_newest(index, wanted, panel.blobs.get_settings, newest)
            newest = index.log.count + 1
        page.title(t("log.tickets"))
        page.text(
            " · ".join([_shown(app, chosen, name) for name in sorted(chosen)]) or t("any"), "dim"
        )
        page.more(len(numbers), lambda place: add_ticket(page, index.ticket(numbers[place])))
        if not numbers:
            page.text(t("no_records"))
        if not below and index.log.first() > 1:
            page.text(t("older_have_left", count=index.log.first()), "warn")
        if below:
            page.key(t("look_further"), look_further)

    await look_further()
    await app.show(build)


async def filter_screen(app: "App") -> None:
    chosen = app.remembered.setdefault("ticket filter", {})

    def build(page: "Page") -> None:
        page.title(app.t("filter"))
        for name in ("tank", "product", "kind", "day"):
            page.item(
                app.t("filter." + name), _shown(app, chosen, name), bind(_edit, app, chosen, name)
            )
        page.key(app.t("clear"), chosen.clear)
        page.key(app.t("find_tickets"), lambda: _results(app, chosen), main=True)

    await app.show(build)
