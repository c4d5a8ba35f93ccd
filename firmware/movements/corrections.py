"""Putting a ticket right. Each correction is one new record, which says who made it and why.

An operator may correct a ticket for three days. An older one needs an installer, as does cancelling
a closed ticket, or giving it a sample that the tank does not have.
"""

from ...calc import rules
from ...calc.cast import cast
from ...calc.fixed import to_text
from ...calc.forms.fields import Choice, dump, parse
from ...calc.refusal import Refusal
from .. import records
from ..configuration import catalogue, consistency, schema
from ..records import resampling, versions
from ..records.states import State
from . import paperwork, search

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.calibration import Table
    from ...calc.types import Job, Texts
    from ..configuration.types import Lab
    from ..records.types import Correction, Ticket
    from .types import Depot


FIELDS = schema.REASON
CLAIMED_AS = Choice("kind", "receipt dispatch internal water through")
OPERATOR_S = 3 * 86400
# What a record has of its own, and does not hand on to its next version.
_OWN = ("n", "prev", "replaces", "corrects", "correction", "original") + versions.OF_A_STAMP
_OF_THE_END = ("closed", "settled_min", "settled_by_hand", "sample", "sample_until")


def _draft(ticket: "Ticket") -> "list[Ticket]":
    """A ticket's sides, ready to be changed. The first also has what is common to both."""
    sides = [
        cast("Ticket", {k: v for k, v in side.items() if k not in _OWN + ("arrival", "agreement")})
        for side in versions.sides_of(ticket)
    ]
    sides[0]["calc"] = ticket.get("calc", rules.FIRST)
    return sides


def _unclaimed_draft(ticket: "Ticket") -> "Ticket":
    sides, tank = _draft(ticket), search.unclaimed_side(ticket)["tank"]
    (side,) = [each for each in sides if each["tank"] == tank]
    side["calc"], side["noticed"] = sides[0]["calc"], True
    return side


def _joined(side: "Ticket", other: "Ticket") -> "Ticket":
    """`side`, stretched over the movement that came just before it or just after."""
    first, last = (other, side) if search.is_earlier(other, side) else (side, other)
    joined = cast("Texts", {k: v for k, v in side.items() if k not in _OF_THE_END})
    joined.update({name: value for name, value in last.items() if name in _OF_THE_END})
    states = [first["states"][0], last["states"][1]]
    joined.update(opened=first["opened"], states=states, noticed=True)
    joined["opened_untimed"] = first.get("opened_untimed", False)
    joined["two_samples"] = first.get("two_samples", False) or last.get("two_samples", False)
    doubts = [code for code in first.get("doubts", ()) if code != "sample_before_receipt"]
    before, after = [State(line).inputs for line in states]
    if not resampling.took_product_in(cast("Ticket", joined)):
        names = resampling.OF_BALLAST + resampling.OF_DENSITY
        doubts += ["sample_changed"] * any(before.get(name) != after.get(name) for name in names)
    joined["doubts"] = sorted(set(doubts + last.get("doubts", [])))
    return cast("Ticket", joined)


class Corrections:
    """Each method is a job that ends with its one write. `reason` has the texts of `FIELDS`."""

    def __init__(self, depot: "Depot") -> None:
        self._depot = depot
        self._history = depot.history
        self._index = depot.history.journal.ticket_index()
        self._tables: dict[str, Table] = {}

    def role_for(self, ticket: "Ticket") -> str:
        age_s = self._depot.clock.now() - versions.closing_of(ticket)["time"]
        return "operator" if age_s <= OPERATOR_S else "installer"

    def _signed(self, action: str, role: str, reason: "Texts") -> "Correction":
        """One who has logged in by name cannot give another's."""
        who = self._depot.access.require(role)
        typed = {name: text.strip() for name, text in reason.items()}
        values = parse(FIELDS, dict(typed, person=who.partition(":")[2] or typed.get("person", "")))
        person, why = str(values["person"]), str(values["reason"])
        return {"action": action, "who": who, "person": person, "reason": why}

    def _refuse_replaced(self, number: int) -> None:
        if number in self._index.replaced_by:
            raise Refusal("ticket_replaced", count=self._index.replaced_by[number])

    def _read(self, number: int, may_be_cancelled: bool = False) -> "Job[Ticket]":
        yield from self._index.cover(number)
        self._refuse_replaced(number)
        ticket = self._index.ticket(number)
        if versions.is_cancelled(ticket) and not may_be_cancelled:
            raise Refusal("transfer_cancelled")
        return ticket

    def _load_tables(self, sides: "list[Ticket]") -> "Job[None]":
        blobs = self._history.blobs
        for line in [line for side in sides for line in side["states"]]:
            checksum = blobs.get_settings(State(line).settings)["table"]
            if checksum not in self._tables:
                self._tables[checksum] = yield from blobs.get_table(checksum)

    def _write(
        self, correction: "Correction", sides: "list[Ticket]", old: "list[Ticket]"
    ) -> "Job[Ticket]":
        """The movement keeps the first number of `old[0]`."""
        ticket, by = sides[0], rules.of(sides[0]["calc"])
        if sides[1:]:
            ticket["kind"], ticket["arrival"] = "internal", sides[1]
        if ticket["kind"] not in ("receipt", "dispatch", "unopened") and not by.judges_closely:
            raise Refusal("ticket_too_old")
        ticket["correction"], ticket["original"] = correction, versions.first_number(old[0])
        ticket["corrects"] = [each["n"] for each in old]
        ticket["replaces"] = sorted(
            [number for each in old for number in each.get("replaces", []) + [each["n"]]]
        )
        if correction["action"] != "cancel":
            yield from self._load_tables(sides)
        records.add_results(ticket, self._history.blobs.get_settings, self._tables.__getitem__, by)
        for code, details in [side["void"] for side in sides if "void" in side]:
            if code not in ("transfer_cancelled", "zero_transfer"):
                raise Refusal(code, **details)
        yield from self._index.cover(min(ticket["corrects"]))
        for number in ticket["corrects"]:  # by somebody else, during one of the pauses
            self._refuse_replaced(number)
        with self._history.health:
            record = self._history.journal.add("tickets", versions.stored_form(ticket))
        return versions.ticket_of(record)

    def _put_papers(self, side: "Ticket", kind: str, texts: "Texts") -> None:
        papers = paperwork.checked(kind, texts, self._history.log("calculations"), side)
        options, record = self._depot.settings.options, cast("Texts", side)
        allowed_pct = to_text(options["document_error_pct"])
        if "rail_error_pct" not in side:
            allowed_pct = side.get("document_error_pct", allowed_pct)
        for name in paperwork.STORED + ("document_error_pct",):
            if name != "product":
                record.pop(name, None)
        record.update(dict({"note": ""}, **papers))
        if "document_kg" in side or "waybills" in side:
            side["document_error_pct"] = side.get("rail_error_pct", allowed_pct)

    def cancel_open(self, tank: int, reason: "Texts") -> "Ticket":
        return self._depot.transfers.cancel(tank, self._signed("cancel", "operator", reason))

    def cancel(self, number: int, reason: "Texts") -> "Job[Ticket]":
        """Whatever did move is then unaccounted for, until it is claimed."""
        ticket = yield from self._read(number)
        if ticket["kind"] in ("unopened", "product_change"):
            raise Refusal("not_for_this_ticket")
        correction = self._signed("cancel", "installer", reason)
        return (yield from self._write(correction, _draft(ticket), [ticket]))

    def amend(self, number: int, papers: "Texts", reason: "Texts") -> "Job[Ticket]":
        """`papers` take the place of all the old ones."""
        ticket = yield from self._read(number)
        if ticket["kind"] == "unopened":
            raise Refusal("not_for_this_ticket")
        correction, sides = self._signed("papers", self.role_for(ticket), reason), _draft(ticket)
        self._put_papers(sides[0], ticket["kind"], papers)
        if all(sides[0].get(name) == ticket.get(name) for name in paperwork.STORED):
            raise Refusal("nothing_to_correct")
        return (yield from self._write(correction, sides, [ticket]))

    def _sample_of_tank(self, ticket: "Ticket", side: "Ticket") -> "Job[tuple[Texts, list[str]]]":
        """The tank's present sample and its marks, if it can stand for what the tank held then."""
        tank, last = self._depot.scanner.tank(side["tank"]), State(side["states"][1])
        then = self._history.blobs.get_settings(last.settings)
        is_same = all(then.get(name) == tank.texts.get(name) for name in ("product", "group"))
        if not is_same or last.identity != tank.identity:
            raise Refusal("mixed_since")
        running, entered = self._depot.transfers.current(tank.number), tank.lab["entered"]
        if running and running["kind"] in ("receipt", "through") and running["opened"] < entered:
            raise Refusal("mixed_since")
        if (yield from search.has_received_since(self._index, ticket, side, entered)):
            raise Refusal("mixed_since")
        marks = [code for code in tank.live.marks if code in ("sample_unusual", "sample_jump")]
        sample = self._depot.settings.texts(f"lab/{tank.number}")
        if entered < side["opened"]:
            raise Refusal("no_later_sample")
        return sample, marks

    def _typed_sample(self, side: "Ticket", texts: "Texts") -> "tuple[Texts, list[str]]":
        depot, fields = self._depot, schema.fields_of("lab")
        lab = cast("Lab", parse(fields, depot.setup.stored_sample(texts)))
        then = self._history.blobs.get_settings(State(side["states"][1]).settings)
        tank = schema.tank_settings(then)
        consistency.check_lab(lab, tank)
        is_unusual = bool(catalogue.question(depot.settings, tank, lab))
        return dump(fields, lab), ["sample_unusual"] * is_unusual

    def resample(
        self, number: int, reason: "Texts", tank: int = 0, typed: "Texts | None" = None
    ) -> "Job[Ticket]":
        """With the tank's present sample, or with one that is `typed` for this ticket alone.

        Of an internal transfer, `tank` is the one that was sampled; by default it is the receiver.
        """
        ticket = yield from self._read(number)
        role = "installer" if typed else self.role_for(ticket)
        correction, sides = self._signed("resample", role, reason), _draft(ticket)
        chosen = [side for side in sides if tank in (0, side["tank"])]
        if not chosen or ticket["kind"] in ("water", "product_change"):
            raise Refusal("not_for_this_ticket")
        side, by = chosen[-1], rules.of(sides[0]["calc"])
        side.pop("sample_until", None)
        if typed:
            sample, marks = self._typed_sample(side, typed)
        else:
            sample, marks = yield from self._sample_of_tank(ticket, side)
            side["sample_until"] = self._history.timeline.stamp()
        yield from self._load_tables(sides)
        before, side["sample"] = side["states"], sample
        side["states"] = resampling.states_with_sample(
            side, self._history.blobs.get_settings, self._tables.__getitem__, by
        )
        doubts = [code for code in side.get("doubts", ()) if code not in resampling.MARKS] + marks
        if side["states"] == before and sorted(doubts) == side.get("doubts", []):
            raise Refusal("no_later_sample")
        side["doubts"], side["two_samples"] = sorted(doubts), resampling.took_product_in(side)
        return (yield from self._write(correction, sides, [ticket]))

    def _read_unclaimed(self, number: int) -> "Job[Ticket]":
        ticket = yield from self._read(number, may_be_cancelled=True)
        if not search.is_unclaimed(ticket):
            raise Refusal("not_for_this_ticket")
        return ticket

    def claim(self, number: int, texts: "Texts", reason: "Texts") -> "Job[Ticket]":
        """Say what a movement was that nobody opened, or whose ticket was cancelled.

        `texts` are its `kind` and its papers.
        """
        ticket, papers = (yield from self._read_unclaimed(number)), dict(texts)
        correction = self._signed("claim", self.role_for(ticket), reason)
        kind = str(parse([CLAIMED_AS], {"kind": papers.pop("kind", "")})["kind"])
        if kind == "internal" and "arrival" in ticket:  # it should not have been cancelled
            sides = _draft(ticket)
        else:
            sides = [_unclaimed_draft(ticket)]
            way = search.way_moved(sides[0])
            if not way or kind not in ("through", way, "water" * (way == "dispatch")):
                raise Refusal("moved_otherwise")
        sides[0]["kind"] = kind
        self._put_papers(sides[0], kind, papers)
        return (yield from self._write(correction, sides, [ticket]))

    def claim_as_internal(self, number: int, other: int, reason: "Texts") -> "Job[Ticket]":
        """Two movements that nobody opened were the two sides of one internal transfer."""
        old = [(yield from self._read_unclaimed(number)), (yield from self._read_unclaimed(other))]
        role = "installer" if "installer" in [self.role_for(each) for each in old] else "operator"
        correction = self._signed("claim", role, reason)
        if not search.are_two_sides(old[0], old[1]):
            raise Refusal("not_two_sides")
        old.sort(key=lambda each: search.way_moved(search.unclaimed_side(each)))  # dispatch first
        sides = [_unclaimed_draft(each) for each in old]
        for side in sides:
            self._put_papers(side, "internal", {})
        sides[1]["kind"] = "receipt"
        del sides[1]["calc"]
        return (yield from self._write(correction, sides, old))

    def join(self, number: int, other: int, reason: "Texts") -> "Job[Ticket]":
        """Join a movement that nobody opened to a transfer that was opened late or closed early."""
        old = [(yield from self._read(number)), (yield from self._read(other))]
        old.sort(key=search.is_unclaimed)  # the transfer comes first
        ticket, movement = old
        correction, sides = self._signed("join", self.role_for(ticket), reason), _draft(ticket)
        if movement["n"] not in [n["n"] for n in (yield from search.joinable(self._index, ticket))]:
            raise Refusal("not_adjacent")
        part = versions.sides_of(movement)[0]
        sides = [_joined(side, part) if side["tank"] == part["tank"] else side for side in sides]
        if movement["n"] > ticket["n"] and not sides[1:]:
            sides[0]["calc"] = movement.get("calc", rules.FIRST)  # that of its last state
        return (yield from self._write(correction, sides, old))
