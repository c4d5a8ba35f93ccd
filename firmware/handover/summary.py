"""The depot as the next operator must know it."""

from ...calc.fixed import to_text
from ...calc.refusal import Refusal
from ..alarms.conditions import REMINDER_S
from ..configuration.schema import CERTIFICATE_WARNING_S
from ..movements import paperwork
from ..movements.open_transfers import kind_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job
    from ..measuring.tank import Tank
    from ..records.types import Handover, HandoverItem
    from .types import Site


_SAMPLE_WARNING_S = 86400


def _name(site: "Site", number: int) -> str:
    tank = site.scanner.tanks.get(number)
    return tank.settings["name"] if tank else ""


def _open(site: "Site", tank: "Tank") -> "list[HandoverItem]":
    """Its value is the mass so far. An internal transfer is listed under each of its tanks."""
    opened = site.transfers.current(tank.number)
    if not opened:
        return []
    about = [opened.get("counterparty"), opened.get("vehicle"), paperwork.numbers_of(opened)]
    if "other" in opened:
        about[0] = ("→ " if opened["kind"] == "dispatch" else "← ") + _name(site, opened["other"])
    item: HandoverItem = {"name": tank.settings["name"], "what": kind_of(opened)}
    item["time"], item["note"] = opened["opened"], " · ".join([text for text in about if text])
    try:
        so_far = site.transfers.progress(tank.number)
    except Refusal:
        return [item]  # a failed cross-check has its own alarm
    if (mass_kg := so_far.get("total_kg", so_far.get("gross_kg"))) is not None:
        item["value"] = to_text(mass_kg, 0)
    return [item]


def _typed(site: "Site", tank: "Tank") -> "Job[list[HandoverItem]]":
    found = []
    for name, value in list(tank.manual.items()):
        if value is not None:
            item: HandoverItem = {"name": tank.settings["name"], "what": name}
            item["value"] = to_text(value)
            if time := (yield from site.typed_values.finding(tank.number, name)):
                item["time"] = time
            found.append(item)
    return found


def _due(tank: "Tank", now: int) -> "list[HandoverItem]":
    """What is overdue, or soon will be. A sample is also due once new product has come in."""
    name, lab = tank.settings["name"], tank.lab
    is_sampled = lab["entered"] and (lab["density_kgm3"] or lab["water_pct"] is not None)
    sample_due = lab["entered"] + 3600 * tank.settings["lab_valid_h"] if is_sampled else None
    if "sample_before_receipt" in tank.live.marks:
        sample_due = min(now, sample_due or now)
    dates = (
        ("sample", sample_due, _SAMPLE_WARNING_S),
        ("comparison", tank.upkeep.get("comparison_due"), REMINDER_S),
        ("proof", tank.upkeep.get("proof_due"), REMINDER_S),
        ("certificate", tank.expires, CERTIFICATE_WARNING_S),
    )
    return [
        {"name": name, "what": what, "time": time}
        for what, time, warning_s in dates
        if time and now >= time - warning_s
    ]


def _alarms(site: "Site") -> "list[HandoverItem]":
    found: list[HandoverItem] = []
    for alarm in site.alarms.listed():
        if (alarm.tank, alarm.kind) not in site.alarms.shelved:
            state = "acknowledged" if alarm.acknowledged else "new" if alarm.active else "gone"
            name = _name(site, alarm.tank)
            found.append({"name": name, "what": alarm.kind, "value": state, "time": alarm.since})
    return found


def _shelved(site: "Site") -> "list[HandoverItem]":
    return [
        {
            "name": _name(site, shelf["tank"]),
            "what": shelf["kind"],
            "time": shelf["until"],
            "note": shelf["person"] + ": " + shelf["reason"],
        }
        for shelf in site.shelves.all
    ]


def gather(site: "Site") -> "Job[Handover]":
    """A hand-over that nobody has signed."""
    now = site.clock.now()
    found: Handover = {"states": [], "names": [], "open": [], "typed": [], "due": []}
    found["out_of_service"] = []
    for tank in site.scanner.in_order():
        name = tank.settings["name"]
        found["states"].append(site.history.state_of(tank, site.grader.quality(tank.live)))
        found["names"].append([name, tank.settings["product"] or ""])
        found["open"] += _open(site, tank)
        found["typed"] += yield from _typed(site, tank)
        if service := tank.service:
            note = service["person"] + ": " + service["reason"]
            found["out_of_service"].append(
                {"name": name, "time": service["service_until"], "note": note}
            )
        else:
            found["due"] += _due(tank, now)
        yield None
    found["alarms"], found["shelved"] = _alarms(site), _shelved(site)
    found["taken"] = {"time": now, "untimed": not site.history.timeline.is_trusted()}
    return found
