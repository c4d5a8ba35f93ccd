"""What a transfer is meant to be: its document, its target, and whether that will fit."""

from ...calc.cast import cast
from ...calc.fixed import Fixed, fx, mul, to_text
from ...calc.forms.fields import OPTIONAL, Number, Text, parse
from ...calc.refusal import Refusal
from ...calc.transfer import accounted_kg

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts
    from ..measuring.tank import Tank
    from .activity import Activity
    from .types import OpenTransfer, Papers


FIELDS = (
    Text("note", 40, OPTIONAL),
    Text("document_number", 20, OPTIONAL),
    Number("document_kg", "1", "200000000", OPTIONAL),
    Number("target_kg", "1", "200000000", OPTIONAL),
)


def misfit(tank: "Tank", kind: str, texts: "Texts") -> Refusal | None:
    """A question to ask before opening: the target, or else the document's mass, is too much."""
    from ..depot.room import room_of

    papers, room = cast("Papers", parse(FIELDS, texts)), room_of(tank, tank.live)
    wanted_kg = papers["target_kg"] or papers["document_kg"]
    most_kg = room.get("free_kg") if kind == "receipt" else room.get("pumpable_kg")
    if most_kg is None and tank.live.stock:  # it is empty, so go by the sample
        sampled = tank.lab["density_kgm3"]
        most_kg = 0 if kind != "receipt" else sampled and mul(room["free_m3"], sampled)
    if wanted_kg is None or most_kg is None or wanted_kg <= most_kg:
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
