"""What makes a ticket doubtful though each of its two states, taken alone, is sound."""

from ...calc.fixed import Fixed
from ...calc.tank_stock import SETTLING_MIN
from ..records import State

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..measuring.tank import Tank
    from ..records.types import Ticket
    from .types import OpenTransfer


_SAMPLE = ("density_kgm3", "density_temp_c", "instrument")
_BALLAST = ("water_pct", "solids_pct", "salts_mgdm3")
_LATE_SHARE = 10  # a sample still stands for a receipt if under a tenth of that came after it


def of_sample(tank: "Tank", opened: "OpenTransfer", last: State, at_mm: Fixed | None) -> list[str]:
    """`at_mm` is the level when the present sample was entered, if that is known."""
    first = State(opened["state"])
    static = tank.settings["method"] == "static" and not tank.live.density_is_measured
    before, after = first.value("level_mm") or 0, last.value("level_mm") or 0
    has_risen = (last.value("gross_kg") or 0) > (first.value("gross_kg") or 0) and after > before
    if opened["kind"] == "product_change":
        return []
    if opened["kind"] == "through":
        return ["sample_before_receipt"] * (static and not is_sampled_anew(tank, opened))
    if not has_risen:
        names = _SAMPLE + _BALLAST if static else _BALLAST
        changed = any(first.inputs.get(name) != last.inputs.get(name) for name in names)
        return ["sample_changed"] * changed
    if "basis" in opened:
        early = opened["basis"] == tank.basis
    else:  # opened by the first release
        early = tank.lab["entered"] <= opened["opened"]
    if at_mm is not None:
        early = early or (after - at_mm) * _LATE_SHARE > after - before
    return ["sample_before_receipt"] * (static and early)


def is_sampled_anew(tank: "Tank", opened: "OpenTransfer") -> bool:
    """Whether a receipt ends on another sample than it began on, though both may read the same."""
    then, now = opened.get("basis", tank.basis).split()[1:2], tank.basis.split()[1:2]
    return opened["kind"] in ("receipt", "through") and then != now


def settle_by_hand(side: "Ticket", minutes: int) -> None:
    """The operator's word takes the place of what the panel had guessed, in the last state too."""
    last, is_early = State(side["states"][1]), minutes < SETTLING_MIN
    last.notes = [note for note in last.notes if note != "not_settled"] + ["not_settled"] * is_early
    last.settled_min = minutes if is_early else None
    side["states"][1], side["settled_min"], side["settled_by_hand"] = last.line(), minutes, True
