"""The measurement on which a transfer may begin or end."""

from ...calc.refusal import Refusal
from ...calc.tank_stock.checked import disagreements
from ..measuring.measurement import Measurement

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..measuring.grader import Grader
    from ..measuring.tank import Tank


def _at_first_row(tank: "Tank") -> Measurement:
    """Under its table a tank has no figure. A transfer counts to the first row, and says so."""
    live, table = tank.live, tank.table
    level_mm, code = live.given.get("level_mm"), live.refusal.code if live.refusal else ""
    if not table or level_mm is None or level_mm >= table.bottom_mm or code != "out_of_range":
        return live
    found = Measurement(live.given.copy(), live.at_ms)
    found.given["level_mm"], found.given["water_level_mm"] = table.bottom_mm, 0
    found.manual, found.point_mask = live.manual, live.point_mask
    found.marks = live.marks + ["under_the_table"]
    found.compute(table)
    stock = found.stock
    if not stock or next(disagreements([(table, stock.given, stock.result)])):
        return live
    return found


def measurement_of(tank: "Tank", grader: "Grader") -> Measurement:
    """A live, fresh figure, or else a refusal."""
    found = tank.live if tank.live.stock else _at_first_row(tank)
    if grader.quality(found) in ("invalid", "stale"):
        raise found.refusal or Refusal("stale")
    return found


def has_measurement(tank: "Tank", grader: "Grader") -> bool:
    try:
        return bool(measurement_of(tank, grader))
    except Refusal:
        return False
