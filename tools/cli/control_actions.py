"""What the running panel does for each `tankpanel control` command."""

from collections.abc import Awaitable, Callable
from contextvars import ContextVar
from typing import TYPE_CHECKING, NamedTuple, TypedDict, cast

from ...calc.fixed import ONE, Fixed
from ...calc.methods.gauging import TRANSFER_STEPS
from ...calc.refusal import Refusal
from ...calc.transfer import SETTLING_MIN
from ...calc.types import Texts
from ...firmware import jobs, records, support
from ...firmware.links.figures import alarm_objects
from ...firmware.logs import logger
from ...firmware.measuring.tank import Tank
from ...firmware.movements import paperwork
from ...firmware.panel import Panel
from ...firmware.supervision import describe
from ...ui.text import alarms, report
from ...ui.text.words import Words
from . import live
from .calculate import as_json
from .common import Failure, in_columns, to_json

if TYPE_CHECKING:
    from ...calc.types import Json

_DENSITIES = ("density_kgm3", "gravity_api", "density_rd", "profile_kgm3")


class Request(TypedDict):
    action: str
    subject: str | None  # a tank's name or number, or a link's name
    texts: Texts
    login: str
    pin: str | None
    is_sure: bool  # a warning has been seen
    language: str


class Outcome(NamedTuple):
    text: str
    facts: dict[str, object]


def _tank(panel: Panel, request: Request) -> Tank:
    """A name comes before a number, since a tank may be named "2" and have the number 1."""
    by_name = {tank.settings["name"]: tank for tank in panel.tanks()}
    known = {str(tank.number): tank for tank in panel.tanks()} | by_name
    if request["subject"] not in known:
        raise Failure(f"no tank is called {request['subject']}; there are: {', '.join(by_name)}")
    return known[request["subject"]]


def _warn(request: Request, warning: str) -> None:
    """Where the screen would ask a question."""
    if not request["is_sure"]:
        raise Failure(f"{warning.rstrip('.')} (nothing was done; --yes goes on)")


async def _status(panel: Panel, request: Request, t: Words) -> Outcome:
    lines, transfers = [live.tank_table(t, panel)], []
    for tank in panel.tanks():
        if opened := panel.transfers.current(tank.number):
            name, kind = tank.settings["name"], opened["kind"]
            so_far = cast("dict[str, Fixed]", panel.transfers.progress(tank.number))
            moved = t.quantity("gross_kg", so_far.get("gross_kg"))
            lines.append(f"{name}: {t.choice('kind', kind)}. {t('moved_so_far')}: {moved}")
            transfers.append({"name": name, "kind": kind} | as_json(records.to_texts(so_far)))
    for alarm in panel.alarms.listed():
        state = alarms.status(t, alarm.active, alarm.acknowledged)
        lines.append(f"{state}: {alarms.name(t, panel, alarm.tank, alarm.kind)}")
    facts = {"tanks": live.tank_objects(panel), "transfers": transfers}
    facts |= {"alarms": alarm_objects(panel)}
    return Outcome("\n".join(lines), {**facts, "storage": live.storage_problems(t, panel)})


async def _pins(panel: Panel, request: Request, t: Words) -> Outcome:
    if not panel.access.commissioned() and len(request["texts"]) < 3:
        raise Failure("the first time, give all of --operator, --installer and --metrologist")
    await jobs.run(panel.access.set_pins(request["texts"]), panel.clock)
    return Outcome(t("done"), {"roles": sorted(request["texts"])})


async def _sample(panel: Panel, request: Request, t: Words) -> Outcome:
    """It is a whole sample: nothing of the last one is carried into it."""
    panel.access.require("operator")
    tank, texts = _tank(panel, request), request["texts"]
    if not texts or sum(name in texts for name in _DENSITIES) > 1:
        raise Failure("give the sample's figures, with one density at most")
    if list(texts) == ["air_temp_c"]:
        texts = panel.settings.texts(f"lab/{tank.number}") | texts
    elif tank.lab["density_kgm3"] and not any(name in texts for name in _DENSITIES):
        raise Refusal("missing", name="density_kgm3")
    elif question := panel.setup.question_lab(tank.number, texts):
        _warn(request, t.refusal(question))
    await panel.setup.enter_lab(tank.number, texts)
    return Outcome(live.tank_table(t, panel), {"tanks": live.tank_objects(panel)})


async def _open(panel: Panel, request: Request, t: Words) -> Outcome:
    panel.access.require("operator")
    tank, papers = _tank(panel, request), dict(request["texts"])
    if "kind" not in papers:
        raise Refusal("missing", name="kind")
    kind, name = papers.pop("kind"), tank.settings["name"]
    if question := paperwork.misfit(tank, kind, papers):
        _warn(request, t.refusal(question))
    panel.transfers.open(tank.number, request["texts"])
    return Outcome(f"{name}: {t.choice('kind', kind)}. {t('opened')}", {"name": name, "kind": kind})


async def _papers(panel: Panel, request: Request, t: Words) -> Outcome:
    number = _tank(panel, request).number
    opened: Texts = dict(panel.transfers.current(number) or {})
    kept = {field.name: opened[field.name] for field in paperwork.FIELDS if opened.get(field.name)}
    panel.transfers.amend(number, kept | request["texts"])
    return Outcome(t("done"), kept | request["texts"])


async def _close(panel: Panel, request: Request, t: Words) -> Outcome:
    panel.access.require("operator")
    number = _tank(panel, request).number
    settled_min = panel.transfers.progress(number)["settled_min"] // ONE
    if panel.transfers.is_open(number, "receipt") and settled_min < SETTLING_MIN:
        _warn(request, t("close_early", count=settled_min, high=SETTLING_MIN))
    ticket = panel.transfers.close(number)
    result, code = records.from_texts(ticket.get("result", {})), panel.key.code_of(ticket)
    steps = report.steps(t, TRANSFER_STEPS, result)
    rows = report.ticket_facts(t, ticket, panel.local_time)
    rows += [(label, value) for label, _, value, is_headline in steps if is_headline]
    rows += [(t("ticket_code"), report.grouped(code))] * bool(code)
    lines = [t("ticket", count=ticket["n"]), *in_columns(rows)]
    lines += [text for text, _ in report.remarks(t, result)]
    facts = {"number": ticket["n"], "name": ticket["name"], "kind": ticket["kind"], "code": code}
    facts |= {"void": ticket["void"][0] if "void" in ticket else None}
    return Outcome("\n".join(lines), facts | as_json(ticket.get("result", {})))


async def _acknowledge(panel: Panel, request: Request, t: Words) -> Outcome:
    chosen = [alarm for alarm in panel.alarms.listed() if not alarm.acknowledged]
    if request["subject"] is not None:
        number = _tank(panel, request).number
        chosen = [alarm for alarm in chosen if alarm.tank == number]
    panel.annunciator.acknowledge(chosen)
    names = [alarms.name(t, panel, alarm.tank, alarm.kind) for alarm in chosen]
    lines = [f"{t('alarm_acknowledged')}: {name}" for name in names]
    return Outcome("\n".join(lines) or t("done"), {"acknowledged": names})


async def _confirm(panel: Panel, request: Request, t: Words) -> Outcome:
    await panel.trust.confirm(_tank(panel, request).number)
    return Outcome(live.tank_table(t, panel), {"tanks": live.tank_objects(panel)})


async def _link(panel: Panel, request: Request, t: Words) -> Outcome:
    panel.access.require("installer")
    name = request["subject"] or ""
    if request["texts"]:
        texts = panel.links.texts(name) | request["texts"]
        panel.links.change(name, {key: text for key, text in texts.items() if text})
    texts = panel.links.texts(name)
    rows = [(key, report.shortened(text, 60)) for key, text in texts.items()]
    return Outcome("\n".join(in_columns(rows)), texts)


async def _support(panel: Panel, request: Request, t: Words) -> Outcome:
    data = b"".join(support.chunks(panel))
    return Outcome(data.decode("utf-8"), {"bytes": len(data)})


_ACTIONS: dict[str, Callable[[Panel, Request, Words], Awaitable[Outcome]]] = {
    "status": _status,
    "pins": _pins,
    "sample": _sample,
    "open": _open,
    "papers": _papers,
    "close": _close,
    "acknowledge": _acknowledge,
    "confirm": _confirm,
    "link": _link,
    "support": _support,
}


class Desk:
    """Each command acts under its own PIN. Whoever is logged in at the screen lends it nothing,
    and borrows nothing from it."""

    def __init__(self, panel: Panel) -> None:
        self._panel = panel
        self._login: ContextVar[str | None] = ContextVar("login", default=None)
        panel.access.login_elsewhere = self._login.get

    async def _do(self, request: Request) -> Outcome:
        panel = self._panel
        while not panel.cycles and not panel.faults["task"]:
            await panel.clock.sleep_ms(50)  # until then, no tank has a figure
        self._login.set("")
        if request["pin"] is not None and panel.access.commissioned():
            await jobs.run(panel.access.log_in(request["login"], request["pin"]), panel.clock)
            self._login.set(request["login"])
        return await _ACTIONS[request["action"]](panel, request, Words(request["language"]))

    async def answer(self, request: Request) -> "Json":
        """It must be called in a task of its own, which the login then belongs to."""
        try:
            outcome = await self._do(request)
        except Refusal as refusal:
            if refusal.code == "login_needed" and not self._panel.access.commissioned():
                return {"failure": "this panel has no PINs; `tankpanel control pins` sets them"}
            return {"refusal": refusal.code, "details": refusal.details}
        except Failure as failure:
            return {"failure": str(failure)}
        except Exception as error:  # a bad request must not stop the scan, or drop a relay
            logger(__name__).error("a command failed: %s", describe(error))
            return {"failure": f"the panel could not do that ({type(error).__name__})"}
        return {"text": outcome.text, "json": to_json(outcome.facts)}
