"""The `tankpanel control` commands for transfers, corrections and the hand-over."""

from ...calc import operations
from ...calc.forms.fields import Whole
from ...calc.refusal import Refusal
from ...calc.types import Job, Texts
from ...firmware import jobs, records
from ...firmware.movements import corrections, paperwork, questions
from ...firmware.movements.open_transfers import kind_of
from ...firmware.movements.product_change import change_product
from ...firmware.panel import Panel
from ...firmware.records import versions
from ...firmware.records.types import Handover, Ticket
from ...ui.text import handover, report, tickets
from ...ui.text.words import Words
from .calculate import as_json
from .common import Failure, in_columns
from .control_request import Action, Outcome, Request, tank_named, warn

_NUMBER = Whole("ticket_number", "1", "999999999")


def _shown(panel: Panel, t: Words, ticket: Ticket) -> Outcome:
    code, sides = panel.key.code_of(ticket), versions.sides_of(ticket)
    described, figures = tickets.steps_of(ticket), ticket.get("result", {})
    said = [
        (f"{side['name']}: " * len(sides[1:]) + text, tone)
        for side in sides
        for text, tone in tickets.remarks(t, side)
    ]
    if "agreement" in ticket:
        described, figures = operations.AGREEMENT_STEPS, ticket["agreement"]
        said = tickets.agreement_remarks(t, ticket) + said
    steps = report.steps(t, described, records.from_texts(figures))
    rows = tickets.facts(t, ticket, panel.record_time) + tickets.waybills(t, ticket)
    rows += [(label, value) for label, _, value, is_headline in steps if is_headline]
    rows += [(t("ticket_code"), report.grouped(code))] * bool(code)
    lines = [t("ticket", count=ticket["n"]), *in_columns(rows)]
    lines += [text for text, _ in tickets.standing(t, ticket, panel.record_time) + said]
    facts = {"number": ticket["n"], "name": ticket["name"], "kind": ticket["kind"], "code": code}
    facts |= {"void": ticket["void"][0] if "void" in ticket else None}
    facts |= {"replaces": ticket.get("replaces", [])}
    return Outcome("\n".join(lines), facts | as_json(figures))


async def _open(panel: Panel, request: Request, t: Words) -> Outcome:
    panel.access.require("operator")
    tank, papers = tank_named(panel, request["subject"]), dict(request["texts"])
    if "kind" not in papers:
        raise Refusal("missing", name="kind")
    kind, name = papers.pop("kind"), tank.settings["name"]
    other = tank_named(panel, papers.pop("to_tank")) if "to_tank" in papers else None
    warn(
        request,
        t,
        questions.before_opening(tank, kind, panel.transfers.papers_of(kind, papers), other),
    )
    panel.transfers.open(
        tank.number, dict(papers, kind=kind, to_tank=str(other.number) if other else "")
    )
    return Outcome(f"{name}: {t.choice('kind', kind)}. {t('opened')}", {"name": name, "kind": kind})


async def _papers(panel: Panel, request: Request, t: Words) -> Outcome:
    number = panel.transfers.tanks_of(tank_named(panel, request["subject"]).number)[0].number
    opened = panel.transfers.current(number)
    texts = (paperwork.typed(kind_of(opened), opened) if opened else {}) | request["texts"]
    panel.transfers.amend(number, texts)
    return Outcome(t("done"), texts)


async def _both_ways(panel: Panel, request: Request, t: Words) -> Outcome:
    panel.transfers.go_both_ways(tank_named(panel, request["subject"]).number)
    return Outcome(t("about_kind.through"), {"kind": "through"})


async def _close(panel: Panel, request: Request, t: Words) -> Outcome:
    panel.access.require("operator")
    number, typed = (
        tank_named(panel, request["subject"]).number,
        request["texts"].get("settled_min"),
    )
    receiver = panel.transfers.tanks_of(number)[-1]
    settled_min = panel.transfers.settling_field(receiver).parse(typed) if typed else None
    warn(request, t, questions.before_closing(panel.transfers, number, settled_min))
    return _shown(panel, t, panel.transfers.close(number, settled_min))


async def _change_product(panel: Panel, request: Request, t: Words) -> Outcome:
    number, sample = tank_named(panel, request["subject"]).number, dict(request["texts"])
    papers: Texts = {name: sample.pop(name) for name in ("passport", "note") if name in sample}
    ticket = await change_product(panel, number, sample.pop("product", ""), sample, papers)
    return _shown(panel, t, ticket) if ticket else Outcome(t("done"), {"number": None})


def _correction(panel: Panel, request: Request) -> Job[Ticket]:
    service, action, texts = panel.corrections, request["action"], dict(request["texts"])
    reason: Texts = {f.name: texts.pop(f.name) for f in corrections.FIELDS if f.name in texts}
    tank = tank_named(panel, request["subject"]).number if request["subject"] else 0
    if action == "cancel" and bool(tank) == ("ticket" in texts):
        raise Failure("give either --tank, whose transfer is open, or --ticket")
    if action == "cancel" and tank:
        return service.cancel_open(tank, reason)
    number = _NUMBER.parse(texts.pop("ticket"))
    other = _NUMBER.parse(texts.pop("other_ticket")) if "other_ticket" in texts else 0
    if action == "cancel":
        return (yield from service.cancel(number, reason))
    if action == "resample":
        return (yield from service.resample(number, reason, tank, texts or None))
    if action == "join":
        return (yield from service.join(number, other, reason))
    if action == "claim" and other:
        if texts.keys() - {"kind"} or texts.get("kind", "internal") != "internal":
            raise Failure("--other-ticket makes a transfer from tank to tank, and takes no papers")
        return (yield from service.claim_as_internal(number, other, reason))
    if action == "claim":
        return (yield from service.claim(number, texts, reason))
    old = panel.journal.ticket_index().ticket(number)
    return (yield from service.amend(number, paperwork.typed(old["kind"], old) | texts, reason))


async def _correct(panel: Panel, request: Request, t: Words) -> Outcome:
    return _shown(panel, t, await jobs.run(_correction(panel, request), panel.clock))


async def _tickets(panel: Panel, request: Request, t: Words) -> Outcome:
    index, log = panel.journal.ticket_index(), panel.log("tickets")
    await jobs.run(index.cover(log.count - 19), panel.clock)
    rows, listed = [], []
    for ticket in map(versions.ticket_of, log.before(log.count + 1, 20)):
        later = index.replaced_by.get(ticket["n"])
        amount = t("corrected_by", count=later) if later else tickets.amount(t, ticket)
        closed = report.when(t, versions.closing_of(ticket), panel.record_time)
        names = [tickets.tanks(ticket), tickets.kind(t, ticket), amount, tickets.about(ticket)]
        rows.append([f"№ {ticket['n']}", closed, *names])
        about = {"number": ticket["n"], "name": ticket["name"], "kind": versions.kind_of(ticket)}
        listed.append(about | {"replaced_by": later})
    return Outcome("\n".join(in_columns(rows)) if rows else t("no_records"), {"tickets": listed})


async def _sign(panel: Panel, request: Request, t: Words) -> Outcome:
    panel.access.require("operator")
    service = panel.handover
    sign = service.hand_over if request["action"] == "hand-over" else service.take_over
    job = sign(request["login"], request["pin"] or "", request["texts"])
    signed: Handover = await jobs.run(job, panel.clock)
    text = "\n".join(in_columns(handover.rows(t, signed, panel.record_time)))
    return Outcome(text, {"number": signed.get("n")})


ACTIONS: dict[str, Action] = {
    "open": _open,
    "papers": _papers,
    "both-ways": _both_ways,
    "close": _close,
    "change-product": _change_product,
    "tickets": _tickets,
    "hand-over": _sign,
    "take-over": _sign,
} | dict.fromkeys(("cancel", "correct", "resample", "claim", "join"), _correct)
