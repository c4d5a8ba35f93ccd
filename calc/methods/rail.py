"""Oil in rail tank cars by volume and density (ГОСТ Р 8.787 §11)."""

from .. import crosscheck
from ..accuracy import bounds, limits
from ..accuracy.bounds import COVERAGE, Floats, rss
from ..arrays.methods import rail as array_path
from ..calibration import Fill, slope_m3_per_mm
from ..cast import cast
from ..fixed import ONE, Fixed, div, fx, mul, rounded, to_float
from ..forms import inputs
from ..forms.fields import (
    OPTIONAL,
    Choice,
    Number,
    Rows,
    Series,
    TableName,
    Text,
    need,
)
from ..jobs import finish, row_by_row
from ..readings import tape
from ..refusal import Refusal
from . import mazut
from .method import Method

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import Job
    from .types import Car, CarInputs, RailInputs, TrainResult


_CALIBRATION_C = fx("20")
_WALL_ALPHA_PPM = fx("12.5")
_GROSS_LIMIT_PCT = fx("0.65")
_NET_LIMIT_PCT = fx("0.75")
_CEILINGS = (  # table 1
    ("table_error_pct", fx("0.5"), "table_coarse"),
    ("level_error_mm", fx("5"), "level_coarse"),
    ("water_error_mm", fx("5"), "level_coarse"),
    ("temp_error_c", fx("0.5"), "temp_coarse"),
)
_SAMPLE_CEILING = ("density_temp_error_c", fx("0.5"), "sample_temp_coarse")
_METER_CEILING = ("density_error_kgm3", fx("1.0"), "density_coarse")
_PORTABLE_CEILING = ("density_error_kgm3", fx("2.0"), "density_coarse")


def _coarse(given: "RailInputs") -> list[str]:
    """Table 1, which leaves a hydrometer's error to the laboratory's own method."""
    if given["sampling"] == "portable":
        return limits.over(given, _CEILINGS + (_PORTABLE_CEILING,))
    meter = (_METER_CEILING,) if given["instrument"] == "meter" else ()
    return limits.over(given, _CEILINGS + (_SAMPLE_CEILING,) + meter)


def _dipped(row: "CarInputs") -> tuple[Fixed, Fixed]:
    """§11.1: the level and the water level, from the readings at both points of the hatch."""
    level_mm = tape.across_hatch([(name, row[name]) for name in ("near_mm", "far_mm")])
    if not (row["water_near_mm"] or row["water_far_mm"]):
        return level_mm, 0
    points = [(name, row[name] or []) for name in ("water_near_mm", "water_far_mm")]
    return level_mm, tape.across_hatch(points)


def _volume(given: "RailInputs", row: "CarInputs") -> "Car":
    """Formulas 1, 2 and 9. Formula 9 has 3·α where the tank methods have 2·α."""
    car = cast("Car", dict(row))
    if given.get("dipping") == "readings":
        car["level_mm"], car["water_level_mm"] = _dipped(row)
    fill = Fill(car["calibration"], car["level_mm"], car["water_level_mm"], from_zero=True)
    if not fill.product_m3 or not fill.level_mm:
        raise Refusal("no_product")
    alpha_ppm = 3 * _WALL_ALPHA_PPM + given["gauge_alpha_ppm"]
    wall = ONE + mul(alpha_ppm, car["temp_c"] - _CALIBRATION_C) // 1_000_000
    car.update({"fill": fill, "total_volume_m3": fill.total_m3, "water_volume_m3": fill.water_m3})
    car["volume_m3"] = mul(fill.product_m3, wall)
    return car


def _mass(given: "RailInputs", car: "Car", sampled: "list[Car]") -> None:
    """Formulas 3–4 and 11–16."""
    if given["sampling"] == "portable":
        volume_m3 = sum(other["volume_m3"] for other in sampled)
        rho_tank, mean_c = (
            div(sum(mul(other[name], other["volume_m3"]) for other in sampled), volume_m3)
            for name in ("density_kgm3", "temp_c")
        )
        oil = mazut.Mazut(rho_tank, mean_c, "meter", None, given["grade"])
    else:
        source = given if given["sampling"] == "composite" else car
        reading = need(source, "density_kgm3")
        sample_c, meniscus = need(source, "density_temp_c"), given.get("meniscus")
        oil = mazut.Mazut(reading, sample_c, given["instrument"], meniscus, given["grade"])
        rho_tank = oil.density_kgm3(car["temp_c"])
    oil.describe(car)
    car.update({"oil": oil, "rho_tank": rho_tank, "gross_kg": mul(car["volume_m3"], rho_tank)})


def _bounds(given: "RailInputs", car: "Car", sampled: "list[Car]") -> None:
    """Formulas 20–27. Kφ·δH reduces to 100·ΔV·ΔH/V, for the liquid and for the water."""
    errors, fill, oil = Floats(given), car["fill"], car["oil"]
    table, total_m3 = errors["table_error_pct"], to_float(fill.total_m3)
    beta, dilution = bounds.beta_perc(oil.liquid), fill.total_m3 / fill.product_m3
    liquid = rss(table, 100 * slope_m3_per_mm(fill.surface) * errors["level_error_mm"] / total_m3)
    water = 0.0
    if fill.interface:
        layer_m3 = 100 * slope_m3_per_mm(fill.interface) * errors["water_error_mm"]
        water = rss(table * to_float(fill.water_m3), layer_m3) / total_m3
    heat = 100 * beta * errors["temp_error_c"]
    volume = dilution * rss(liquid, heat, water, errors["computer_error_pct"])
    error = 100 * errors["density_error_kgm3"]
    if given["sampling"] == "portable":
        shares = [other["volume_m3"] / other["density_kgm3"] for other in sampled]
        density = error * rss(*shares) / to_float(sum(other["volume_m3"] for other in sampled))
    else:
        reading, sample_c = to_float(oil.sample[0]), to_float(oil.sample[1])
        gain = bounds.temperature_gain(beta, to_float(car["temp_c"]), sample_c)
        density = gain * dilution * bounds.sample_pct(errors, beta, reading)
    gross = COVERAGE * rss(volume, density)
    bounds.record(car, volume_error_pct=COVERAGE * volume, gross_error_pct=gross)
    mazut.add_net(given, car, gross)


def measure(given: "RailInputs") -> "TrainResult":
    return finish(_measure(given))


def _measure(given: "RailInputs") -> "Job[TrainResult]":
    cars = yield from row_by_row(given["cars"], lambda row: _volume(given, row))
    sampled = [car for car in cars if car["density_kgm3"] is not None]
    if given["sampling"] == "portable" and not sampled:
        raise Refusal("missing", name="density_kgm3")

    def weigh(car: "Car") -> None:
        _mass(given, car, sampled)
        _bounds(given, car, sampled)
        bounds.judge(car, {"gross": _GROSS_LIMIT_PCT, "net": _NET_LIMIT_PCT})
        car["conditions"] = mazut.unmet(given, car["rho20"], car["temp_c"])
        if car["fill"].is_under_first_row:
            car["conditions"].append("under_first_row")
        if given["sampling"] == "portable" and car["density_kgm3"] is not None:
            allowed_kgm3 = bounds.share_of(car["density_kgm3"], car["gross_error_pct"])
            if abs(car["rho_tank"] - car["density_kgm3"]) > allowed_kgm3:
                car["conditions"].append("density_off_group")

    yield from row_by_row(cars, weigh)
    yield from crosscheck.check_rows(cars, lambda: array_path.gauged_cars(given, cars))
    result = mazut.total(cars)
    result["volume_m3"] = sum(rounded(car["volume_m3"], 3) for car in cars)  # formula 10
    result["conditions"] += sorted(set(_coarse(given)))
    if given["sampling"] == "composite":
        sampled = [car for car in cars if car["in_sample"] == "yes"]
    if len(sampled) < min(len(cars), max(2, (len(cars) + 3) // 4)):  # §10.4.5, §11.3.3.3
        result["conditions"].append("few_cars_sampled")
    mazut.add_net(given, result, to_float(result["gross_error_pct"]))
    mazut.judge(result, _GROSS_LIMIT_PCT, _NET_LIMIT_PCT)
    return crosscheck.check_all(result, lambda: array_path.gauged_train(given, cars))


_COMPOSITE = ("sampling", "composite")
_SETTLED, _READINGS = ("dipping", "level"), ("dipping", "readings")
_CAR = (
    Text("car_number", 16, OPTIONAL),
    TableName("car_type"),
    inputs.level("level_mm", None, _SETTLED),
    inputs.level("water_level_mm", "0", _SETTLED),
    inputs.temperature("temp_c"),
    inputs.density("density_kgm3", OPTIONAL, ("sampling", "spot", "portable")),
    inputs.temperature("density_temp_c", None, ("sampling", "spot")),
    Choice("in_sample", "no yes", "no", _COMPOSITE),
    Series("near_mm", "0", "50000", None, _READINGS),
    Series("far_mm", "0", "50000", None, _READINGS),
    Series("water_near_mm", "0", "50000", OPTIONAL, _READINGS),
    Series("water_far_mm", "0", "50000", OPTIONAL, _READINGS),
)

RAIL = Method(
    (
        mazut.GRADE,
        Choice("sampling", "spot composite portable", "spot"),
        Choice("dipping", "level readings", "level"),
        Rows("cars", _CAR, 1, 100),
        inputs.density("density_kgm3", None, _COMPOSITE),
        inputs.temperature("density_temp_c", None, _COMPOSITE),
        inputs.INSTRUMENT,
        mazut.MENISCUS,
    )
    + mazut.BALLAST
    + (Number("gauge_alpha_ppm", "0", "30", "12.5"),)
    + inputs.instrument_errors(table="0.5", level="3", temp="0.5", computer="0.05"),
    measure,
    """
    car_count
    *volume_m3 ΣV
    *gross_kg M = Σm
    *net_kg M·(1 − ΣW/100)
    *gross_error_pct √Σ(m·δm)²/M
    gross_limit_pct
    net_error_pct 1.1·√((δM/1.1)² + ΣΔW²/(1 − ΣW/100)²)
    net_limit_pct
    """,
    """
    *car_number
    level_mm H
    water_level_mm Hw
    total_volume_m3 V(H)
    water_volume_m3 V(Hw)
    volume_m3 V = V₀·(1 + (3·α + αs)·(t − 20))
    rho15
    rho20
    rho_tank ρt
    *gross_kg m = V·ρt
    net_kg
    volume_error_pct
    gross_error_pct
    net_error_pct
    verdict
    """,
    in_steps=_measure,
)
