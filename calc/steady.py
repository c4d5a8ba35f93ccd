"""What a tank's stocks have in common, for as long as only its levels and temperatures change."""

from . import gravity
from .blank import blank
from .cast import cast
from .fixed import ONE, Fixed, div, fx, mul, ratio
from .limits import notes_of
from .products import unidentified
from .refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from .density import Liquid
    from .stock_bounds import Budget
    from .table import Table
    from .types import Observation, StockResult, TankInputs, Twin


API_ROOFS = ("deducted", "not_deducted")
_WHOLE_PCT = 100 * ONE
_SALTS_PCT = fx("0.1")  # mg/dm³ over kg/m³, in per cent
_MOST_FIGURES = 48


def net_share(ballast_pct: Fixed) -> Fixed:
    """1 − ΣW/100."""
    if ballast_pct >= _WHOLE_PCT:
        raise Refusal("ballast_too_high")
    return ONE - ratio(ballast_pct, 100)


class Steady:
    """Each result starts as a copy of `figures`.

    It is made in three steps: for the tank, which is all that an empty one has; `observe`, and
    the search that this gives; and `complete`. The bounds then add `budget`, and the array
    path `twin`.
    """

    sample: "Observation | None" = None  # None: density comes from pressure
    identity: "tuple[str, str, Observation | None, Fixed | None] | None" = None
    net_share: Fixed | None = None
    in_air_kgm3: Fixed | None = None
    budget: "Budget | None" = None
    twin: "Twin | None" = None  # what the array path has made of all this
    _inputs: "TankInputs | None" = None

    def __init__(self, table: "Table", given: "TankInputs") -> None:
        self.table = table
        self.conditions: list[str] = []
        self.figures = figures = cast("StockResult", blank(_MOST_FIGURES))
        figures["check"] = "unchecked"
        if table.volumes[0] and not (given.get("bottom") == "water" or table.bottom_mm):
            figures["dead_volume_m3"] = table.row(0)[1]
        if notes := notes_of(given):
            figures["notes"] = notes

    def holds_for(self, table: "Table", given: "TankInputs") -> bool:
        """Every other input is compared, so none that is added later can be overlooked."""
        inputs = self._inputs
        if inputs is None or table is not self.table:
            return False
        inputs["level_mm"], inputs["water_level_mm"] = given["level_mm"], given["water_level_mm"]
        inputs["temp_c"], inputs["point_temps_c"] = given["temp_c"], given["point_temps_c"]
        return inputs == given

    def observe(
        self, given: "TankInputs", observed: Fixed, temp_c: Fixed, last: "Steady | None"
    ) -> "Iterable[float | None]":
        """The search for the liquid of that density; none, if the `last` had the same sample."""
        self.identity = given["standard"], given["group"], self.sample, given.get("alpha_perc")
        self.figures["rho_observed"] = observed
        if last and self.sample and last.identity == self.identity:
            self.liquid: Liquid = last.liquid
            return ()
        self.liquid = unidentified(given)
        return self.liquid.identify(observed, temp_c)

    def complete(self, given: "TankInputs") -> None:
        figures, liquid = self.figures, self.liquid
        figures["rho15"], figures["rho20"] = liquid.rho15, liquid.rho20
        figures["solution"] = "bracketed" if liquid.bracketed else "iterated"
        if liquid.kind:
            figures["reduced_by"] = liquid.kind
            self.conditions += ["density_in_gap"] * liquid.in_gap
        water, solids, salts = given["water_pct"], given["solids_pct"], given["salts_mgdm3"]
        if not (water is None and solids is None and salts is None):
            salts_pct = div(mul(_SALTS_PCT, salts), liquid.rho15) if salts else 0
            figures["ballast_pct"] = (water or 0) + (solids or 0) + salts_pct
            self.net_share = net_share(figures["ballast_pct"])
        if given.get("air_weight") == "yes":
            self.in_air_kgm3 = gravity.in_air_kgm3(liquid.rho15)
        if given.get("density_unit") not in (None, "kgm3"):
            gravity.describe(figures, liquid)
        self.has_pontoon = given["pontoon"] not in (None, "no")
        self.wall_alpha_ppm: Fixed | None = None  # None: API's shell takes its place
        if given.get("shell") in (None, "no"):
            self.wall_alpha_ppm = 2 * given["wall_alpha_ppm"] + given["gauge_alpha_ppm"]
        # Stocks that are alike in this go through the array path together.
        self.batch: tuple[object, ...] = (
            liquid.kind or liquid.standard,
            not self.sample,
            self.wall_alpha_ppm is None and given["shell"],
            given["pontoon"] in API_ROOFS and given["pontoon"],
            self.in_air_kgm3 is None,
            "base_density_rd" in figures,
        )
        if given["method"] == "static":  # a weighed density is another in every scan
            self._inputs = given.copy()
