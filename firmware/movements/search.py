"""Finding tickets: by a filter, and those that belong with another."""

from ...calc.jobs import finish
from ...calc.refusal import Refusal
from ..calendar import is_before, is_untimed
from ..records import versions
from ..records.states import State
from ..storage.shapes import wellformed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job
    from ..records.ticket_index import TicketIndex
    from ..records.types import SettingsOf, Ticket
    from ..storage.types import Entry
    from .types import Filter


KINDS = "receipt dispatch internal through water product_change unopened cancelled"
_NEAR = 100  # tickets, on each side, among which one that belongs with another is looked for
_LONGEST_GAP_S = 2 * 3600  # between the two parts of one movement
_WINDOW, _MOST_FOUND = 25, 100
_DAY_S = 86400


def is_unclaimed(ticket: "Ticket") -> bool:
    return versions.kind_of(ticket) in ("unopened", "cancelled")


def way_moved(side: "Ticket") -> str:
    """It is "receipt" or "dispatch", by the masses alone; empty if they are equal."""
    before_kg, after_kg = [State(line).accounted_kg() or 0 for line in side["states"]]
    return "receipt" if after_kg > before_kg else "dispatch" if after_kg < before_kg else ""


def unclaimed_side(ticket: "Ticket") -> "Ticket":
    """Of a cancelled transfer between two tanks, it is the tank whose mass changed more.

    The other is the one that was chosen by mistake.
    """

    def change_kg(side: "Ticket") -> int:
        before_kg, after_kg = [State(line).accounted_kg() or 0 for line in side["states"]]
        return abs(after_kg - before_kg)

    return max(versions.sides_of(ticket), key=change_kg)


def is_earlier(side: "Ticket", other: "Ticket") -> bool:
    return is_before(side["closed"], other["closed"])


def _gap_s(side: "Ticket", other: "Ticket") -> int:
    """Under zero if they overlap."""
    ends = [versions.closing_of(each)["time"] for each in (side, other)]
    return max(side["opened"], other["opened"]) - min(ends)


def _around(index: "TicketIndex", ticket: "Ticket") -> "Job[list[tuple[int, Ticket]]]":
    """The movements near a ticket, in the order of their closing: a tank, and the last version."""
    numbers = ticket.get("replaces", [ticket["n"]])
    first, found = max(index.log.first(), min(numbers) - _NEAR), []
    yield from index.cover(first)
    for record in index.log.records(first, max(numbers) + _NEAR):
        yield None
        with wellformed:
            original = versions.ticket_of(record)
            if "replaces" not in original:
                latest = index.latest(original)
                tanks = [side["tank"] for side in versions.sides_of(latest)]
                found += [
                    (s["tank"], latest) for s in versions.sides_of(original) if s["tank"] in tanks
                ]
    return found


def _side_on(ticket: "Ticket", tank: int) -> "Ticket":
    return [side for side in versions.sides_of(ticket) if side["tank"] == tank][0]


def _can_join(transfer: "Ticket", movement: "Ticket", tank: int) -> bool:
    if versions.kind_of(movement) != "unopened" or is_unclaimed(transfer):
        return False
    side, part = _side_on(transfer, tank), _side_on(movement, tank)
    way, identities = way_moved(part), [State(each["states"][0]).identity for each in (side, part)]
    is_same_way = versions.way_of(side) in ("through", way, "water" * (way == "dispatch"))
    return is_same_way and identities[0] == identities[1] and _gap_s(side, part) <= _LONGEST_GAP_S


def joinable(index: "TicketIndex", ticket: "Ticket") -> "Job[list[Ticket]]":
    """Its neighbours on the same tank, where one of the two is a movement that nobody opened."""
    near, found = (yield from _around(index, ticket)), []
    for tank in [side["tank"] for side in versions.sides_of(ticket)]:
        row = [each for number, each in near if number == tank]
        for earlier, later in zip(row, row[1:]):
            if (earlier["n"] == ticket["n"]) != (later["n"] == ticket["n"]):
                other = later if earlier["n"] == ticket["n"] else earlier
                if _can_join(ticket, other, tank) or _can_join(other, ticket, tank):
                    found.append(other)
    return found


def are_two_sides(ticket: "Ticket", other: "Ticket") -> bool:
    """Whether two unclaimed movements went opposite ways on two tanks, at about one time."""
    if not is_unclaimed(other) or other["n"] == ticket["n"]:
        return False
    one, two = unclaimed_side(ticket), unclaimed_side(other)
    are_opposite = sorted([way_moved(one), way_moved(two)]) == ["dispatch", "receipt"]
    return are_opposite and one["tank"] != two["tank"] and _gap_s(one, two) <= _LONGEST_GAP_S


def other_sides(index: "TicketIndex", ticket: "Ticket") -> "Job[list[Ticket]]":
    near = yield from _around(index, ticket)
    found = {each["n"]: each for _, each in near if are_two_sides(ticket, each)}
    return [found[number] for number in sorted(found)]


def has_received_since(
    index: "TicketIndex", ticket: "Ticket", side: "Ticket", until: int
) -> "Job[bool]":
    """Whether product began to come into a side's tank after its closing, and before a time."""
    for record in index.log.records(min(ticket.get("replaces", [ticket["n"]]))):
        yield None
        with wellformed:
            for later in versions.sides_of(versions.ticket_of(record)):
                if later["tank"] == side["tank"] and is_earlier(side, later):
                    kind, way = later["kind"], way_moved(later)
                    came_in = kind == "through" or kind != "water" and way == "receipt"
                    if came_in and later["opened"] < until and not versions.is_cancelled(later):
                        return True
    return False


def _product_of(side: "Ticket", settings_of: "SettingsOf", known: dict[str, str]) -> str:
    """An older ticket names its product only in its tank's settings. `known` has those read."""
    checksum = State(side["states"][1]).settings
    if "product" not in side and checksum not in known:
        known[checksum] = settings_of(checksum).get("product", "")
    return side["product"] if "product" in side else known[checksum]


def matches(
    record: "Entry", wanted: "Filter", settings_of: "SettingsOf", products: dict[str, str]
) -> bool:
    """A damaged ticket matches nothing. The whole list shows it."""
    try:
        with wellformed:
            ticket = versions.ticket_of(record)
            sides = [
                s for s in versions.sides_of(ticket) if s["tank"] == wanted.get("tank", s["tank"])
            ]
            if "day" in wanted:
                sides = [s for s in sides if 0 <= s["closed"]["time"] - wanted["day"] < _DAY_S]
            if "product" in wanted:
                named = [
                    [_product_of(s, settings_of, products), s.get("from_product")] for s in sides
                ]
                sides = [side for side, names in zip(sides, named) if wanted["product"] in names]
            return bool(sides) and wanted.get("kind") in (None, versions.kind_of(ticket))
    except Refusal:
        return False


def among_newest(
    index: "TicketIndex", wanted: "Filter", settings_of: "SettingsOf", first: int
) -> list[int]:
    """Those that match, of the few tickets that were made since a search."""
    finish(index.cover(first))
    newest = index.log.before(index.log.count + 1, index.log.count + 1 - first)
    return [record["n"] for record in newest if matches(record, wanted, settings_of, {})]


def find(
    index: "TicketIndex", wanted: "Filter", settings_of: "SettingsOf", below: int
) -> "Job[tuple[list[int], int]]":
    """The numbers of about a hundred matching tickets, newest first, from under a number.

    The second figure is where to go on from, or 0 if there are no more.
    """
    log = index.log
    found: list[int] = []
    products: dict[str, str] = {}
    while below > log.first() and len(found) < _MOST_FOUND:
        first = max(log.first(), below - _WINDOW)
        yield from index.cover(first)
        window = log.before(below, below - first)
        for record in window:
            yield 1 - log.share_at(record["n"])
            found += [record["n"]] * matches(record, wanted, settings_of, products)
        is_past = [not is_untimed(r) and r["time"] < wanted.get("day", 0) - _DAY_S for r in window]
        below = 0 if is_past and all(is_past) else first
    return found, below if below > log.first() else 0
