"""Putting a ticket right: choosing what to do, and saying who does it and why."""

from ...calc import rules  # noqa: F401  # or its import would nest
from ...calc.cast import cast
from ...calc.forms.fields import Text
from ...calc.refusal import Refusal
from ...firmware.configuration.schema import tank_settings
from ...firmware.movements import corrections, paperwork, search
from ...firmware.records import State, versions
from .. import screens
from ..prompts import dialogs
from ..prompts.forms import Form
from ..text import tickets
from . import papers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import TypeVar

    from ...calc.forms.fields import Field
    from ...calc.types import Job, Json, Texts
    from ...firmware.records.types import Ticket
    from ..app import App

    T = TypeVar("T")


async def _signed(
    app: "App", action: str, role: str, act: "Callable[[Texts], Job[Ticket]]"
) -> "Ticket":
    """Ask for a name and a reason, and act. One who has logged in by name is not asked for it."""
    t, made = app.t, []
    who = cast("str", await app.permitted(lambda: app.panel.access.require(role)))
    fields = [field for field in corrections.FIELDS if field.name != "person" or ":" not in who]
    texts: Texts = {}
    names = app.remembered.setdefault("names", {})

    async def ask(field: "Field") -> "Json":
        offered = t("reasons." + action).split("; ") if field.name == "reason" else sorted(names)
        return await papers.ask_offering(
            app, cast("Text", field), texts.get(field.name, ""), offered
        )

    async def submit(typed: "Texts") -> None:
        made.append(await app.work(act(typed)))
        names.update({typed["person"]: ""} if "person" in typed else {})

    form = Form(app, lambda: t("correction." + action), fields, texts)
    form.intro, form.ask = "about_correction." + action, ask
    if not await form.run("confirm_correction", submit):
        raise Refusal("cancelled")
    return made[0]


async def _chosen(app: "App", title: str, options: "Sequence[tuple[T, str, str]]") -> "T":
    chosen = await dialogs.choose(app, app.t(title), options)
    if chosen is None:
        raise Refusal("cancelled")
    return chosen


async def _choose_ticket(app: "App", title: str, found: "list[Ticket]") -> int:
    t = app.t
    if not found:
        raise Refusal("nothing_to_join")
    options = [
        (
            each["n"],
            f"№ {each['n']} · {tickets.tanks(each)} · {tickets.kind(t, each)}",
            tickets.amount(t, each) + " · " + app.when(each["opened"]),
        )
        for each in found
    ]
    return await _chosen(app, title, options)


async def cancel_open(app: "App", number: int) -> None:
    def act(reason: "Texts") -> "Job[Ticket]":
        yield None
        return app.panel.corrections.cancel_open(number, reason)

    await screens.ticket.ticket_screen(app, await _signed(app, "cancel", "operator", act))


async def _with_papers(
    app: "App",
    ticket: "Ticket",
    action: str,
    kind: str,
    act: "Callable[[Texts, Texts], Job[Ticket]]",
) -> "Ticket":
    """The papers stay on the screen until the correction is made, or given up."""
    role, made = app.panel.corrections.role_for(ticket), []

    async def submit(texts: "Texts") -> None:
        paperwork.checked(kind, texts, app.panel.log("calculations"), ticket)
        made.append(await _signed(app, action, role, lambda reason: act(texts, reason)))

    if not await papers.form(app, "papers", kind, paperwork.typed(kind, ticket)).run(
        "next", submit
    ):
        raise Refusal("cancelled")
    return made[0]


async def _claim(app: "App", ticket: "Ticket") -> "Ticket":
    t, service, number = app.t, app.panel.corrections, ticket["n"]
    way = search.way_moved(search.unclaimed_side(ticket))
    kinds = [way] * bool(way) + ["internal", "through"] + ["water"] * (way == "dispatch")
    kind = await _chosen(app, "kind", [(kind, t.choice("kind", kind), "") for kind in kinds])
    found = []
    if kind == "internal":
        found = await app.work(search.other_sides(app.panel.journal.ticket_index(), ticket))
    if kind != "internal" or "arrival" in ticket and not found:
        return await _with_papers(
            app,
            ticket,
            "claim",
            kind,
            lambda texts, why: service.claim(number, dict(texts, kind=kind), why),
        )
    other = await _choose_ticket(app, "other_side", found)
    return await _signed(
        app,
        "claim",
        service.role_for(ticket),
        lambda why: service.claim_as_internal(number, other, why),
    )


async def _join(app: "App", ticket: "Ticket") -> "Ticket":
    service = app.panel.corrections
    found = await app.work(search.joinable(app.panel.journal.ticket_index(), ticket))
    other = await _choose_ticket(app, "correction.join", found)
    return await _signed(
        app, "join", service.role_for(ticket), lambda why: service.join(ticket["n"], other, why)
    )


async def _typed_sample(app: "App", side: "Ticket") -> "Texts":
    tank = tank_settings(app.panel.blobs.get_settings(State(side["states"][1]).settings))
    form = screens.samples.sample_form(app, tank, {})
    form.fields = [field for field in form.fields if field.name != "air_temp_c"]
    if not await form.run("next", lambda texts: None) or not form.texts:
        raise Refusal("cancelled")
    return form.texts


async def _resample(app: "App", ticket: "Ticket") -> "Ticket":
    t, service, sides = app.t, app.panel.corrections, versions.sides_of(ticket)
    side = sides[0]
    if sides[1:]:
        side = sides[await _chosen(app, "name", [(n, s["name"], "") for n, s in enumerate(sides)])]
    tank, options = app.panel.scanner.tanks.get(side["tank"]), []
    if tank and tank.lab["entered"] >= side["opened"]:
        options.append(
            ("present", t("sample.present"), t("entered") + " " + app.when(tank.lab["entered"]))
        )
    options += [("new", t("sample.new"), "")] * bool(tank)
    options.append(("typed", t("sample.typed"), t("needs_installer")))
    source = await _chosen(app, "correction.resample", options)
    if source == "new" and not await screens.samples.laboratory(app, side["tank"]):
        raise Refusal("cancelled")
    typed = await _typed_sample(app, side) if source == "typed" else None
    role = "installer" if typed else service.role_for(ticket)
    return await _signed(
        app, "resample", role, lambda why: service.resample(ticket["n"], why, side["tank"], typed)
    )


def _actions(ticket: "Ticket") -> list[str]:
    return {
        "cancelled": "claim",
        "unopened": "claim join",
        "water": "papers join cancel",
        "product_change": "papers",
    }.get(versions.kind_of(ticket), "papers resample join cancel").split()


async def correct(app: "App", ticket: "Ticket") -> "Ticket | None":
    """Returns the new version."""
    t, service, number = app.t, app.panel.corrections, ticket["n"]
    options = [(a, t("correction." + a), t("about_correction." + a)) for a in _actions(ticket)]
    action = await dialogs.choose(app, t("correct"), options)
    if action == "papers":
        return await _with_papers(
            app,
            ticket,
            action,
            ticket["kind"],
            lambda texts, why: service.amend(number, texts, why),
        )
    if action == "cancel":
        return await _signed(app, action, "installer", lambda why: service.cancel(number, why))
    if action:
        return await {"claim": _claim, "join": _join, "resample": _resample}[action](app, ticket)
    return None
