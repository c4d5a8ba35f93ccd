"""One run of a mass meter against a prover or a master meter (ReportViz §3.5–3.10)."""

from .. import crosscheck
from ..arrays.methods import meters as array_path
from ..cast import cast
from ..fixed import ONE, div, fx, mul
from ..forms import inputs
from ..forms.fields import OPTIONAL, Choice, Number, Rows, Whole
from ..liquids.density import Liquid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .types import MeterInputs, Run, RunInputs


_CALIBRATION_C = fx("20")
_RESTRAINT = fx("0.95")  # of a pipe that is held at its ends


def _prover_mass(given: "MeterInputs", run: "Run") -> None:
    """The prover's volume at its temperature and pressure, times the density reduced to them."""
    temp_c, pressure_mpa = run["temp_c"], run["pressure_mpa"]
    liquid = Liquid(
        given["standard"],
        given["group"],
        run["density_kgm3"],
        run["density_temp_c"],
        run["density_pressure_mpa"],
    )
    if given["reference"] == "compact":  # its switches sit on a rod, outside the liquid
        heat = ONE + mul(given["area_alpha_ppm"], temp_c - _CALIBRATION_C) // 1_000_000
        rod = ONE + mul(given["rod_alpha_ppm"], run["rod_temp_c"] - _CALIBRATION_C) // 1_000_000
        heat = mul(heat, rod)
    else:
        heat = ONE + 3 * mul(given["wall_alpha_ppm"], temp_c - _CALIBRATION_C) // 1_000_000
    stretch = div(mul(pressure_mpa, given["bore_mm"]), mul(given["modulus_mpa"], given["wall_mm"]))
    volume_m3 = mul(mul(given["prover_volume_m3"], heat), ONE + mul(_RESTRAINT, stretch))
    run["rho_prover"] = liquid.density_kgm3(temp_c, pressure_mpa)
    run["reference_kg"] = mul(volume_m3, run["rho_prover"])
    run["bands"] = liquid.bands()


def evaluate(given: "MeterInputs", row: "RunInputs") -> "Run":
    """One run: both masses, the flow, the new factors and the deviation."""
    run = cast("Run", dict(row, point=str(row["point"])))
    if given["reference"] != "master":
        _prover_mass(given, run)
    reference_kg = run["reference_kg"]
    run["meter_kg"] = meter_kg = div(1000 * run["pulse_count"], given["pulses_pert"])
    run["flow_th"] = div(3600 * reference_kg, 1000 * run["time_s"])
    run["meter_factor"] = div(mul(given["set_meter_factor"], reference_kg), meter_kg)
    if given["set_calibration_factor"] is not None:
        run["calibration_factor"] = div(
            mul(given["set_calibration_factor"], reference_kg), meter_kg
        )
    run["deviation_pct"] = div(100 * (meter_kg - reference_kg), reference_kg)
    return crosscheck.check_all(run, lambda: array_path.run(given, row, run))


_PROVER, _COMPACT = ("reference", "prover", "compact"), ("reference", "compact")
_RUN = (
    Whole("point", "1", "20"),
    Number("time_s", "0.01", "100000"),
    Number("pulse_count", "1", "1000000000"),
    Number("reference_kg", "0.001", "10000000", None, ("reference", "master")),
    inputs.temperature("temp_c", None, _PROVER),
    Number("pressure_mpa", "0", "10.34", None, _PROVER),
    inputs.density("density_kgm3", None, _PROVER),
    inputs.temperature("density_temp_c", None, _PROVER),
    Number("density_pressure_mpa", "0", "10.34", None, _PROVER),
    inputs.temperature("rod_temp_c", None, _COMPACT),
)
FIELDS = (
    Choice("reference", "master prover compact", "master"),
    Rows("runs", _RUN, 1, 200),
    Number("pulses_pert", "1", "1000000000"),
    Number("set_meter_factor", "0.5", "2", "1"),
    Number("set_calibration_factor", "0.001", "1000000", OPTIONAL),
    Choice("duty", "working control", "working"),
    Number("working_limit_pct", "0.01", "5", "0.25", ("duty", "working")),
    Number("control_limit_pct", "0.01", "5", "0.20", ("duty", "control")),
    Choice("standard", "r50 api", "r50", _PROVER),
    Choice("group", "crude products lube", None, _PROVER),
    Number("prover_volume_m3", "0.001", "1000", None, _PROVER),
    Number("bore_mm", "10", "3000", None, _PROVER),
    Number("wall_mm", "1", "200", None, _PROVER),
    Number("modulus_mpa", "10000", "500000", "207000", _PROVER),
    Number("wall_alpha_ppm", "0", "30", "11.2", ("reference", "prover")),
    Number("area_alpha_ppm", "0", "60", None, _COMPACT),
    Number("rod_alpha_ppm", "0", "30", None, _COMPACT),
)
STEPS = """
    *point
    rho_prover
    reference_kg M₀
    meter_kg M = N/K
    flow_th 3600·M₀/T
    meter_factor MF·M₀/M
    calibration_factor KM·M₀/M
    *deviation_pct 100·(M − M₀)/M₀
"""
