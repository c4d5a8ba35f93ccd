"""Proving a mass meter, and its routine check (ReportViz §3.6 and §3.9–3.14, reconstructed)."""

from math import sqrt

from .. import crosscheck
from ..accuracy import bounds
from ..accuracy.bounds import COVERAGE, rss
from ..arrays.methods import meters as array_path
from ..fixed import ONE, Fixed, div, mean, rounded, to_float
from ..forms import inputs
from ..forms.fields import Choice, Number, Whole
from ..jobs import finish, row_by_row
from ..refusal import Refusal
from . import meter_runs
from .method import Method

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Final

    from ..types import Job
    from .types import FlowPoint, MeterInputs, MeterResult, ProvingInputs, Run


# Student's two-sided quantile at 0.95, for 2 to 20 runs.
# fmt: off
_STUDENT = (
    12.706205, 4.302653, 3.182446, 2.776445, 2.570582, 2.446912, 2.364624, 2.306004, 2.262157,
    2.228139, 2.200985, 2.178813, 2.160369, 2.144787, 2.131450, 2.119905, 2.109816, 2.100922,
    2.093024,
)
# fmt: on
_SYSTEMATIC: "Final" = (
    "reference_error_pct",
    "density_error_pct",
    "thermal_error_pct",
    "computer_error_pct",
    "zero_error_pct",
)
_USUAL_POINTS = 3


def _runs(given: "MeterInputs") -> "Job[tuple[list[Run], MeterResult]]":
    runs = yield from row_by_row(given["runs"], lambda row: meter_runs.evaluate(given, row))
    return runs, {"rows": runs, "conditions": []}


def _limit_pct(given: "MeterInputs") -> Fixed:
    return given["working_limit_pct"] if given["duty"] == "working" else given["control_limit_pct"]


def _point(name: str, runs: "list[Run]", least: int) -> "FlowPoint":
    """§3.8–3.13. Deviations are taken in integers, where float32 would lose them."""
    count, most = len(runs), len(_STUDENT) + 1
    if not least <= count <= most:
        raise Refusal("run_count", point=name, count=count, low=least, high=most)
    point: FlowPoint = {"point": name, "run_count": count * ONE}
    for figure in ("flow_th", "meter_factor", "calibration_factor"):
        if figure in runs[0]:
            point[figure] = mean([run[figure] for run in runs])
    factor = point["meter_factor"]
    spread = 100 * rss(*[(run["meter_factor"] - factor) / factor for run in runs]) / sqrt(count - 1)
    of_mean, student = spread / sqrt(count), _STUDENT[count - 2]
    bounds.record(
        point, sd_pct=spread, sd_mean_pct=of_mean, student=student, random_pct=student * of_mean
    )
    crosscheck.confirm(point, lambda: array_path.point(runs))
    return point


def _total_pct(random: float, of_mean: float, parts: float) -> float:
    """§3.14; `parts` is √ΣΘi²."""
    systematic, uniform = COVERAGE * parts, parts / sqrt(3)
    if systematic < 0.8 * of_mean:
        return random
    if systematic > 8 * of_mean or not of_mean:
        return systematic
    return (random + systematic) / (of_mean + uniform) * rss(uniform, of_mean)


def _service_pct(given: "ProvingInputs", result: "MeterResult") -> list[float]:
    """ΘMt and ΘMP, for service away from the temperature and the pressure of the proving."""
    if given.get("service") != "yes":
        return []
    if given["service_min_c"] > given["service_max_c"]:
        raise Refusal("order", name="service_min_c", other="service_max_c")
    if given["pressure_min_mpa"] > given["pressure_max_mpa"]:
        raise Refusal("order", name="pressure_min_mpa", other="pressure_max_mpa")
    at_c, at_mpa = given["proving_temp_c"], given["proving_pressure_mpa"]
    away_c = max(given["service_max_c"] - at_c, at_c - given["service_min_c"])
    away_mpa = max(given["pressure_max_mpa"] - at_mpa, at_mpa - given["pressure_min_mpa"])
    turndown = given["nominal_flow_th"] / max(1, result["min_flow_th"])
    heat = to_float(given["temp_effect_pct"]) * turndown * to_float(away_c)
    squeeze = 10 * to_float(given["pressure_effect_pct"]) * to_float(away_mpa)
    bounds.record(result, service_temp_pct=heat, service_pressure_pct=squeeze)
    return [heat, squeeze]


def _unfit(given: "ProvingInputs", runs: "list[Run]", points: "list[FlowPoint]") -> list[str]:
    """What fails a meter whatever its bound: scattered runs, or a mass far from the reference."""
    for point in points:
        scattered = rounded(point["sd_pct"], 3) > given["sd_limit_pct"]
        point["verdict"] = "exceeded" if scattered else "within"
    ratios = [div(run["reference_kg"], run["meter_kg"]) for run in runs]
    far = min(ratios) < given["least_ratio"] or max(ratios) > given["most_ratio"]
    codes = ["runs_scattered"] * any(point["verdict"] == "exceeded" for point in points)
    return codes + ["factor_implausible"] * far


def prove(given: "ProvingInputs") -> "MeterResult":
    return finish(_prove(given))


def _prove(given: "ProvingInputs") -> "Job[MeterResult]":
    runs, result = yield from _runs(given)
    result["points"] = points = [
        _point(name, [run for run in runs if run["point"] == name], given["least_runs"])
        for name in sorted({run["point"] for run in runs}, key=int)
    ]
    for figure in ("meter_factor", "calibration_factor"):
        if figure in points[0]:
            result[figure] = mean([point[figure] for point in points])
    flows = [point["flow_th"] for point in points]
    worst = max(points, key=lambda point: point["random_pct"])
    result["min_flow_th"], result["max_flow_th"] = min(flows), max(flows)
    result["random_pct"], result["sd_mean_pct"] = worst["random_pct"], worst["sd_mean_pct"]

    factor = result["meter_factor"]
    curve = 100 * max(abs(point["meter_factor"] - factor) for point in points) / factor
    entered = [to_float(given[name]) for name in _SYSTEMATIC]
    parts = rss(curve, *(entered + _service_pct(given, result)))
    total = _total_pct(to_float(worst["random_pct"]), to_float(worst["sd_mean_pct"]), parts)
    bounds.record(result, curve_pct=curve, systematic_pct=COVERAGE * parts, meter_error_pct=total)
    bounds.judge(result, {"meter": _limit_pct(given)})
    result["sd_pct"] = max(point["sd_pct"] for point in points)
    result["sd_limit_pct"] = given["sd_limit_pct"]
    result["conditions"] += _unfit(given, runs, points)
    if result["conditions"]:
        result["verdict"] = "exceeded"
    if len(points) < _USUAL_POINTS:
        result["conditions"].append("few_flow_points")
    return crosscheck.check_all(result, lambda: array_path.proving(given, points))


def check_meter(given: "MeterInputs") -> "MeterResult":
    return finish(_check_meter(given))


def _check_meter(given: "MeterInputs") -> "Job[MeterResult]":
    """A routine check (КМХ): every run's deviation against the limit."""
    runs, result = yield from _runs(given)
    limit = _limit_pct(given)
    for run in runs:
        run["verdict"] = "within" if rounded(abs(run["deviation_pct"]), 3) <= limit else "exceeded"
    result["meter_error_pct"] = max(abs(run["deviation_pct"]) for run in runs)
    bounds.judge(result, {"meter": limit})
    return crosscheck.check_all(result, lambda: array_path.routine_check(given, runs))


_SERVICE = ("service", "yes")
PROVING = Method(
    meter_runs.FIELDS
    + (
        inputs.percent("reference_error_pct"),
        inputs.percent("density_error_pct", "0"),
        inputs.percent("thermal_error_pct", "0"),
        inputs.percent("computer_error_pct", "0.025"),
        inputs.percent("zero_error_pct", "0"),
        Whole("least_runs", "2", "20", "5"),
        Number("sd_limit_pct", "0.001", "5", "0.05"),
        Number("least_ratio", "0.5", "1", "0.95"),
        Number("most_ratio", "1", "2", "1.05"),
        Choice("service", "no yes", "no"),
        Number("nominal_flow_th", "0.001", "100000", None, _SERVICE),
        Number("temp_effect_pct", "0", "1", None, _SERVICE),
        inputs.temperature("proving_temp_c", None, _SERVICE),
        inputs.temperature("service_min_c", None, _SERVICE),
        inputs.temperature("service_max_c", None, _SERVICE),
        Number("pressure_effect_pct", "0", "1", None, _SERVICE),
        Number("proving_pressure_mpa", "0", "20", None, _SERVICE),
        Number("pressure_min_mpa", "0", "20", None, _SERVICE),
        Number("pressure_max_mpa", "0", "20", None, _SERVICE),
    ),
    prove,
    """
    min_flow_th
    max_flow_th
    *meter_factor MF
    *calibration_factor KM
    sd_pct max Sj
    sd_limit_pct
    sd_mean_pct S₀
    random_pct ε
    curve_pct 100·max|MFj − MF|/MF
    service_temp_pct δt·(Qnom/Qmin)·max|t − tp|
    service_pressure_pct 10·δP·max|P − Pp|
    systematic_pct Θ = 1.1·√ΣΘi²
    *meter_error_pct δ
    meter_limit_pct
    """,
    meter_runs.STEPS,
    """
    *point
    run_count n
    flow_th
    *meter_factor MFj
    calibration_factor KMj
    sd_pct S
    sd_mean_pct S₀ = S/√n
    student t
    random_pct ε = t·S₀
    verdict
    """,
    in_steps=_prove,
)
METER_CHECK = Method(
    meter_runs.FIELDS,
    check_meter,
    "*meter_error_pct max|δ|\n meter_limit_pct",
    meter_runs.STEPS + " verdict",
    in_steps=_check_meter,
)
