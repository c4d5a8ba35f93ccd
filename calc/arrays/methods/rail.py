"""Oil in rail tank cars on the array path: by volume, by weighing, and a train's totals."""

from ...fixed import ONE, Fixed
from .. import bounds, oils
from ..backend import Columns, floats, np, records, rounded, total, vector
from ..bounds import COVERAGE, rss
from ..calibration import Fills, slices
from . import tape

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...methods.types import Car, CarInputs, MazutInputs, RailInputs, WeighingInputs
    from ...types import Array, Figures, NamedArrays, Observation, Result


_MENISCUS_KGM3 = 0.7
_RAIL_LIMITS = {"gross_limit_pct": 65 / 100, "net_limit_pct": 75 / 100}
_STATIC_LIMITS = {"gross_limit_pct": 40 / 100, "net_limit_pct": 50 / 100}
_MOVING_LIMITS = {"gross_limit_pct": 50 / 100, "net_limit_pct": 60 / 100}


class FuelOils:
    """Samples reduced to 15 °C. `liquids` are those of the ρ15 that is rounded to 0.1 kg/m³."""

    def __init__(
        self, observed: "Array", temps: "Array", theirs: "Sequence[Result]", grade: str = "M100"
    ) -> None:
        shown = Columns(theirs)
        solved = bands = ["crude" if grade == "crude" else "mazut"] * len(theirs)
        if grade in ("diesel", "petrol"):  # float32 cannot tell the side of a band's limit
            solved, bands = [[car["bands"][which] for car in theirs] for which in (0, 1)]
        self.unrounded = oils.Liquids("r50", solved, observed)
        self.unrounded.fit(observed, oils.State("r50", temps))
        rho15 = rounded(self.unrounded.base, shown["rho15"], 1 / 10)
        self.liquids = oils.Liquids("r50", bands, rho15)
        rho20 = rounded(self.liquids.densities(20.0), shown["rho20"], 1 / 10)
        self.figures: NamedArrays = {
            "rho15": self.unrounded.base,
            "rounded_rho15": rho15,
            "rho20": rho20,
        }


def of_sample(sample: "Observation", has_meniscus: bool, their_rho15: Fixed) -> FuelOils:
    temps, readings = vector([sample[1]]), vector([sample[0]]) + _MENISCUS_KGM3 * has_meniscus
    observed = oils.glass_corrected(readings, temps, [sample[2]])
    return FuelOils(observed, temps, [{"rho15": their_rho15}])


def _observed(given: "MazutInputs", readings: "Array", temps: "Array") -> "Array":
    meniscus = _MENISCUS_KGM3 * (given.get("meniscus") == "yes")
    return oils.glass_corrected(readings + meniscus, temps, [given["instrument"]])


def _net(given: "MazutInputs", gross_kg: "Array", gross_pct: "Array") -> "NamedArrays":
    known, repeats = Columns([given]), 1 - 1 / given["tests"]
    water = (
        known["water_reproducibility_pct"] ** 2 - known["water_repeatability_pct"] ** 2 * repeats
    )
    solids = known["solids_reproducibility_pct"] ** 2
    solids = solids - known["solids_repeatability_pct"] ** 2 * repeats
    error_pct = total(np.sqrt((water + solids) / 2))
    oil_share = (100 * ONE - given["water_pct"] - given["solids_pct"]) / 1e12 / 100
    return {
        "net_kg": gross_kg * oil_share,
        "net_error_pct": bounds.net_pct(gross_pct, oil_share, error_pct),
    }


def _across_hatch(near: "list[Fixed] | None", far: "list[Fixed] | None", theirs: Fixed) -> Fixed:
    if not (near and far):
        return 0
    return int(tape.whole_mm((tape.mean(near[-2:]) + tape.mean(far[-2:])) / 2, theirs)) * ONE


def _levels(given: "RailInputs", row: "CarInputs", theirs: "Car") -> tuple[Fixed, Fixed]:
    if given.get("dipping") != "readings":
        return row["level_mm"], row["water_level_mm"]
    return (
        _across_hatch(row["near_mm"], row["far_mm"], theirs["level_mm"]),
        _across_hatch(row["water_near_mm"], row["water_far_mm"], theirs["water_level_mm"]),
    )


def _volume_pct(known: Columns, fills: Fills, beta: "Array") -> "Array":
    """The error of the whole liquid's volume."""
    table = known["table_error_pct"]
    surface = fills.surface_slope * known["level_error_mm"] * 100 / fills.total_m3
    water = rss(fills.water_m3 * table, fills.water_slope * known["water_error_mm"] * 100)
    heat = beta * known["temp_error_c"] * 100
    return rss(table, surface, water / fills.total_m3, heat, known["computer_error_pct"])


def gauged_cars(given: "RailInputs", theirs: "Sequence[Car]") -> "list[Figures]":
    rows = given["cars"]
    known, car = Columns([given] * len(rows)), Columns(rows)
    levels = [_levels(given, row, other) for row, other in zip(rows, theirs)]
    fills = Fills(
        [slices(row["calibration"], top, low or None) for row, (top, low) in zip(rows, levels)]
    )
    temps, alpha = car["temp_c"], (known["gauge_alpha_ppm"] + 3 * 12.5) * 1e-6
    volumes = fills.product_m3 * (alpha * (temps - 20.0) + 1)
    source = known if given["sampling"] == "composite" else car
    readings, sample_temps = source["density_kgm3"], source["density_temp_c"]

    if given["sampling"] == "portable":
        weights = volumes * (readings > 0)
        weights = weights / total(weights)
        in_car = temps * 0 + total(weights * readings)
        oil = FuelOils(in_car, temps * 0 + total(weights * temps), theirs, given["grade"])
    else:
        observed = _observed(given, readings, sample_temps)
        oil = FuelOils(observed, sample_temps, theirs, given["grade"])
        in_car = oil.liquids.densities(temps)

    beta = bounds.oil_beta_perc(oil.unrounded, [other["unrounded"]["rho15"] for other in theirs])
    dilution = fills.total_m3 / fills.product_m3
    volume_pct = _volume_pct(known, fills, beta) * dilution
    if given["sampling"] == "portable":
        spread = total((weights / np.maximum(readings, 1)) ** 2) ** 0.5
        density_pct = known["density_error_kgm3"] * spread * 100
    else:
        sample = rss(known["density_error_kgm3"] / readings, beta * known["density_temp_error_c"])
        density_pct = sample * bounds.temperature_gain(beta, temps, sample_temps) * dilution * 100
    gross_pct = rss(volume_pct, density_pct) * COVERAGE

    found = car.pick("temp_c", "density_kgm3", "density_temp_c")
    found.update(oil.figures)
    found["level_mm"], found["water_level_mm"] = map(vector, zip(*levels))
    found["total_volume_m3"], found["water_volume_m3"] = fills.total_m3, fills.water_m3
    found["volume_m3"], found["rho_tank"], found["gross_kg"] = volumes, in_car, volumes * in_car
    found["volume_error_pct"], found["gross_error_pct"] = volume_pct * COVERAGE, gross_pct
    found.update(_net(given, found["gross_kg"], gross_pct))
    return [dict(figures, **_RAIL_LIMITS) for figures in records(found)]


def _scale_errors_kg(given: "WeighingInputs", loads: "list[Fixed]", stated_kg: Fixed) -> "Array":
    if given["weighed"] == "train":
        return vector([stated_kg] * len(loads))
    if given["weighed"] == "motion":
        least_kg = given["capacity_kg"] / 1e12 * 35 / 100
        return np.maximum(vector(loads), least_kg) * (float(given["scale_class"]) / 100)
    step = given["division_kg"]
    return vector([step * (1 if m <= 500 * step else 2 if m <= 2000 * step else 3) for m in loads])


def _air_and_oil(given: "WeighingInputs", theirs: "Sequence[Result]") -> "NamedArrays":
    known = Columns([given] * len(theirs))
    temps = known["density_temp_c"]
    observed = _observed(given, known["density_kgm3"], temps)
    found = FuelOils(observed, temps, theirs, given["grade"]).figures
    air = found["rho_air"] = known["air_pressure_mmhg"] * 0.4648 / (known["air_temp_c"] + 273.15)
    found["buoyancy_factor"] = (1 - air / 8000.0) / (1 - air / found["rounded_rho15"])
    return found


def _weighing_limits(given: "WeighingInputs") -> "Figures":
    return _STATIC_LIMITS if given["weighed"] == "static" else _MOVING_LIMITS


def weighed_cars(given: "WeighingInputs", theirs: "Sequence[Result]") -> "list[Figures]":
    rows, found = given["cars"], _air_and_oil(given, theirs)
    found.update(Columns(rows).pick("tare_kg", "loaded_kg"))
    loads_kg = vector([row["loaded_kg"] - row["tare_kg"] for row in rows])
    found["gross_kg"] = loads_kg * found["buoyancy_factor"]
    errors_kg = rss(
        _scale_errors_kg(given, [row["tare_kg"] for row in rows], given["tare_error_kg"]),
        _scale_errors_kg(given, [row["loaded_kg"] for row in rows], given["loaded_error_kg"]),
    )
    found["gross_error_pct"] = errors_kg / found["gross_kg"] * 100
    found.update(_net(given, found["gross_kg"], found["gross_error_pct"] * COVERAGE))
    return [dict(figures, **_weighing_limits(given)) for figures in records(found)]


def _train(given: "MazutInputs", cars: "Sequence[Result]", coverage: float) -> "Figures":
    """The totals of cars that have been checked. Each car counts to the kilogram."""
    car = Columns(cars)
    gross_kg = floats([float(sum((2 * each["gross_kg"] + ONE) // (2 * ONE) for each in cars))])
    shares = car["gross_kg"] * car["gross_error_pct"] / total(gross_kg)
    gross_pct = floats([total(shares * shares) ** 0.5])
    found = _net(given, gross_kg, gross_pct * coverage)
    found["gross_kg"], found["gross_error_pct"] = gross_kg, gross_pct
    return dict(records(found)[0], car_count=len(cars))


def gauged_train(given: "RailInputs", cars: "Sequence[Result]") -> "Figures":
    litres = sum((2000 * car["volume_m3"] + ONE) // (2 * ONE) for car in cars)
    return dict(_train(given, cars, 1), volume_m3=litres / 1000, **_RAIL_LIMITS)


def weighed_train(given: "WeighingInputs", cars: "Sequence[Result]") -> "Figures":
    found = dict(_train(given, cars, COVERAGE), **_weighing_limits(given))
    return dict(found, **records(_air_and_oil(given, cars[:1]))[0])
