"""What a change in the reckoning makes of a stock, though no product has moved.

The earlier of two stocks is computed again from its own readings, with one of the later stock's
settings after another. Each difference is an adjustment. So no record of the change is needed.
"""

from ...calc.cast import cast
from ...calc.fixed import Fixed, rounded
from ...calc.forms import inputs
from ...calc.methods.tank import CONSTANTS, VESSEL
from ...calc.refusal import Refusal
from ...calc.tank_stock.steps import compute
from ...calc.transfer import accounted_kg

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...calc.calibration import Table
    from ...calc.types import ComputedStock, Record, TankInputs, Values
    from ..configuration.types import TankSettings
    from .stocks import Stock


# With one of these changed, the two stocks are not from the same gauges.
_GAUGES = ["connection", "profile", "address", "device_channel", "links", "water_gauged"]
_GAUGES += ["point_heights_mm", "method"]
_ROOF = [field.name for field in inputs.PONTOON]
_SAMPLE = ("density_kgm3", "density_temp_c", "instrument")
_TYPED = ("molar_mass", "air_temp_c")
_CONSTANTS = [f.name for f in VESSEL + CONSTANTS if f.name not in _ROOF + ["table", "air_temp_c"]]
_CONSTANTS.append("density_gauged")


def _differing(before: "Record", after: "Record", names: "Sequence[str]") -> "Values":
    return {name: after.get(name) for name in names if before.get(name) != after.get(name)}


def _retied(given: "TankInputs", before: "TankSettings", after: "TankSettings") -> "Values":
    """The levels that the same raw readings give. A gauge at zero gets no offset."""
    found: Values = {}
    if shift_mm := after["level_offset_mm"] - before["level_offset_mm"]:
        found["level_mm"] = max(0, given["level_mm"] + shift_mm)
    if given["water_level_mm"] and (
        shift_mm := after["water_offset_mm"] - before["water_offset_mm"]
    ):
        found["water_level_mm"] = max(0, given["water_level_mm"] + shift_mm)
    return found


def _resampled(
    earlier: "Stock", later: "Stock", old: "ComputedStock", new: "ComputedStock"
) -> "Values":
    """A densitometer's figure is a reading, until the sample has to stand in for it."""
    if "bands" not in old[2] or "bands" not in new[2]:
        return {}
    names = list(_TYPED)
    if new[1]["method"] == "hydrostatic":
        is_held = all("density_held" in stock[2]["conditions"] for stock in (old, new))
        names += ["held_density_kgm3"] * is_held
    else:
        is_gauged = all(cast("Record", s[1]).get("density_gauged") == "use" for s in (old, new))
        if not is_gauged or "density_from_sample" in earlier.state.notes + later.state.notes:
            names += _SAMPLE
    return _differing(old[1], new[1], names)


def _mass_kg(stock: "ComputedStock") -> Fixed:
    return rounded(accounted_kg(stock[2]), 0)


def _changed(stock: "ComputedStock", table: "Table", changes: "Values") -> "ComputedStock":
    given = cast("TankInputs", dict(stock[1], **changes))
    return table, given, compute(table, given)


def _step_kg(stock: "ComputedStock", **changes: object) -> Fixed:
    return _mass_kg(_changed(stock, stock[0], changes)) - _mass_kg(stock)


class Adjusted:
    """`causes` has each adjustment, and `rebased` the earlier stock as it is reckoned now.

    It is refused if the two stocks cannot be put on one basis.
    """

    def __init__(self, earlier: "Stock", later: "Stock") -> None:
        self.causes: list[tuple[str, Fixed]] = []
        self.rebased = old = earlier.computed
        new = later.computed
        if not (old and new and earlier.tank and later.tank):
            if earlier.state.settings != later.state.settings:
                raise Refusal("damaged", file="params")
            return
        steps = [("sample", _resampled(earlier, later, old, new))]
        if earlier.tank is not later.tank:
            if _differing(earlier.tank, later.tank, _GAUGES):
                raise Refusal("tank_changed")
            steps[:0] = [
                ("table", _differing(old[1], new[1], ("table",))),
                ("tie", _retied(old[1], earlier.tank, later.tank)),
                ("roof", _differing(old[1], new[1], _ROOF)),
                ("constants", _differing(old[1], new[1], _CONSTANTS)),
            ]
        self.rebased = old = self._take([step for step in steps if step[1]], old, new[0])
        self._add_vapour(old, new)
        self._add_dead_volume(old, new)
        self.causes = [cause for cause in self.causes if cause[1]]

    def _take(
        self, steps: "list[tuple[str, Values]]", stock: "ComputedStock", table: "Table"
    ) -> "ComputedStock":
        """A change that cannot stand by itself, such as a new product group, joins the next."""
        waiting: Values = {}
        first = ""
        for index, (cause, changes) in enumerate(steps):
            waiting.update(changes)
            first = first or cause
            try:
                changed = _changed(stock, table, waiting)
            except Refusal:
                if index == len(steps) - 1:
                    raise
                continue
            self.causes.append((first, _mass_kg(changed) - _mass_kg(stock)))
            stock, waiting, first = changed, {}, ""
        return stock

    def _add_vapour(self, old: "ComputedStock", new: "ComputedStock") -> None:
        """An LPG's vapour has a figure in only one stock, or a pressure sensor in only one."""
        before_kg, after_kg = [stock[2].get("vapour_kg") for stock in (old, new)]
        was_read, is_read = [s[1].get("vessel_pressure_pa") is not None for s in (old, new)]
        if before_kg is None or after_kg is None:
            self.causes.append(("vapour", rounded((after_kg or 0) - (before_kg or 0), 0)))
        elif was_read and not is_read:
            self.causes.append(("vapour", _step_kg(old, vessel_pressure_pa=None)))
        elif is_read and not was_read:
            self.causes.append(("vapour", -_step_kg(new, vessel_pressure_pa=None)))

    def _add_dead_volume(self, old: "ComputedStock", new: "ComputedStock") -> None:
        """Until water shows, nobody knows how much of the dead volume is water.

        So a change of the stock is put down to it, as far as the whole dead volume goes.
        """
        was_dry, is_dry = not old[1]["water_level_mm"], not new[1]["water_level_mm"]
        if was_dry != is_dry and "dead_volume_m3" in new[2]:
            dead_kg, sign = -_step_kg(old if was_dry else new, bottom="water"), 1 if is_dry else -1
            change_kg = _mass_kg(new) - _mass_kg(old)
            self.causes.append(("dead_volume", sign * max(0, min(dead_kg, sign * change_kg))))
