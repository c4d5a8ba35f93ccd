"""Fuel oil in rail tank cars by weighing (ГОСТ Р 8.787 §12)."""

from .. import crosscheck
from ..accuracy import bounds
from ..accuracy.bounds import COVERAGE, rss
from ..arrays.methods import rail as array_path
from ..cast import cast
from ..fixed import div, fx, mul, require, to_float
from ..forms import inputs
from ..forms.fields import OPTIONAL, Choice, Number, Rows, Text
from ..jobs import finish, row_by_row
from ..refusal import Refusal
from . import mazut
from .method import Method

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Literal

    from ..types import Job
    from .types import Load, TrainResult, WeighedCar, WeighingInputs


_AIR_FACTOR = fx("0.4648")
_KELVIN = fx("273.15")
_WEIGHTS_KGM3 = fx("8000")
_LOW_RANGE = 0.35  # of the scale's capacity: table 4
_STATIC_LIMITS_PCT = (fx("0.40"), fx("0.50"))
_MOVING_LIMITS_PCT = (fx("0.50"), fx("0.60"))


def _scale_error_kg(
    given: "WeighingInputs", row: "Load", name: "Literal['tare_kg', 'loaded_kg']"
) -> float:
    """The error in service: twice that of table 3 or 4, or the certificate's for a train."""
    load_kg = row[name]
    if given["weighed"] == "train":
        return to_float(given["tare_error_kg"] if name == "tare_kg" else given["loaded_error_kg"])
    if given["weighed"] == "static":
        division = given["division_kg"]
        require(name, load_kg, 0, 10_000 * division)
        return to_float(division) * (1 + (load_kg > 500 * division) + (load_kg > 2000 * division))
    require(name, load_kg, 0, given["capacity_kg"])
    basis_kg = max(to_float(load_kg), _LOW_RANGE * to_float(given["capacity_kg"]))
    return basis_kg * float(given["scale_class"]) / 100


def measure(given: "WeighingInputs") -> "TrainResult":
    return finish(_measure(given))


def _measure(given: "WeighingInputs") -> "Job[TrainResult]":
    """Formulas 32–39."""
    oil = mazut.Mazut(
        given["density_kgm3"],
        given["density_temp_c"],
        given["instrument"],
        given.get("meniscus"),
        given["grade"],
    )
    air = div(mul(_AIR_FACTOR, given["air_pressure_mmhg"]), _KELVIN + given["air_temp_c"])
    buoyancy = div(mul(_WEIGHTS_KGM3 - air, oil.rho15), mul(_WEIGHTS_KGM3, oil.rho15 - air))
    is_static = given["weighed"] == "static"
    gross_limit, net_limit = _STATIC_LIMITS_PCT if is_static else _MOVING_LIMITS_PCT

    def weigh(row: "Load") -> "WeighedCar":
        load_kg = row["loaded_kg"] - row["tare_kg"]
        if load_kg <= 0:
            raise Refusal("tare_above_gross")
        car = cast("WeighedCar", dict(row, rho_air=air, gross_kg=mul(load_kg, buoyancy)))
        oil.describe(car)
        error_kg = rss(
            _scale_error_kg(given, row, "tare_kg"), _scale_error_kg(given, row, "loaded_kg")
        )
        gross = 100 * error_kg / to_float(car["gross_kg"])
        bounds.record(car, gross_error_pct=gross)
        # Unlike formula 29, formulas 38 and 39 do not divide the gross bound by 1.1.
        mazut.add_net(given, car, COVERAGE * gross)
        car["conditions"] = mazut.unmet(given, car["rho20"])
        bounds.judge(car, {"gross": gross_limit, "net": net_limit})
        return car

    cars = yield from row_by_row(given["cars"], weigh)
    yield from crosscheck.check_rows(cars, lambda: array_path.weighed_cars(given, cars))
    result = mazut.total(cars)
    oil.describe(result)
    result["rho_air"], result["buoyancy_factor"] = air, buoyancy
    if given["scale_class"] not in (None, "0.2"):  # table 4, note 1
        result["conditions"].append("scale_coarse")
    if given["weighed"] == "train":
        del result["car_count"]  # a row is a whole train
    mazut.add_net(given, result, COVERAGE * to_float(result["gross_error_pct"]))
    mazut.judge(result, gross_limit, net_limit)
    return crosscheck.check_all(result, lambda: array_path.weighed_train(given, cars))


_CAR = (
    Text("car_number", 16, OPTIONAL),
    Text("car_type", 16, OPTIONAL),
    Number("tare_kg", "1", "20000000"),
    Number("loaded_kg", "1", "20000000"),
)
_MOTION = ("weighed", "motion")
_TRAIN = ("weighed", "train")

WEIGHING = Method(
    (
        mazut.GRADE,
        Choice("weighed", "static motion train", "static"),
        Rows("cars", _CAR, 1, 100),
        Number("division_kg", "1", "1000", "20", ("weighed", "static")),
        Choice("scale_class", "0.2 0.5 1 2", "0.2", _MOTION),
        Number("capacity_kg", "1000", "500000", None, _MOTION),
        Number("tare_error_kg", "0", "100000", None, _TRAIN),
        Number("loaded_error_kg", "0", "100000", None, _TRAIN),
        inputs.density("density_kgm3"),
        inputs.temperature("density_temp_c"),
        inputs.INSTRUMENT,
        mazut.MENISCUS,
        Number("air_pressure_mmhg", "400", "850"),
        Number("air_temp_c", "-40", "50"),
    )
    + mazut.BALLAST,
    measure,
    """
    car_count
    rho15
    rho20
    rho_air ρa = 0.4648·P/(273.15 + T)
    buoyancy_factor K = (8000 − ρa)·ρ₁₅/(8000·(ρ₁₅ − ρa))
    *gross_kg M = Σm
    *net_kg M·(1 − ΣW/100)
    *gross_error_pct √Σ(m·δm)²/M
    gross_limit_pct
    net_error_pct 1.1·√(δM² + ΣΔW²/(1 − ΣW/100)²)
    net_limit_pct
    """,
    """
    *car_number
    *gross_kg m = (m₂ − m₁)·K
    net_kg
    gross_error_pct 100·√(Δm₁² + Δm₂²)/m
    net_error_pct
    verdict
    """,
    in_steps=_measure,
)
