"""A ticket in words, for the screen, the terminal, a file and print."""

from ...calc.fixed import fx
from ...calc.refusal import Refusal
from ...firmware.calendar import in_zone_of, is_untimed
from ...firmware.movements import paperwork
from ...firmware.records import State, from_texts, versions
from . import report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...firmware.records.types import SettingsOf, Ticket
    from ...firmware.storage.types import Stamp
    from ..types import Local
    from .words import Words


def steps_of(side: "Ticket") -> str:
    from ...calc import operations  # a list of tickets needs neither
    from ...calc.methods.gauging import TRANSFER_STEPS

    return operations.STEPS if "change_kg" in side.get("result", ()) else TRANSFER_STEPS


def tanks(ticket: "Ticket") -> str:
    return " → ".join([side["name"] for side in versions.sides_of(ticket)])


def kind(t: "Words", ticket: "Ticket") -> str:
    name = t.choice("kind", ticket["kind"])
    return t("cancelled_kind", text=name) if versions.is_cancelled(ticket) else name


def amount(t: "Words", ticket: "Ticket") -> str:
    """The one figure that stands for a ticket in a list."""
    result = ticket.get("result", {})
    if "agreement" in ticket:
        return t.quantity("sent_kg", fx(ticket["agreement"]["sent_kg"]))
    names = {"water": "drawn_water_m3", "through": "change_kg", "product_change": "after_kg"}
    name = names.get(ticket["kind"], "total_kg" if "total_kg" in result else "gross_kg")
    return t.quantity(name, fx(result[name])) if result else t("void")


def is_doubtful(ticket: "Ticket") -> bool:
    for side in versions.sides_of(ticket):
        result = side.get("result")
        if not result or result["conditions"] or result.get("verdict") == "exceeded":
            return True
        if result.get("document_verdict") in ("short", "over"):
            return True
    return ticket.get("agreement", {}).get("transit_verdict") in ("short", "over")


def signed(t: "Words", ticket: "Ticket") -> str:
    """What a correction did, who made it, and why."""
    correction = ticket["correction"]
    numbers = ", ".join([str(number) for number in ticket.get("corrects", ())])
    done = t("corrected." + correction["action"], text=numbers) if numbers else t("cancelled_open")
    who = t.choice("role", correction["who"].partition(":")[0] + ":" + correction["person"])
    return f"{done}. {who}: {correction['reason']}"


def standing(
    t: "Words", ticket: "Ticket", local: "Local", replaced_by: int = 0
) -> list[tuple[str, str]]:
    """What must be read before the figures, each with a tone."""
    found = [(t("replaced_by", count=replaced_by), "alarm")] * bool(replaced_by)
    if "correction" in ticket:
        made: Stamp = {"time": ticket["time"], "untimed": is_untimed(ticket)}
        when = report.when(t, made, in_zone_of(versions.closing_of(ticket), local))
        found.append((when + " · " + signed(t, ticket), "ink"))
    return found


def agreement_remarks(t: "Words", ticket: "Ticket") -> list[tuple[str, str]]:
    verdict = ticket["agreement"]["transit_verdict"]
    found = [(t("transit." + verdict), "ink" if verdict == "explained" else "warn")]
    if "sample_before_receipt" in ticket["arrival"].get("doubts", ()):
        found.append((t("transit.provisional"), "warn"))
    return found


def remarks(t: "Words", side: "Ticket", is_for_act: bool = False) -> list[tuple[str, str]]:
    if "result" not in side:
        return [(report.recorded_refusal(t, side["void"]), "warn")] if "void" in side else []
    found = report.remarks(t, from_texts(side["result"]), is_for_act)
    return found + [
        (t("of_rail_cars", text=report.condition(t, code, is_for_act)), "warn")
        for code in side.get("rail_conditions", ())
    ]


def faults(t: "Words", ticket: "Ticket") -> list[str]:
    """All that is amiss with it, as an act would say it."""
    found = agreement_remarks(t, ticket) if "agreement" in ticket else []
    for side in versions.sides_of(ticket):
        found += [each for each in remarks(t, side, is_for_act=True) if each not in found]
    return [text for text, tone in found if tone == "warn"]


def product_of(t: "Words", side: "Ticket", settings_of: "SettingsOf") -> str:
    """An older ticket names its product only in its tank's settings, which may be lost."""
    try:
        named = side.get("product")
        return named or report.product_in(t, settings_of(State(side["states"][1]).settings))
    except Refusal:
        return "?"


def times(t: "Words", ticket: "Ticket", side: "Ticket", local: "Local") -> list[tuple[str, str]]:
    closing = versions.closing_of(side)
    opened = report.when(t, report.opening_of(side), in_zone_of(closing, local))
    closed = report.when(t, closing, local) + " " + report.zone(closing, local)
    return [
        (t("opened"), opened + " · " + t.choice("role", side["who"])),
        (t("closed"), closed + " · " + t.choice("role", ticket["closed_by"])),
    ]


def terms(t: "Words", ticket: "Ticket") -> list[tuple[str, str]]:
    """Where its documents' mass came from, how far it may be off, and what was to be moved."""
    found = []
    if "rail_calculation" in ticket:
        found.append((t("rail_calculation"), "№ " + ticket["rail_calculation"]))
    for name in ("document_error_pct", "target_kg"):
        if text := ticket.get(name):
            found.append((t(name), t.quantity(name, fx(str(text)))))
    return found


def papers(t: "Words", ticket: "Ticket") -> list[tuple[str, str]]:
    found = [(t("from_product"), ticket["from_product"])] if ticket.get("from_product") else []
    for name in ("product", "counterparty", "vehicle", "document_number", "passport"):
        if text := ticket.get(name):
            found.append((t("ticket_product" if name == "product" else name), str(text)))
    return found + terms(t, ticket) + [(t("note"), ticket["note"])] * bool(ticket["note"])


def of_side(t: "Words", side: "Ticket") -> list[tuple[str, str]]:
    """What only some have: a later sample, and how long the tank had settled."""
    found, sample = [], side.get("sample", {})
    if names := [n for n in ("density_kgm3", "density_temp_c", "water_pct") if n in sample]:
        figures = [t.with_unit(name, t.digits(sample[name])) for name in names]
        found.append((t("later_sample"), " · ".join(figures)))
    if (before_min := State(side["states"][0]).settled_min) is not None:
        found.append((t("settled_at_opening"), t("settled_of", count=before_min)))
    if side.get("settled_by_hand"):
        found.append((t("settled_by_hand"), t("settled_of", count=side["settled_min"])))
    return found


def facts(t: "Words", ticket: "Ticket", local: "Local") -> list[tuple[str, str]]:
    found = [(t("name"), tanks(ticket)), (t("kind"), kind(t, ticket))]
    found += times(t, ticket, ticket, local) + papers(t, ticket)
    sides = versions.sides_of(ticket)
    for side in sides:
        prefix = (side["name"] + ": ") * len(sides[1:])
        found += [(prefix + label, text) for label, text in of_side(t, side)]
    if "void" in ticket:
        found.append((t("void"), report.recorded_refusal(t, ticket["void"])))
    return found


def waybills(t: "Words", ticket: "Ticket") -> list[tuple[str, str]]:
    """What names each, and its mass."""
    found = []
    for place, row in enumerate(ticket.get("waybills", ())):
        names = [t.choice("direction", row["direction"])] if "direction" in row else []
        names += ["№ " + row["document_number"]] if "document_number" in row else []
        names += [t("compartment") + " " + row["compartment"]] if "compartment" in row else []
        mass = t.quantity("document_kg", fx(row["document_kg"]))
        found.append((" · ".join(names) or str(place + 1), mass))
    return found


def about(ticket: "Ticket") -> str:
    """A few words that tell it from the tickets around it."""
    words = [ticket.get("product"), ticket.get("counterparty"), ticket.get("vehicle")]
    words.append(report.shortened(paperwork.numbers_of(ticket), 20))
    return " · ".join([word for word in words if word])
