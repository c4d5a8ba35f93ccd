"""What a transfer is meant to be: its documents, its target, and whether that will fit."""

from ...calc.cast import cast
from ...calc.fixed import Fixed, fx, mul, to_text
from ...calc.forms.fields import OPTIONAL, Choice, Number, Rows, Text, Whole, dump, parse
from ...calc.refusal import Refusal
from ...calc.transfer import accounted_kg

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...calc.forms.fields import Field
    from ...calc.types import Record, Texts
    from ..measuring.tank import Tank
    from ..records.types import Calculation
    from ..storage.log import Log
    from .activity import Activity
    from .types import OpenTransfer


_MOST_KG = "200000000"
_NUMBER = Text("document_number", 20, OPTIONAL)
WAYBILL = (_NUMBER, Text("compartment", 8, OPTIONAL), Number("document_kg", "1", _MOST_KG))
_EITHER_WAY = Rows("waybills", (Choice("direction", "receipt dispatch"),) + WAYBILL, 0, 100)
FIELDS: "Sequence[Field]" = (
    Text("counterparty", 30, OPTIONAL),
    Text("vehicle", 16, OPTIONAL),
    _NUMBER,
    Number("document_kg", "1", _MOST_KG, OPTIONAL),
    Text("passport", 20, OPTIONAL),
    Number("target_kg", "1", _MOST_KG, OPTIONAL),
    Rows("waybills", WAYBILL, 0, 100),
    Text("note", 40, OPTIONAL),
    Whole("rail_calculation", "1", "999999999", OPTIONAL),
    Text("product", 20, OPTIONAL),
)
NAMES = tuple(field.name for field in FIELDS)
STORED = NAMES + ("rail_error_pct", "rail_conditions")
RAIL_METHODS = ("rail", "weighing")
_OF_KIND = {
    "internal": ("document_number", "target_kg", "note"),
    "water": ("note",),
    "product_change": ("passport", "note"),
    "through": ("counterparty", "vehicle", "passport", "waybills", "note", "product"),
}


def fields_for(kind: str) -> "list[Field]":
    fields = [field for field in FIELDS if field.name in _OF_KIND.get(kind, NAMES)]
    return [_EITHER_WAY if f.name == "waybills" and kind == "through" else f for f in fields]


def typed(kind: str, record: "Record") -> "Texts":
    """The papers of a transfer or a ticket, without what follows from the others."""
    texts = {f.name: record[f.name] for f in fields_for(kind) if record.get(f.name)}
    if "waybills" in texts:
        texts.pop("document_kg", None)
    if "rail_calculation" in texts:
        texts.pop("waybills", None)
    return texts


def _of_cars(calculations: "Log", number: int) -> "Texts":
    found = cast("list[Calculation]", calculations.before(number + 1, 1))
    if not found or found[0]["method"] not in RAIL_METHODS:
        raise Refusal("no_rail_calculation", count=number)
    train = found[0]["result"]
    cars = [
        {"document_number": car.get("car_number") or str(place + 1), "document_kg": car["gross_kg"]}
        for place, car in enumerate(train["rows"])
    ]
    return {
        "waybills": cars,
        "rail_error_pct": train["gross_error_pct"],
        "rail_conditions": train["conditions"],
    }


def checked(kind: str, texts: "Texts", calculations: "Log", before: "Record") -> "Texts":
    """Papers as they are stored. Rail cars become waybills, and `document_kg` is the waybills' sum.

    The cars are taken from `before` if it has the same, since their calculation may be gone.
    """
    fields, texts = fields_for(kind), {name: text for name, text in texts.items() if text}
    for name in texts:
        if name in NAMES and name not in [field.name for field in fields]:
            raise Refusal("not_for_this_kind", name=name)
    papers = dump(fields, parse(fields, texts))
    if "rail_calculation" in papers:
        if "waybills" in papers:
            raise Refusal("cars_and_waybills")
        if before.get("rail_calculation") == papers["rail_calculation"]:
            papers.update({n: before[n] for n in ("waybills", "rail_error_pct", "rail_conditions")})
        else:
            papers.update(_of_cars(calculations, int(papers["rail_calculation"])))
    if "waybills" in papers and kind != "through":
        total_kg = to_text(sum([fx(row["document_kg"]) for row in papers["waybills"]]))
        if papers.get("document_kg", total_kg) != total_kg:
            raise Refusal("waybills_differ", value=papers["document_kg"], known=total_kg)
        papers["document_kg"] = total_kg
    return papers


def for_both_ways(opened: "OpenTransfer") -> "Texts":
    """The papers of a receipt or a dispatch, once product is to move the other way too."""
    papers = typed("through", opened)
    single = {k: v for k, v in opened.items() if k in ("document_number", "document_kg")}
    if rows := opened.get("waybills") or [single] * ("document_kg" in single):
        papers["waybills"] = [dict(single, direction=opened["kind"], **row) for row in rows]
    return papers


def numbers_of(record: "Record") -> str:
    """The numbers of all its documents."""
    rows = [record] + cast("list[Record]", record.get("waybills", []))
    found: list[str] = []
    for number in [str(row["document_number"]) for row in rows if "document_number" in row]:
        found += [number] * (number not in found)
    return ", ".join(found)


def misfit(tank: "Tank", kind: str, texts: "Texts") -> Refusal | None:
    """A question to ask before opening: the target, or else the document's mass, is too much."""
    from ..depot.room import room_of

    papers = parse(FIELDS, {name: texts[name] for name in NAMES if name in texts})
    room, wanted_kg = room_of(tank, tank.live), papers["target_kg"] or papers["document_kg"]
    most_kg = room.get("free_kg") if kind == "receipt" else room.get("pumpable_kg")
    if most_kg is None and tank.live.stock:  # it is empty, so go by the sample
        sampled = tank.lab["density_kgm3"]
        most_kg = 0 if kind != "receipt" else sampled and mul(room["free_m3"], sampled)
    if not isinstance(wanted_kg, int) or most_kg is None or wanted_kg <= most_kg:
        return None
    wanted, most = to_text(wanted_kg, 0), to_text(most_kg, 0)
    if kind == "receipt":
        return Refusal("will_not_fit", value=wanted, high=most)
    return Refusal("not_that_much", value=wanted, high=most)


def left_kg(tank: "Tank", opened: "OpenTransfer", start_kg: Fixed) -> Fixed | None:
    """To the target; under zero once it is passed."""
    now_kg = accounted_kg(tank.live.result) if tank.live.stock else None
    if now_kg is None or "target_kg" not in opened:
        return None
    moved_kg = now_kg - start_kg if opened["kind"] == "receipt" else start_kg - now_kg
    return fx(opened["target_kg"]) - moved_kg


def is_near(tank: "Tank", activity: "Activity", left: Fixed) -> bool:
    """Within the tank's time of warning, at the present flow."""
    flow_kgh = abs(activity.mass_rate_kgh or 0) if activity.moving else 0
    return 60 * left <= flow_kgh * tank.settings["target_warning_min"]
