"""The runs of a mass meter, and the statistics of its proving, on the array path."""

from ...cast import cast
from .. import reduction
from ..backend import Columns, np, records, total, vector
from ..bounds import COVERAGE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence

    from ...fixed import Fixed
    from ...methods.types import FlowPoint, MeterInputs, ProvingInputs, Run, RunInputs
    from ...types import Array, ColumnName, Figures, Product, Record


_SAMPLE: "tuple[ColumnName, ...]" = ("density_kgm3", "density_temp_c", "density_pressure_mpa")
_ERRORS: "tuple[ColumnName, ...]" = (
    "reference_error_pct",
    "density_error_pct",
    "thermal_error_pct",
    "computer_error_pct",
    "zero_error_pct",
)
_FACTORS: "tuple[ColumnName, ...]" = ("meter_factor", "calibration_factor")
# Student's two-sided quantile at 0.95 in thousandths, for 2 to 20 runs.
# fmt: off
_STUDENT = (
    12706, 4303, 3182, 2776, 2571, 2447, 2365, 2306, 2262, 2228,
    2201, 2179, 2160, 2145, 2131, 2120, 2110, 2101, 2093,
)
# fmt: on


def _prover_m3(given: "MeterInputs", known: Columns, read: Columns) -> "Array":
    rise = read["temp_c"] - 20.0
    if given["reference"] == "compact":
        rod = known["rod_alpha_ppm"] * 1e-6 * (read["rod_temp_c"] - 20.0) + 1
        heat = (known["area_alpha_ppm"] * 1e-6 * rise + 1) * rod
    else:
        heat = known["wall_alpha_ppm"] * 3e-6 * rise + 1
    stretch = read["pressure_mpa"] * known["bore_mm"] / known["modulus_mpa"] / known["wall_mm"]
    return known["prover_volume_m3"] * heat * (stretch * 0.95 + 1)


def run(given: "MeterInputs", row: "RunInputs", theirs: "Run") -> "Figures":
    known, read = Columns([given]), Columns([row])
    found = read.pick("time_s", "pulse_count", "reference_kg")
    if given["reference"] != "master":
        found.update(read.pick("rod_temp_c", "temp_c", "pressure_mpa", *_SAMPLE))
        sample = [found[name] for name in _SAMPLE]
        liquids = reduction.reduce([cast("Product", given)], [theirs["bands"]], *sample)
        found["rho_prover"] = liquids.densities(read["temp_c"], read["pressure_mpa"])
        found["reference_kg"] = _prover_m3(given, known, read) * found["rho_prover"]
    found["meter_kg"] = read["pulse_count"] / known["pulses_pert"] * 1000
    ratio = found["reference_kg"] / found["meter_kg"]
    found["flow_th"] = found["reference_kg"] / read["time_s"] * 36 / 10
    found["meter_factor"] = known["set_meter_factor"] * ratio
    found["calibration_factor"] = known["set_calibration_factor"] * ratio
    found["deviation_pct"] = (1 / ratio - 1) * 100
    found["size_of_deviation_pct"] = 100 / ratio
    return records(found)[0]


def _mean(rows: "Sequence[Record]", name: "ColumnName") -> float:
    return total(Columns(rows)[name]) / len(rows)


def _off_mean_pct(rows: "Sequence[Record]") -> "Array":
    """How far each meter factor is from their mean."""
    factors = [row["meter_factor"] for row in cast("Sequence[Mapping[str, Fixed]]", rows)]
    offsets = vector([factor - factors[0] for factor in factors])
    return (offsets - total(offsets) / len(rows)) * 100 / _mean(rows, "meter_factor")


def point(runs: "Sequence[Run]") -> "Figures":
    """One flow point, from runs that have been checked."""
    count = len(runs)
    found: Figures = {name: _mean(runs, name) for name in _FACTORS + ("flow_th",)}
    spread = (total(_off_mean_pct(runs) ** 2) / (count - 1)) ** 0.5
    of_mean, student = spread / count**0.5, _STUDENT[count - 2] / 1000
    found.update(run_count=count, sd_pct=spread, sd_mean_pct=of_mean)
    return dict(found, student=student, random_pct=student * of_mean)


def _limit_pct(given: "MeterInputs") -> float:
    return (given["working_limit_pct"] or given["control_limit_pct"]) / 1e12


def _service_pct(given: "ProvingInputs", least_flow_th: float) -> "Figures":
    if given.get("service") != "yes":
        return {}
    known = records(
        Columns([given]).pick("nominal_flow_th", "temp_effect_pct", "pressure_effect_pct")
    )[0]
    away_c = [
        abs(given[end] - given["proving_temp_c"]) for end in ("service_min_c", "service_max_c")
    ]
    ends_mpa = given["pressure_min_mpa"], given["pressure_max_mpa"]
    away_mpa = [abs(end - given["proving_pressure_mpa"]) for end in ends_mpa]
    turndown = known["nominal_flow_th"] / least_flow_th
    return {
        "service_temp_pct": known["temp_effect_pct"] * turndown * (max(away_c) / 1e12),
        "service_pressure_pct": known["pressure_effect_pct"] * 10 * (max(away_mpa) / 1e12),
    }


def proving(given: "ProvingInputs", points: "Sequence[FlowPoint]") -> "Figures":
    """A proving, from flow points that have been checked."""
    each, worst = Columns(points), max(points, key=lambda point: point["random_pct"])
    random, of_mean = worst["random_pct"] / 1e12, worst["sd_mean_pct"] / 1e12
    least_th, most_th = float(np.min(each["flow_th"])), float(np.max(each["flow_th"]))
    found = _service_pct(given, least_th)
    found["curve_pct"] = float(np.max(abs(_off_mean_pct(points))))
    squares = sum(term * term for term in found.values())
    for name in _ERRORS:
        squares += total(Columns([given])[name] ** 2)
    systematic, uniform = COVERAGE * squares**0.5, (squares / 3) ** 0.5
    if 10 * systematic < 8 * of_mean:
        error = random
    elif systematic > 8 * of_mean or of_mean == 0:
        error = systematic
    else:
        error = (random + systematic) * (squares / 3 + of_mean**2) ** 0.5 / (of_mean + uniform)
    found.update({name: _mean(points, name) for name in _FACTORS})
    found.update(min_flow_th=least_th, max_flow_th=most_th, random_pct=random, sd_mean_pct=of_mean)
    found.update(
        systematic_pct=systematic, meter_error_pct=error, meter_limit_pct=_limit_pct(given)
    )
    found.update(sd_pct=float(np.max(each["sd_pct"])), sd_limit_pct=given["sd_limit_pct"] / 1e12)
    return found


def routine_check(given: "MeterInputs", runs: "Sequence[Run]") -> "Figures":
    worst = float(np.max(abs(Columns(runs)["deviation_pct"])))
    return {"meter_error_pct": worst, "meter_limit_pct": _limit_pct(given)}
