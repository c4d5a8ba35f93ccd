"""Inputs, results and records as lines of words, for the screens, the terminal and print."""

from ...calc.cast import cast
from ...calc.fixed import Fixed, fx, rounded, to_text
from ...calc.forms.fields import Choice, Number, Series, Whole
from ...calc.forms.units import places_of
from ...calc.methods.method import working
from ...calc.refusal import Refusal
from ...firmware import trust
from ...firmware.calendar import is_untimed, zone_s
from ...firmware.configuration import schema
from ...firmware.movements import paperwork
from ...firmware.records import KINDS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from ...calc.forms.fields import Field
    from ...calc.methods.types import Deviation
    from ...calc.types import Json, Record, Result, Texts, TransferResult
    from ...firmware.alarms.types import AlarmEvent
    from ...firmware.backups.carry_over import RestorePlan
    from ...firmware.balance.types import Line
    from ...firmware.depot.types import Total
    from ...firmware.records import State
    from ...firmware.records.types import Change, Difference, RecordedRefusal, Ticket
    from ...firmware.storage.types import Stamp
    from ...firmware.verification.types import Case, Comparison
    from ..types import Local
    from .words import Words


NOTHING = "—"
_WIDEST, _WIDE = "MWЖМФШЩЫЮ@%№", "mwжмфшщыю"
_OF_OTHER_PRODUCTS = ("no_limit", "limit_of_ended_gost")  # notes
_SECOND_HAND = ("reduced_by", "wall_temp_c", "roof_volume_m3")
_TIMES = (
    "time",
    "entered",
    "compared",
    "comparison_due",
    "proof_tested",
    "proof_due",
    "until",
    "service_until",
)
_LIKE_A_TANK = ("tank", "tank-transfer", "gauging", "gauging-transfer", "comparison")


def setting(t: "Words", field: "Field", text: "Json") -> str:
    """An input's text as people read it."""
    if not text:
        return t.phrases.get("unset." + field.name, NOTHING)
    if hasattr(field, "is_secret") or hasattr(field, "is_file"):
        return "✓"
    if isinstance(text, list):
        return t("rows_count", count=len(text))
    if isinstance(field, Choice):
        return t.choice(field.name, text)
    if isinstance(field, schema.Date):
        return t.day(text) if text[4:5] == "-" else str(text)
    if isinstance(field, Series):
        return t.with_unit(field.name, "; ".join(t.digits(part) for part in text.split()))
    if isinstance(field, Number):
        return t.with_unit(field.name, text if isinstance(field, Whole) else t.digits(text))
    return str(text)


def figure(t: "Words", name: str, value: object) -> str:
    if isinstance(value, list):  # the iterations
        steps = [t.decimal(to_text(step, 3)) for step in value]
        return " → ".join(steps if len(steps) <= 8 else steps[:6] + ["…"] + steps[-2:])
    if isinstance(value, str):
        return value if name in ("car_number", "point") else t.choice(name, value)
    return t.quantity(name, cast("Fixed | None", value))


def steps(t: "Words", description: str, result: "Record") -> list[tuple[str, str, str, bool]]:
    """Label, formula, value, and whether it is a headline."""
    return [
        (t.label(name), t.decimal(formula), figure(t, name, result[name]), headline)
        for name, formula, headline in working(description, result)
    ]


def deviations(t: "Words", result: "Result") -> list[tuple[str, str, str, str, str, bool]]:
    """Each channel of a comparison: both readings, the deviation, its limit, and if it is kept."""
    found = []
    for row in cast("list[Deviation]", result["rows"]):
        name, sign = (
            row["quantity"],
            "+" * (rounded(row["deviation"], places_of(row["quantity"])) > 0),
        )
        found.append(
            (
                t.label(name),
                t.quantity(name, row["by_panel"]),
                t.quantity(name, row["by_hand"]),
                sign + t.quantity(name, row["deviation"]),
                "±" + t.quantity(name, row.get("summed_error", row["joint_error"])),
                row["verdict"] == "within",
            )
        )
    return found


def status(t: "Words", method: str, result: "Record") -> list[str]:
    """How the documents behind a method stand."""
    if method.startswith("gost-"):
        return [t("status.gost26976")]
    if method == "natural-loss":
        return [t("status.natural_loss")]
    if method == "pipeline":
        return []
    if method in ("proving", "meter-check"):
        return [t("status.proving")]
    found = [t("status.mass")] * (method != "density")
    found += [t("status.density")] * (method == "density" or method in _LIKE_A_TANK)
    is_second_hand = any(name in result for name in _SECOND_HAND) or any(
        note in _OF_OTHER_PRODUCTS for note in cast("Result", result).get("notes", ())
    )
    return found + [t("status.products")] * is_second_hand


def citation(t: "Words", text: str) -> str:
    """A reference case names its source in English."""
    for pair in t("citation_words").split("; "):
        english, _, own = pair.partition("=")
        text = text.replace(english, own)
    return text


def case_name(t: "Words", case: "Case", index: int) -> str:
    """A case's name. Its id is in English words, so in Russian it goes by its place in the set."""
    if t.language == "en" or case.get("basis") == "own":
        return case["id"]
    return f"№ {index + 1} · {t('method.' + case['method'])}"


def expected(t: "Words", name: str, text: str) -> str:
    """A reference case's figure, which may be a verdict or a list of conditions."""
    if name == "document_verdict":
        return t("document." + text)
    if name.endswith("verdict"):
        return t("outcome." + (text or "none"))
    if name.endswith(("conditions", "notes")):
        prefix = "note." if name.endswith("notes") else "unmet."
        return "; ".join([t(prefix + code).partition(". ")[0] for code in text.split()]) or NOTHING
    return t.digits(text)


def doubts_in(marks: "Iterable[str]") -> list[str]:
    return [mark for mark in marks if mark in trust.NAMES]


def mark(grade: str, marks: "Iterable[str]") -> str:
    """A doubt is graded "outside", for the programs that know no other word for it."""
    return "doubted" if grade == "outside" and doubts_in(marks) else grade


def quality(t: "Words", grade: str, marks: "Iterable[str]" = ()) -> str:
    return t("quality." + mark(grade, marks))


def recorded_quality(t: "Words", state: "State") -> str:
    names = [t("alarm." + name) for name in doubts_in(state.notes)]
    names += [t("calculated_table")] * ("table_not_certified" in state.notes)
    if state.settled_min is not None:
        names.append(t("settled_for", count=state.settled_min))
    return " · ".join([quality(t, state.quality, state.notes)] + names)


def condition(t: "Words", code: str, is_for_act: bool = False) -> str:
    """Its first sentence says what was not met. Any others say what to do, which no act does."""
    return t("unmet." + code).partition(". ")[0].rstrip(".") if is_for_act else t("unmet." + code)


def remarks(t: "Words", result: "Result", is_for_act: bool = False) -> list[tuple[str, str]]:
    """The verdict, the cross-check and each unmet condition, each with a tone."""
    found = []
    if said := cast("TransferResult", result).get("document_verdict"):
        found.append((t("document." + said), "ink" if said == "explained" else "warn"))
    if "verdict" in result:
        found.append(
            (
                t("verdict." + result["verdict"]),
                "warn" if result["verdict"] == "exceeded" else "ink",
            )
        )
    for code in result.get("conditions", ()):  # a calculated table explains the rest
        at = 0 if code == "table_not_certified" else len(found)
        found.insert(at, (condition(t, code, is_for_act), "warn"))
    for code in result.get("notes", ()):
        found.append((t("note." + code), "warn" if code.startswith("provisional") else "ink"))
    if "check" in result and not is_for_act:
        found.append(
            (t("check." + result["check"]), "dim" if result["check"] == "agreed" else "warn")
        )
    return found


def recorded_refusal(t: "Words", recorded: "RecordedRefusal") -> str:
    """A refusal as a ticket or a case's outcome holds it: its code, then its details."""
    code, details = recorded
    return t.refusal(Refusal(code, **details))


def when(t: "Words", stamp: "Stamp", local: "Local", seconds: bool = False) -> str:
    """A record's time in its own zone. It says so if it is not to be trusted."""
    time = t.time(stamp["time"] + zone_s(stamp, local), seconds)
    return time + f" ({t('untimed')})" * is_untimed(stamp)


def zone(stamp: "Stamp", local: "Local") -> str:
    """Such as UTC+3 or UTC−3:30."""
    offset_min = zone_s(stamp, local) // 60
    hours, minutes = divmod(abs(offset_min), 60)
    return f"UTC{'−' if offset_min < 0 else '+'}{hours}" + f":{minutes:02d}" * bool(minutes)


def opening_of(ticket: "Ticket") -> "Stamp":
    return {"time": ticket["opened"], "untimed": ticket.get("opened_untimed", False)}


def problem(t: "Words", code: str, name: str) -> str:
    """A problem of the storage, in words."""
    return t("storage." + code, file=t.place(name))


def coverage(t: "Words", kind: str, first: int, last: int) -> str:
    return t("log." + kind) + ": " + (f"№ {first}–{last}" if first <= last else NOTHING)


def restore_notes(t: "Words", plan: "RestorePlan") -> list[str]:
    found = (
        ("sample_kept", plan.kept),
        ("sample_undone", plan.undone),
        ("tanks_removed", plan.removed),
    )
    return [t(key, text=", ".join(names)) for key, names in found if names]


def shortened(text: str, letters: int) -> str:
    """A text cut to the width of so many small letters. A capital may be much wider."""
    widths = [
        18 if c in _WIDEST else 13 if c in _WIDE or "A" <= c <= "Z" or "Ё" <= c <= "Я" else 10
        for c in text
    ]
    if sum(widths) <= 10 * letters:
        return text
    while sum(widths) > 10 * letters - 16:
        widths.pop()
    return text[: len(widths)] + "…"


def product(t: "Words", of: "Total | Line") -> str:
    return of["product"] or t.choice("group", of["group"])


def product_in(t: "Words", settings: "Texts") -> str:
    """A tank's product, or its group if the product has no name."""
    return str(settings.get("product") or t.choice("group", settings.get("group", "")))


def grouped(code: str) -> str:
    return " ".join([code[at : at + 4] for at in range(0, len(code), 4)])


def ticket_facts(t: "Words", ticket: "Ticket", local: "Local") -> list[tuple[str, str]]:
    """A released name."""
    from .tickets import facts

    return facts(t, ticket, local)


def _rows_text(rows: "list[Texts]") -> str:
    return " / ".join(" ".join(f"{name}={row[name]}" for name in sorted(row)) for row in rows)


def change(t: "Words", entry: "Change", local: "Local") -> tuple[str, str, str]:
    """One change of the audit trail: what, from, to."""
    key, name, old, new = entry
    kind, _, owner = key.partition("/")
    if kind == "storage":
        return problem(t, name, new), "", ""
    if kind == "network":
        old, new = (t.choice(name, text) if text else NOTHING for text in (old, new))
        return t("network") + " · " + t.label(name), old, new
    if kind == "link":
        old, new = (t.choice(name, text) if text else NOTHING for text in (old, new))
        return t("link_name." + owner) + " · " + t.label(name), old, new
    if kind in ("firmware", "key", "site"):
        return t(name), old or NOTHING, new or NOTHING
    if kind == "archive":
        return t("archive." + name), "", t.place(new) if name in ("moved", "given_up") else new
    if kind == "replaced" and name in KINDS:
        return t("lost_after", file=t("log." + name), count=new), "", ""
    if kind == "replaced":
        shown = t.time(local(int(new))) if name == "backup_made" else new
        return t(name), old or "", shown
    if kind == "seal":
        return t(name), "", ""
    where = (t("section." + kind) + " " + owner).strip()
    where = t("section.panel") if key == "alarm/0" else where
    if kind == "access":
        return where + " · " + t.choice("role", name), NOTHING * bool(new), new
    if kind == "transfer" and name == "kind":
        return where + " · " + t(name), t.choice(name, old), t.choice(name, new)
    if name == "doubt":
        return where + " · " + t("alarm.doubt"), t("alarm." + old), NOTHING
    if name == "shelved":
        before, after = (t("shelved") if value else NOTHING for value in (old, new))
        return where + " · " + t("alarm." + (old or new)), before, after
    if kind == "alarm" and name != "until":
        return where + " · " + t.label(name), NOTHING, new
    if name in _TIMES:
        old, new = (
            NOTHING if value is None else t.time(local(int(value)), True) for value in (old, new)
        )
    else:
        fields = paperwork.FIELDS if kind == "transfer" else schema.fields_of(key)
        field = [field for field in fields if field.name == name][0]
        old, new = (
            _rows_text(v) if isinstance(v, list) else setting(t, field, v) for v in (old, new)
        )
    return where + " · " + t.label(name), old, new


def alarm_name(t: "Words", kind: str, tank_name: str) -> str:
    return (tank_name + ": " if tank_name else "") + t("alarm." + kind)


def event_name(t: "Words", event: "AlarmEvent") -> str:
    """What an entry of the alarm history is about."""
    proof = f" ({t('proof_test')})" if event.get("proof") else ""
    if "relay" not in event:
        return t("alarm." + event["alarm"]) + proof
    cause = ": " + t("alarm." + event["cause"]) if event["cause"] else ""
    module = f" ({event['module']})" if "module" in event else ""
    return f"{t('alarm.relay')} {event['relay']}{module}{cause}{proof}"


def revision(t: "Words", difference: "Difference") -> str:
    """A figure as an old record holds it, and as today's rules give it."""
    path, old, new, tank = difference
    parts = path.split(".")
    name, compared = parts[-1], parts[1] if parts[0] == "rows" and len(parts) == 3 else ""
    if name in ("verdict", "document_verdict", "conditions", "notes"):
        old, new = (
            expected(t, name, v if isinstance(v, str) else " ".join(v or ())) for v in (old, new)
        )
    else:
        old, new = (t.quantity(compared or name, None if v is None else fx(v)) for v in (old, new))
    subject = t.label(compared) if compared else tank
    return t("revised", name=(subject + ": ") * bool(subject) + t.label(name), value=old, other=new)


def erratum(t: "Words", line: "Comparison") -> str:
    """What a standard prints in place of a corrected reference figure, and why that is wrong."""
    return t("printed_as", text=t.digits(line["printed"]), reason=t("erratum." + line["reason"]))
