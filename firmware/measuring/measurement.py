"""From readings and settings to a stock, in the one way that the scan and any recomputation use."""

from ...calc.blank import blank
from ...calc.cast import cast
from ...calc.fields import dump, parse
from ...calc.fixed import Fixed
from ...calc.inputs import AIR_TEMP, READINGS, SAMPLE
from ...calc.methods.tank import TANK
from ...calc.refusal import Refusal
from ...calc.stock import Stock

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.table import Table
    from ...calc.types import StockResult, TankInputs, Texts
    from ..configuration.types import TankSettings
    from .types import Reading


# What a record keeps of one measurement, beside the checksum of the tank's settings.
INPUTS = READINGS + SAMPLE + (AIR_TEMP,)
_NO_READINGS: "dict[str, Reading]" = {}
_TYPED_ONLY = ("gravity_api", "density_rd")
_METHOD_NAMES = [f.name for f in TANK.fields if f.name not in _TYPED_ONLY] + ["density_gauged"]


def constants(tank: "TankSettings") -> "TankInputs":
    """The tank's settings that the calculation takes."""
    found = blank(len(_METHOD_NAMES) + 8)
    for name in _METHOD_NAMES:
        found[name] = tank.get(name)
    return cast("TankInputs", found)


class Measurement:
    """One scan of one tank: its inputs, and a stock or the refusal that stands in its place.

    `manual` names the inputs that were typed in; `marks` are conditions that calc cannot know.
    """

    # What most scans leave as it is. One is made for each tank in each scan, so they take no room.
    settled = True  # no reading is a surprise, or has just stopped trembling
    swing_mm: Fixed = 0  # of the level's noise and waves
    may_be_higher = may_be_lower = False  # the true level, by any amount
    weighed_level_mm: Fixed | None = None  # what the pressure says, if it disagrees
    refusal: Refusal | None = None
    test = False
    density_is_measured = False  # by a densitometer, in place of the sample
    repeats = False  # it shares its inputs and its stock, already cross-checked, with the last
    _unquestioned = (0, 0)  # how many marks and doubts it had when it was computed

    def __init__(self, given: "TankInputs", at_ms: int) -> None:
        self.given = given
        self.at_ms = at_ms
        self.readings: dict[str, Reading] = _NO_READINGS
        self.manual: list[str] = []
        self.marks: list[str] = []
        self.doubts: list[str] = []  # the marks that question a reading
        self.stock: Stock | None = None
        self.point_mask = 0  # which of the tank's temperature points were used

    def again(self, at_ms: int) -> "Measurement | None":
        """The next scan's, if its inputs are the same; None if it has to be worked out anew."""
        if not self.stock:
            return None
        new, (marks, doubts) = Measurement(self.given, at_ms), self._unquestioned
        if self.manual or marks:
            new.manual, new.marks, new.doubts = (
                self.manual,
                self.marks[:marks],
                self.doubts[:doubts],
            )
            new._unquestioned = self._unquestioned
        if self.density_is_measured:
            new.density_is_measured = True
        new.stock, new.point_mask, new.repeats = self.stock, self.point_mask, True
        return new

    def part_from(self, last: "Measurement") -> None:
        """After the questions. A shared stock has the last one's marks, which may not be these."""
        if self.repeats and self.stock and self.marks != last.marks:
            own, table = self._unquestioned[0], self.stock.table
            self.repeats, self.marks, later = False, self.marks[:own], self.marks[own:]
            doubts = self._unquestioned[1]
            self.compute(table, last)
            self._unquestioned = (own, doubts)
            for code in later:
                self.mark(code)

    def compute(self, table: "Table | None", previous: "Measurement | None" = None) -> None:
        """The integer path. The caller cross-checks the stocks of all tanks together."""
        if self.refusal or self.repeats:
            return
        try:
            if table is None:
                raise Refusal("no_calibration")
            self.stock = Stock(table, self.given, previous.stock if previous else None)
            if self.marks:
                self.stock.conditions.extend(self.marks)
                self._unquestioned = (len(self.marks), len(self.doubts))
        except Refusal as refusal:
            lacking = refusal.code == "missing" and refusal.details["name"] == "density_kgm3"
            self.reject(Refusal("no_density") if lacking else refusal)
        except ArithmeticError as error:  # one tank must not take the scan of the others with it
            self.reject(Refusal("internal", text=repr(error)))

    def mark(self, code: str) -> None:
        if code not in self.marks:
            self.marks.append(code)
            if self.stock and not self.repeats:
                self.stock.conditions.insert(0, code)

    def doubt(self, name: str) -> None:
        self.doubts.append(name)
        self.mark(name)

    def reject(self, refusal: Refusal) -> None:
        self.stock, self.refusal, self.repeats = None, refusal, False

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


def replay(inputs: "Texts", tank: "TankSettings") -> "TankInputs":
    """The calculation's inputs again, from a record's inputs and the settings it names."""
    given = constants(tank)
    any_group = dict(tank, group=None)  # a sample may be older than the tank's present product
    given.update(cast("TankInputs", parse(INPUTS, inputs, any_group)))
    return given
