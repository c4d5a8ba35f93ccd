"""What to ask before a transfer is opened or closed, while it can still be mended."""

from ...calc.fixed import ONE
from ...calc.refusal import Refusal
from ...calc.tank_stock import SETTLING_MIN
from . import paperwork

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts
    from ..measuring.tank import Tank
    from .transfers import Transfers


def before_opening(
    tank: "Tank", kind: str, papers: "Texts", to_tank: "Tank | None" = None
) -> list[Refusal]:
    """`papers` are as they would be stored."""
    found: list[Refusal | None] = []
    product = tank.settings["product"]
    if kind in ("receipt", "dispatch", "internal"):
        found.append(paperwork.misfit(tank, "receipt" if kind == "receipt" else "dispatch", papers))
    if to_tank:
        found.append(paperwork.misfit(to_tank, "receipt", papers))
        theirs = to_tank.settings
        if (theirs["product"], theirs["group"]) != (product, tank.settings["group"]):
            found.append(Refusal("other_product", text=theirs["name"]))
    elif product and papers.get("product", product) != product:
        found.append(Refusal("other_product", text=tank.settings["name"]))
    if kind != "water" and "lab_stale" in tank.live.marks:
        found.append(Refusal("opens_on_old_sample", text=tank.settings["name"]))
    if kind == "water" and tank.live.stock and not tank.live.result["water_level_mm"]:
        found.append(Refusal("no_water_seen"))
    return [question for question in found if question]


def of_sample(transfers: "Transfers", tank: "Tank") -> list[Refusal]:
    """A new sample mends a receipt at once. A dispatch is closed first, and then recomputed."""
    name, found = tank.settings["name"], transfers.doubts_of_sample(tank)
    if not found or transfers.is_open(tank.number, "water"):
        return []
    if transfers.is_open(tank.number, "dispatch"):
        return [Refusal("recompute_after_closing", text=name)]
    return [Refusal("sample_before_closing", text=name)]


def of_settling(transfers: "Transfers", tank: "Tank", typed_min: int | None) -> list[Refusal]:
    minutes = transfers.progress(tank.number)["settled_min"] // ONE
    minutes = minutes if typed_min is None else typed_min
    if transfers.is_open(tank.number, "receipt") and minutes < SETTLING_MIN:
        return [Refusal("closes_early", count=minutes, high=SETTLING_MIN)]
    return []


def before_closing(
    transfers: "Transfers", number: int, settled_min: int | None = None
) -> list[Refusal]:
    found = []
    for tank in transfers.tanks_of(number):
        found += of_sample(transfers, tank) + of_settling(transfers, tank, settled_min)
    return found
