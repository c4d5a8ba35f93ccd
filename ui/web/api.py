"""The JSON of the web view. Each answer is made in small pieces, between which the panel works."""

from ...calc.fixed import Fixed, fx
from ...calc.forms.units import places_of
from ...calc.refusal import Refusal
from ...firmware import jobs
from ...firmware.balance import journal, objects
from ...firmware.calendar import is_untimed, zone_s
from ...firmware.links import figures
from ...firmware.links.figures import digits, to_json
from ...firmware.movements import paperwork, search
from ...firmware.records import trends, versions
from ...firmware.storage.shapes import wellformed
from ..text import phrases

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from ...calc.types import Job
    from ...firmware.measuring.tank import Tank
    from ...firmware.movements.types import Filter
    from ...firmware.panel import Panel
    from ...firmware.records.ticket_index import TicketIndex
    from ...firmware.records.types import Ticket
    from ..text.words import Words
    from ..types import Local


_TICKETS_AT_ONCE = 20
_TICKET_FIGURES: tuple[str, ...] = (
    "before_kg",
    "after_kg",
    "gross_kg",
    "net_kg",
    "gross_error_pct",
)
_TICKET_FIGURES += ("document_kg", "document_difference_kg", "difference_error_kg")
_TICKET_FIGURES += ("closer_error_kg", "vapour_kg", "total_kg", "change_kg", "drawn_water_m3")
_PREFIXES = b"web. quality. alarm. unmet. note. unit. short. span. verdict. kind. choice."
_PREFIXES += b" document. finding. balance. period. priority. adjustment. transit."
_PREFIXES += b" advice. act."
_PHRASES = b"level_mm water_level_mm gross_kg net_kg temp_c gross_error_pct water_volume_m3 name"
_PHRASES += b" alarms trends time kind note void untimed log.tickets no_tanks quality"
_PHRASES += b" balance whole_depot total not_counted counted_in_doubt fill_pct free_m3 free_kg"
_PHRASES += b" pumpable_m3 pumpable_kg opening_kg received_kg dispatched_kg closing_kg unopened_kg"
_PHRASES += b" adjustment_kg short_receipts_kg excess_receipts_kg excess_dispatches_kg marked_tanks"
_PHRASES += b" short_dispatches_kg vapour_kg total_kg moved_in_kg moved_out_kg regraded_kg"
_PHRASES += b" drained_kg transit_kg arrived_kg drawn_water_m3 change_kg corrected_by"
_PHRASES += b" document_kg document_difference_kg unaccounted_and_bound out_of_service"
_PHRASES += b" papers log.handovers log.inventories log.snapshots history ticket_product day any"
_PHRASES += b" draft handover_number print.shift"


def _listed(name: str, about: dict[str, object], items: "Iterator[object]") -> "Iterator[bytes]":
    yield to_json(about)[:-1] + b"," * bool(about) + to_json(name) + b":["
    comma = b""
    for item in items:
        yield comma + to_json(item)
        comma = b","
    yield b"]}"


def _explained(t: "Words", panel: "Panel", tank: "Tank") -> dict[str, object]:
    """Why a tank has no mass, and what to do about it."""
    refusal = tank.live.refusal or Refusal("stale")
    advice = t.phrases.get("remedy." + refusal.code) or t("remedy.other")
    return {"reason": t.refusal(refusal), "advice": advice}


def _tank(panel: "Panel", tank: "Tank", words: "Callable[[], Words] | None") -> dict[str, object]:
    about = figures.tank_object(panel, tank)
    if words:
        activity = panel.activities[tank.number]
        is_known = activity.moving and about["level_mm"] is not None
        flow_kgh = activity.mass_rate_kgh if is_known and about["gross_kg"] is not None else None
        about["flow_th"] = digits(None if flow_kgh is None else flow_kgh // 1000, 1)
        about["direction"] = activity.detector.direction if is_known else 0
        if about["gross_kg"] is None:
            about.update(_explained(words(), panel, tank))
    return about


def tanks(panel: "Panel", words: "Callable[[], Words] | None" = None) -> "Iterator[bytes]":
    """With `words`, each tank also has what only people want."""
    about: dict[str, object] = {
        "site": panel.options["site_name"],
        "time": figures.time_of(panel),
        "utc_offset_s": panel.local_time(0),
        "alarms": figures.alarm_objects(panel),
        "totals": figures.total_objects(panel),
        "csv_delimiter": panel.options["csv_delimiter"],
    }
    there = (tank for tank in panel.tanks() if tank.number in panel.activities)
    return _listed("tanks", about, (_tank(panel, tank, words) for tank in there))


def one_tank(panel: "Panel", number: int) -> "Iterator[bytes]":
    yield to_json(figures.tank_object(panel, panel.tank(number)))


def alarms(panel: "Panel") -> "Iterator[bytes]":
    yield to_json({"alarms": figures.alarm_objects(panel)})


def step_s(hours: int) -> int:
    return 60 if hours == 1 else 3600


def trend_values(
    panel: "Panel", number: int, name: str, hours: int
) -> "Job[tuple[list[Fixed | None], int]]":
    """Oldest first, up to now: each minute of one hour, or each hour of more. And their places."""
    panel.tank(number)
    if name not in trends.PLACES or not 1 <= hours <= trends.HOURS:
        raise Refusal("unknown_field", text=name)
    if hours == 1:
        return panel.activities[number].last_hour(name), trends.PLACES[name]
    return (yield from panel.journal.trend(number, name, hours)), trends.PLACES[name]


def trend(panel: "Panel", number: int, name: str, hours: int) -> "Job[Iterator[bytes]]":
    about: dict[str, object] = {
        "name": name,
        "step_s": step_s(hours),
        "time": figures.time_of(panel),
    }
    values, places = yield from trend_values(panel, number, name, hours)
    return _listed("values", about, (digits(value, places) for value in values))


def balance_in_pieces(panel: "Panel", span: str) -> "Iterator[bytes]":
    if span not in journal.SPANS:
        raise Refusal("unknown_field", text=span)
    found = yield from jobs.paused_by(b"", journal.balance(panel, *journal.span_of(panel, span)))
    yield to_json(objects.of_depot(found))[:-1]
    for name, lines in ((b"products", found["products"]), (b"tanks", found["tanks"])):
        yield b',"' + name + b'":['
        for place, line in enumerate(lines):
            yield b"," * bool(place) + to_json(objects.of_line(line))
        yield b"]"
    yield b"}"


def balance(panel: "Panel", span: str) -> "Job[bytes]":
    """A released name."""
    pieces = []
    for piece in balance_in_pieces(panel, span):
        pieces.append(piece)
        yield None
    return b"".join(pieces)


def _side(side: "Ticket") -> dict[str, object]:
    result, closed = side.get("result", {}), side["closed"]
    about: dict[str, object] = {
        "time": closed["time"],
        "untimed": is_untimed(closed),
        "opened": side["opened"],
        "tank": side["tank"],
        "name": side["name"],
        "product": side.get("product"),
        "void": "result" not in side,
    }
    for name in ("direction", "verdict", "conditions", "notes", "document_verdict"):
        about[name] = result.get(name)
    for name in _TICKET_FIGURES:
        about[name] = digits(fx(result[name]) if name in result else None, places_of(name))
    return about


def _ticket(ticket: "Ticket", local: "Local") -> dict[str, object]:
    """`n` is the number that the movement was first given, and `version` is its last record's."""
    sides = versions.sides_of(ticket)
    about = _side(sides[0])
    about.update(n=versions.first_number(ticket), version=ticket["n"], who=ticket["closed_by"])
    about.update(kind=ticket["kind"], note=ticket["note"], correction=ticket.get("correction"))
    about["utc_offset_s"] = zone_s(sides[0]["closed"], local)
    about["document_number"] = paperwork.numbers_of(ticket) or None
    about.update({name: ticket.get(name) for name in ("counterparty", "vehicle", "passport")})
    if sides[1:]:
        agreement = ticket.get("agreement", {})
        about.update(direction="internal", arrival=_side(sides[1]))
        about["transit_verdict"] = agreement.get("transit_verdict")
        for name in ("transit_kg", "transit_error_kg"):
            about[name] = digits(fx(agreement[name]) if agreement else None, 0)
    return about


def _movement(index: "TicketIndex", number: int, local: "Local") -> dict[str, object] | None:
    """Each movement is listed once, in its latest version, at the place of its first record.

    So a program that keeps tickets by their `n` cannot count one twice.
    """
    try:
        with wellformed:
            ticket = index.latest(index.ticket(number))
            held = [n for n in ticket.get("replaces", ()) if n >= index.log.first()]
            first = versions.first_number(ticket)
            place = first if first in held else min(held + [ticket["n"]])
            return _ticket(ticket, local) if place == number else None
    except Refusal:
        return {"n": number, "lost": True}


def tickets(panel: "Panel", before: int) -> "Iterator[bytes]":
    """Newest first. `older` is the `before` of the next page."""
    index, log = panel.journal.ticket_index(), panel.log("tickets")
    newest = min(log.count, before - 1) if before else log.count
    oldest = max(log.first(), newest - _TICKETS_AT_ONCE + 1)
    about: dict[str, object] = {"older": oldest if oldest > log.first() else None}
    yield from jobs.paused_by(b"", index.cover(oldest))
    found = (
        _movement(index, number, panel.record_time) for number in range(newest, oldest - 1, -1)
    )
    yield from _listed("tickets", about, (each for each in found if each))


def found_tickets(panel: "Panel", before: int, wanted: "Filter") -> "Iterator[bytes]":
    """As `tickets`, but a corrected movement stands at the place of its latest version."""
    index, below = panel.journal.ticket_index(), panel.log("tickets").count + 1
    job = search.find(index, wanted, panel.blobs.get_settings, min(below, before or below))
    numbers, older = yield from jobs.paused_by(b"", job)
    numbers = [number for number in numbers if number not in index.replaced_by]
    older = numbers[_TICKETS_AT_ONCE - 1] if numbers[_TICKETS_AT_ONCE:] else older
    with wellformed:
        found = (_ticket(index.ticket(n), panel.record_time) for n in numbers[:_TICKETS_AT_ONCE])
        yield from _listed("tickets", {"older": older or None}, found)


def words(language: str) -> "Iterator[bytes]":
    """The panel's own phrases, straight from their file."""
    prefixes, wanted, comma = _PREFIXES.split(), _PHRASES.split(), b"{"
    for page in phrases.pages(language):
        found = []
        for line in page.split(b"\n"):
            key, _, text = line.partition(b"\t")
            if key in wanted or key[: key.find(b".") + 1] in prefixes:
                text = text.replace(b"\\", b"\\\\").replace(b'"', b'\\"')
                found.append(comma + b'"' + key + b'":"' + text + b'"')
                comma = b","
        yield b"".join(found)
    yield b"}"
