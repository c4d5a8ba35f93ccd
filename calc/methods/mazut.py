"""What the two rail methods of ГОСТ Р 8.787 share: the oil, its grade and its ballast.

The standard is for fuel oil. Diesel, petrol and crude take its formulas with their own coefficients
of Р 50.2.076, and are marked as outside it.
"""

from math import sqrt

from ..accuracy import bounds, limits
from ..arrays.methods import rail as array_path
from ..fixed import ONE, Fixed, fx, mul, rounded
from ..forms import inputs
from ..forms.fields import Choice, Number, Whole, need
from ..liquids.density import Liquid, glass_corrected
from ..liquids.r50 import Curve
from ..refusal import Refusal
from ..tank_stock.formulas import net_kg

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..arrays import oils
    from ..types import Array, Quantity, Result
    from .types import MazutInputs, TrainResult


# §9.1.2 and table 5: the least temperature; the most ρ20, water and solids.
_GRADES = {
    "F5": (fx("20"), fx("955"), fx("0.3"), fx("0.10")),
    "F12": (fx("20"), fx("960"), fx("0.3"), fx("0.12")),
    "M40": (fx("40"), None, fx("1.0"), fx("0.5")),
    "M100": (fx("40"), None, fx("1.0"), fx("1.0")),
    "M100P": (fx("50"), None, fx("1.0"), fx("1.0")),
}
_OTHER_GROUPS = {"diesel": "products", "petrol": "products", "crude": "crude"}
_HOTTEST_C = fx("90")
_MENISCUS_KGM3 = fx("0.7")  # §11.3.2.7, table 7
_PRECISIONS: "Sequence[tuple[Quantity, Quantity]]" = (
    ("water_reproducibility_pct", "water_repeatability_pct"),
    ("solids_reproducibility_pct", "solids_repeatability_pct"),
)

GRADE = Choice("grade", "F5 F12 M40 M100 M100P diesel petrol crude", "M100")
# A hydrometer that is graduated by the lower meniscus, in an oil too dark to see it.
MENISCUS = Choice("meniscus", "no yes", "no", ("instrument", "hydrometer15", "hydrometer20"))
BALLAST = (
    Number("water_pct", "0", "100"),
    Number("solids_pct", "0", "100"),
    inputs.percent("water_reproducibility_pct", "0.2"),
    inputs.percent("water_repeatability_pct", "0.1"),
    inputs.percent("solids_reproducibility_pct", "0.02"),
    inputs.percent("solids_repeatability_pct", "0.01"),
    Whole("tests", "1", "20", "2"),
)


class Mazut:
    """A sample reduced by §11.6.1: ρ15 is rounded to 0.1 kg/m³ before it is used."""

    def __init__(
        self,
        reading_kgm3: Fixed,
        temp_c: Fixed,
        instrument: str,
        meniscus: str | None = None,
        grade: str = "M100",
    ) -> None:
        self.sample, self._meniscus = (reading_kgm3, temp_c, instrument), meniscus == "yes"
        reading_kgm3 += _MENISCUS_KGM3 * self._meniscus
        observed = glass_corrected(reading_kgm3, temp_c, instrument)
        self.liquid = Liquid("r50", _OTHER_GROUPS.get(grade, "mazut"), observed, temp_c)
        self.rho15 = rounded(self.liquid.rho15, 1)
        self._curve = Curve(self.liquid.curve.band, self.rho15)

    def density_kgm3(self, temp_c: Fixed) -> Fixed:
        """Formulas 5–8, 13 and 14."""
        return mul(self.rho15, self._curve.ctl(temp_c))

    def describe(self, result: "Result") -> None:
        result["rho15"] = self.rho15
        result["rho20"] = rounded(self.density_kgm3(20 * ONE), 1)
        result["unrounded"] = {"rho15": self.liquid.rho15}
        result["bands"] = self.liquid.bands()

    def twin(self) -> "tuple[Array, oils.Liquids]":
        """A released name: ρ15 on the array path, and the liquid of the rounded ρ15."""
        oil = array_path.of_sample(self.sample, self._meniscus, self.rho15)
        return oil.unrounded.base, oil.liquids


def ballast_error_pct(given: "MazutInputs") -> float:
    """Formula 31 for water and solids, divided by √2 as the standard's own example is."""
    known, terms = bounds.Floats(given), []
    for between, within in _PRECISIONS:
        if need(given, within) > need(given, between):
            raise Refusal("order", name=within, other=between)
        terms.append(
            sqrt((known[between] ** 2 - known[within] ** 2 * (1 - 1 / given["tests"])) / 2)
        )
    return bounds.rss(*terms)


def add_net(given: "MazutInputs", result: "Result", gross_pct: float) -> None:
    """Formulas 18–19 and 29–30."""
    ballast_pct = given["water_pct"] + given["solids_pct"]
    result["net_kg"] = net_kg(result["gross_kg"], ballast_pct)
    net = bounds.net_pct(gross_pct, ballast_pct / 1e12, ballast_error_pct(given))
    bounds.record(result, net_error_pct=net)


def total(cars: "Sequence[Result]") -> "TrainResult":
    """Formulas 17 and 28. Each car counts to the kilogram, as its papers show it."""
    result: TrainResult = {"rows": cars, "car_count": len(cars) * ONE}
    result["gross_kg"] = sum(rounded(car["gross_kg"], 0) for car in cars)
    if not result["gross_kg"]:
        raise Refusal("no_product")
    shares = [car["gross_kg"] / result["gross_kg"] * car["gross_error_pct"] / 1e12 for car in cars]
    bounds.record(result, gross_error_pct=bounds.rss(*shares))
    result["check"] = cars[0]["check"]
    result["conditions"] = sorted({code for car in cars for code in car["conditions"]})
    return result


def judge(result: "Result", gross: Fixed, net: Fixed) -> None:
    """Table 2 holds for each car, so one car beyond it fails the train."""
    for figures in list(result.get("rows", ())) + [result]:
        bounds.judge(figures, {"gross": gross, "net": net})
    if any(car["verdict"] == "exceeded" for car in result.get("rows", ())):
        result["verdict"] = "exceeded"


def unmet(given: "MazutInputs", rho20: Fixed, temp_c: Fixed | None = None) -> list[str]:
    """The grade's conditions."""
    if given["grade"] in _OTHER_GROUPS:
        return ["not_fuel_oil"]
    coldest_c, heaviest, water, solids = _GRADES[given["grade"]]
    ceilings = (("water_pct", water, "grade_water"), ("solids_pct", solids, "grade_solids"))
    codes = limits.over(given, ceilings)
    if heaviest and rho20 > heaviest:
        codes.append("grade_density")
    if temp_c is not None and not coldest_c <= temp_c <= _HOTTEST_C:
        codes.append("grade_temp")
    return codes
