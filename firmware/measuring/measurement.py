"""From readings and settings to a stock, in the one way that the scan and any recomputation use."""

from ...calc.cast import cast
from ...calc.fixed import Fixed
from ...calc.forms.fields import dump, parse
from ...calc.forms.inputs import AIR_TEMP, READINGS, SAMPLE, VESSEL_PRESSURE
from ...calc.methods.tank import TANK
from ...calc.products import liquid_of
from ...calc.refusal import Refusal
from ...calc.tank_stock import observation, steps
from ..configuration.schema import MOLAR_MASS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...calc.calibration import Table
    from ...calc.liquids.density import Liquid
    from ...calc.types import Observation, StockResult, TankInputs, Texts
    from ..configuration.types import TankSettings
    from .stock_cache import StockCache
    from .types import Reading


# What a record keeps of one measurement, beside the checksum of the tank's settings.
INPUTS = READINGS + SAMPLE + (AIR_TEMP, VESSEL_PRESSURE, MOLAR_MASS)
_TYPED_ONLY = ("gravity_api", "density_rd", "profile_kgm3")
_METHOD_NAMES = [f.name for f in TANK.fields if f.name not in _TYPED_ONLY] + ["density_gauged"]


def constants(tank: "TankSettings") -> "TankInputs":
    """The tank's settings that the calculation takes."""
    return cast("TankInputs", {name: tank.get(name) for name in _METHOD_NAMES})


class Stock:
    """A computed stock: its table, its inputs and its result."""

    def __init__(self, table: "Table", given: "TankInputs", result: "StockResult") -> None:
        self.table = table
        self.given = given
        self.result = result

    @property
    def conditions(self) -> list[str]:
        return self.result["conditions"]

    @property
    def sample(self) -> "Observation | None":
        """The sample that gave the density. None if the pressure did, or if the tank is empty."""
        return observation.sample_of(self.given) if "rho15" in self.result else None

    # Released names.
    fill = property(lambda self: observation.fill_of(self.table, self.given))
    liquid = property(lambda self: _liquid(self))


def _liquid(stock: Stock) -> "Liquid":
    temp_c = stock.sample[1] if stock.sample else stock.result["temp_c"]
    return liquid_of(stock.given, stock.result["rho_observed"], temp_c)


class Measurement:
    """One scan of one tank: its inputs, and a stock or the refusal that stands in its place.

    `manual` names the inputs that were typed in; `marks` are conditions that calc cannot know.
    """

    # What the checks of the readings may add. Most scans leave these as they are.
    settled = True  # no reading is a surprise, or has just stopped trembling
    swing_mm: Fixed = 0  # of the level's noise and waves
    may_be_higher = may_be_lower = False  # the true level, by any amount
    weighed_level_mm: Fixed | None = None  # what the pressure says, if it disagrees
    is_passing = False  # the next readings may show that the level is known after all
    fresh_points: "Sequence[int]" = ()  # those that have only lately gone under the product
    settled_min: int | None = None  # since a receipt, while that is under two hours
    # And what the tank's witnesses say.
    second_mm: Fixed | None = None  # a second gauge's level
    reckoned_mm: Fixed | None = None  # the level by a pump, a meter or the load, if it is higher
    is_switch_tripped: bool | None = None
    failed_witnesses: tuple[str, ...] = ()

    def __init__(self, given: "TankInputs", at_ms: int) -> None:
        self.given = given
        self.at_ms = at_ms
        self.test = False
        self.readings: dict[str, Reading] = {}
        self.manual: list[str] = []
        self.marks: list[str] = []
        self.doubts: list[str] = []  # the marks that question a reading
        self.point_mask = 0  # which of the tank's temperature points were used
        self.density_is_measured = False  # by a densitometer, in place of the sample
        self.stock: Stock | None = None
        self.refusal: Refusal | None = None

    def compute(
        self,
        table: "Table | None",
        previous: "Measurement | None" = None,
        cache: "StockCache | None" = None,
    ) -> None:
        """The integer path. The caller cross-checks the stocks of all tanks together.

        `previous` is a released argument with no effect.
        """
        if self.refusal:
            return
        try:
            if table is None:
                raise Refusal("no_calibration")
            result = steps.compute(table, self.given, cache.liquid(self.given) if cache else None)
            result["conditions"] += self.marks
            self.stock = Stock(table, self.given, result)
        except Refusal as refusal:
            lacking = refusal.code == "missing" and refusal.details["name"] == "density_kgm3"
            self.reject(Refusal("no_density") if lacking else refusal)
        except ArithmeticError as error:  # one tank must not take the scan of the others with it
            self.reject(Refusal("internal", text=repr(error)))

    def mark(self, code: str) -> None:
        if code not in self.marks:
            self.marks.append(code)
            if self.stock:
                self.stock.conditions.insert(0, code)

    def doubt(self, name: str) -> None:
        self.doubts.append(name)
        self.mark(name)

    def reject(self, refusal: Refusal) -> None:
        self.stock, self.refusal = None, refusal

    @property
    def result(self) -> "StockResult":
        return self.stock.result if self.stock else {}

    def quality(self) -> str:
        """The worst that can be said of the result, its age aside."""
        result = self.result
        if not result:
            return "invalid"
        if self.test:
            return "test"
        if self.manual:
            return "manual"
        if result["conditions"] or result.get("verdict") == "exceeded":
            return "outside"
        return "good" if result["check"] == "agreed" else "unchecked"

    def inputs(self) -> "Texts":
        return dump(INPUTS, self.given)

    # Released names. No measurement repeats another any more.
    repeats = False
    again = lambda self, at_ms: None  # noqa: E731
    part_from = lambda self, last: None  # noqa: E731


def replay(inputs: "Texts", tank: "TankSettings") -> "TankInputs":
    """The calculation's inputs again, from a record's inputs and the settings it names."""
    given = constants(tank)
    any_group = dict(tank, group=None)  # a sample may be older than the tank's present product
    given.update(cast("TankInputs", parse(INPUTS, inputs, any_group)))
    return given
