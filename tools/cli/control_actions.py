"""What the running panel does for each `tankpanel control` command."""

from contextvars import ContextVar
from typing import TYPE_CHECKING, cast

from ...calc.fixed import Fixed
from ...calc.forms.fields import parse
from ...calc.refusal import Refusal
from ...firmware import jobs, records, support
from ...firmware.access import PERSON, ROLES, people
from ...firmware.archives import KEEP_DAYS, Archive
from ...firmware.backups import restored_transfers
from ...firmware.backups.restored_transfers import STILL_OPEN
from ...firmware.links.figures import alarm_objects
from ...firmware.logs import logger
from ...firmware.movements.open_transfers import kind_of
from ...firmware.panel import Panel
from ...firmware.supervision import describe
from ...ui.text import alarms, archives, report
from ...ui.text.words import Words
from . import control_inventory, control_transfers, live
from .calculate import as_json
from .common import Failure, in_columns, to_json
from .control_request import Action, Outcome, Request, tank_named, warn

if TYPE_CHECKING:
    from ...calc.types import Json

_DENSITIES = ("density_kgm3", "gravity_api", "density_rd", "profile_kgm3")


async def _status(panel: Panel, request: Request, t: Words) -> Outcome:
    lines, transfers = [live.tank_table(t, panel)], []
    for tank in panel.tanks():
        if opened := panel.transfers.current(tank.number):
            name, kind = tank.settings["name"], kind_of(opened)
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
    of_roles = {login: pin for login, pin in request["texts"].items() if login in ROLES}
    if not panel.access.commissioned() and len(of_roles) < 3:
        raise Failure("the first time, give all of --operator, --installer and --metrologist")
    if of_roles:
        await jobs.run(panel.access.set_pins(of_roles), panel.clock)
    for login in request["texts"].keys() - of_roles.keys():
        name, pin = login.removeprefix(PERSON), request["texts"][login]
        await jobs.run(people.set_pin(panel.access, name, pin), panel.clock)
    return Outcome(t("done"), {"roles": sorted(request["texts"])})


async def _sample(panel: Panel, request: Request, t: Words) -> Outcome:
    """It is a whole sample: nothing of the last one is carried into it."""
    panel.access.require("operator")
    tank, texts = tank_named(panel, request["subject"]), request["texts"]
    if not texts or sum(name in texts for name in _DENSITIES) > 1:
        raise Failure("give the sample's figures, with one density at most")
    if list(texts) == ["air_temp_c"]:
        texts = panel.settings.texts(f"lab/{tank.number}") | texts
    elif tank.lab["density_kgm3"] and not any(name in texts for name in _DENSITIES):
        raise Refusal("missing", name="density_kgm3")
    elif question := panel.setup.question_lab(tank.number, texts):
        warn(request, t, [question])
    await panel.setup.enter_lab(tank.number, texts)
    return Outcome(live.tank_table(t, panel), {"tanks": live.tank_objects(panel)})


async def _acknowledge(panel: Panel, request: Request, t: Words) -> Outcome:
    chosen = [alarm for alarm in panel.alarms.listed() if not alarm.acknowledged]
    if request["subject"] is not None:
        number = tank_named(panel, request["subject"]).number
        chosen = [alarm for alarm in chosen if alarm.tank == number]
    panel.annunciator.acknowledge(chosen)
    names = [alarms.name(t, panel, alarm.tank, alarm.kind) for alarm in chosen]
    lines = [f"{t('alarm_acknowledged')}: {name}" for name in names]
    return Outcome("\n".join(lines) or t("done"), {"acknowledged": names})


async def _confirm(panel: Panel, request: Request, t: Words) -> Outcome:
    await panel.trust.confirm(tank_named(panel, request["subject"]).number)
    return Outcome(live.tank_table(t, panel), {"tanks": live.tank_objects(panel)})


async def _decide(panel: Panel, request: Request, t: Words) -> Outcome:
    is_open = parse([STILL_OPEN], request["texts"])[STILL_OPEN.name] == "yes"
    restored_transfers.decide(panel, tank_named(panel, request["subject"]).number, is_open)
    return Outcome(t("done"), {"still_open": is_open})


async def _archive(panel: Panel, request: Request, t: Words) -> Outcome:
    panel.access.require("installer")
    keep_days = KEEP_DAYS.parse(request["texts"].get(KEEP_DAYS.name, str(KEEP_DAYS.default)))
    archive = await jobs.run(Archive(panel).plan(keep_days), panel.clock)
    name = await jobs.run(archive.move(panel.board.media()), panel.clock)
    return Outcome("\n".join(archives.outcome(t, archive, name)), archives.facts(archive, name))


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


_ACTIONS: dict[str, Action] = {
    "status": _status,
    "pins": _pins,
    "sample": _sample,
    "acknowledge": _acknowledge,
    "confirm": _confirm,
    "decide": _decide,
    "archive": _archive,
    "link": _link,
    "support": _support,
    **control_transfers.ACTIONS,
    **control_inventory.ACTIONS,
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
