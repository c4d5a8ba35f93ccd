"""A hand-over in words, for the screen, the terminal, a file and print."""

from ...calc.fixed import Fixed, fx
from ...firmware.calendar import in_zone_of
from ...firmware.records import State
from . import report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Final

    from ...firmware.records.types import Handover, HandoverItem, Signature
    from ..types import Local
    from .words import Words

    Line = tuple[str, str, str]  # a label, a value and a note


SECTIONS: "Final" = ("open", "alarms", "shelved", "out_of_service", "typed", "due")


def _mass_kg(state: State) -> Fixed | None:
    return None if state.quality == "stale" else state.value("gross_kg")


def stocks(t: "Words", handover: "Handover") -> "list[Line]":
    found = []
    for (name, product), line in zip(handover["names"], handover["states"]):
        state = State(line)
        readings = [
            t.quantity(each, None if state.quality == "stale" else state.value(each))
            for each in ("level_mm", "temp_c")
        ]
        note = " · ".join(readings + [report.recorded_quality(t, state)])
        label = name + (" · " + product) * bool(product)
        found.append((label, t.quantity("gross_kg", _mass_kg(state)), note))
    return found


def sums(t: "Words", handover: "Handover") -> "list[tuple[str, Fixed | None, str]]":
    """The depot's, and each product's. Each names the tanks that it lacks, or cannot trust."""
    tanks = [(names, State(line)) for names, line in zip(handover["names"], handover["states"])]
    products = sorted({names[1] for names, _ in tanks if names[1]})
    found = []
    for product in [""] + products * (len(products) > 1):
        own = [(names[0], state) for names, state in tanks if product in ("", names[1])]
        masses = [mass for mass in [_mass_kg(state) for _, state in own] if mass is not None]
        missing = [name for name, state in own if _mass_kg(state) is None]
        marked = [name for name, state in own if state.quality != "good" and name not in missing]
        named = (("not_counted", missing), ("counted_in_doubt", marked))
        note = ". ".join([t(key, text=", ".join(names)) for key, names in named if names])
        found.append((product or t("whole_depot"), sum(masses) if masses else None, note))
    return found


def totals(t: "Words", handover: "Handover") -> "list[Line]":
    return [(name, t.quantity("gross_kg", kg), note) for name, kg, note in sums(t, handover)]


def _line(t: "Words", section: str, item: "HandoverItem", local: "Local") -> "Line":
    what, value = item.get("what", ""), item.get("value", "")
    if section == "open":
        what, value = t.choice("kind", what), t.quantity("gross_kg", fx(value) if value else None)
    elif section in ("alarms", "shelved"):
        what, value = t("alarm." + what), t("alarm_" + value) if value else ""
    elif section == "typed":
        what, value = t.label(what), t.quantity(what, fx(value))
    elif section == "due":
        what = t("due." + what)
    notes = [item.get("note", "")]
    if "time" in item:
        key = "handover_since" if section in ("open", "alarms", "typed") else "handover_until"
        notes.insert(0, t(key, text=report.when(t, {"time": item["time"]}, local)))
    label = " · ".join([text for text in (item["name"], what) if text])
    return label, value, " · ".join([text for text in notes if text])


def sections(t: "Words", handover: "Handover", local: "Local") -> "list[tuple[str, list[Line]]]":
    """All but the stocks, each under its heading. One may be empty."""
    local = in_zone_of(handover["taken"], local)
    return [
        (t("handover." + name), [_line(t, name, item, local) for item in handover[name]])
        for name in SECTIONS
    ]


def _signature(t: "Words", key: str, signature: "Signature", local: "Local") -> "Line":
    who = t.choice("role", signature["who"].partition(":")[0] + ":" + signature["person"])
    notes = [report.when(t, {"time": signature["time"]}, local), signature["note"]]
    return t(key), who, " · ".join([text for text in notes if text])


def signatures(t: "Words", handover: "Handover", local: "Local") -> "list[Line]":
    found, local = [], in_zone_of(handover["taken"], local)
    if "outgoing" in handover:
        found.append(_signature(t, "handed_over_by", handover["outgoing"], local))
    if "incoming" in handover:
        found.append(_signature(t, "taken_over_by", handover["incoming"], local))
    return found


def rows(t: "Words", handover: "Handover", local: "Local") -> list[list[str]]:
    """All of it as one table, with each line's heading first."""
    parts = [(t("handover"), signatures(t, handover, local))]
    parts.append((t("stock"), totals(t, handover) + stocks(t, handover)))
    parts += sections(t, handover, local)
    return [[heading] + list(line) for heading, lines in parts for line in lines]
