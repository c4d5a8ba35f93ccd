"""Manual gauging of a horizontal tank, and transfers from two gaugings (МИ 3242)."""

from .. import crosscheck, transfer
from ..accuracy import bounds, limits
from ..arrays.methods import tape as array_tape
from ..arrays.methods import transfer_error as array_path
from ..cast import cast
from ..fixed import from_float, mean
from ..forms import inputs
from ..forms.fields import OPTIONAL, Choice, Number, Rows, Series, TableName
from ..jobs import finish, row_by_row
from ..products import liquid_of
from ..readings import tape
from ..readings.profile import readings_needed
from ..refusal import Refusal
from ..tank_stock import DOCUMENT_ERROR_PCT, error_bounds
from . import tank
from .method import Method

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import StockResult, TankInputs, TransferResult, Values
    from .types import GaugedTransferInputs, GaugingInputs, TankTransferInputs, TransferErrorInputs


TAPE = (
    Choice("taken_by", "dip ullage", "dip"),
    inputs.level("base_height_mm"),
    inputs.level("measured_base_mm", None, ("taken_by", "dip")),
)
READINGS = Series("readings_mm", "0", "50000")
WATER_READINGS = Series("water_readings_mm", "0", "50000", OPTIONAL)
TEMPS = Series("temps_c", "-50", "150").varying("group", inputs.TEMP_ENDS)
DENSITIES = Series("densities_kgm3", "400", "1300").varying("group", inputs.DENSITY_ENDS)
BY_HAND = ("level_mm", "water_level_mm", "temp_c", "density_kgm3", "density_temp_c")
_DOCUMENT = {"method": "static", "document": "mi3242"}

_ERRORS = inputs.instrument_errors(table="0.25", level="2", temp="0.5", computer="0")
_TANK = (
    (TableName("table"),)
    + inputs.PRODUCT
    + TAPE
    + (
        Choice("temp_rule", "samples probe", "samples"),
        inputs.level("diameter_mm", None, ("temp_rule", "samples")),
        inputs.INSTRUMENT,
        inputs.BOTTOM,
    )
)
_GAUGING = (
    READINGS,
    WATER_READINGS,
    TEMPS,
    DENSITIES,
    inputs.liquid_temperature("density_temp_c", OPTIONAL),
)
_CONSTANTS = inputs.EXPANSION + _ERRORS
PAPERS = (
    Choice("two_samples", "no yes", "no"),  # even if both gave the same figures
    Number("waybill_kg", "1", "200000000", OPTIONAL),
    inputs.percent("waybill_error_pct", DOCUMENT_ERROR_PCT),
)


def _as_tank(given: "GaugingInputs") -> "TankInputs":
    """§11.1–11.2. A density with no temperature of its own was taken at the tank's."""
    level_mm = tape.level_mm(given)
    water = given["water_readings_mm"]
    if given["temp_rule"] == "probe":
        temp_c = mean(given["temps_c"])  # formula 9
    else:
        temp_c = tape.sampled_temp_c(given["temps_c"], level_mm, given["diameter_mm"])
    values: Values = {field.name: None for field in tank.TANK.fields}
    values.update(given)
    values.update(
        _DOCUMENT,
        shape="horizontal",
        air_weight="yes",
        level_mm=level_mm,
        water_level_mm=tape.settle(water, "water_readings_mm", water=True) if water else 0,
        temp_c=temp_c,
        density_kgm3=mean(given["densities_kgm3"]),  # formula 10
        density_temp_c=temp_c if given["density_temp_c"] is None else given["density_temp_c"],
    )
    return cast("TankInputs", values)


def gauge(given: "GaugingInputs") -> "StockResult":
    tank_inputs = _as_tank(given)
    crosscheck.confirm(tank_inputs, lambda: array_tape.gauging(given, tank_inputs), BY_HAND)
    result, count = tank.measure(tank_inputs), len(given["densities_kgm3"])
    if given["temp_rule"] == "probe" and given["instrument"] == "meter" and count > 1:
        levels_mm = tank_inputs["level_mm"], tank_inputs["water_level_mm"]
        result["conditions"] += ["few_densities"] * (count < readings_needed("mi3242", *levels_mm))
    return result


def moved(given: "TankInputs", states: "list[StockResult]") -> "TransferResult":
    document = limits.document_of(given)
    result = transfer.between(states[0], states[1], document, given["computer_error_pct"])
    result["rows"] = states
    return result


def between_states(
    given: "GaugedTransferInputs | TankTransferInputs",
    states: "list[TankInputs]",
    results: "list[StockResult]",
) -> "TransferResult":
    """The transfer with both its bounds, and the verdict on its document if it has one."""
    from ..tank_stock import sources, change  # noqa: I001  # the lower first, or they would nest

    result, two_samples = moved(states[0], results), given["two_samples"] == "yes"
    stocks = [(state["calibration"], state, stock) for state, stock in zip(states, results)]
    change.add_closer_bound(result, stocks, two_samples)
    result["budget"] = sources.budget_of(stocks, two_samples)
    if given["waybill_kg"]:
        change.judge_document(result, given["waybill_kg"], given["waybill_error_pct"])
    return result


def gauged_transfer(given: "GaugedTransferInputs") -> "TransferResult":
    """§12 and §13.4."""
    gaugings = [cast("GaugingInputs", dict(given, **row)) for row in given["gaugings"]]
    results = finish(row_by_row(gaugings, gauge))
    return between_states(given, [_as_tank(each) for each in gaugings], results)


def transfer_error(given: "TransferErrorInputs") -> "TransferResult":
    """Formulas 20–30 for two masses that are already known, as in example В.4."""
    liquid = liquid_of(given, given["density_kgm3"], given["density_temp_c"])
    liquid.density_kgm3(given["temp_c"])  # which refuses a temperature that it cannot have
    known, as_tank = bounds.Floats(given), cast("TankInputs", dict(given, **_DOCUMENT))
    response = bounds.response(liquid, given["temp_c"], given["density_temp_c"])
    beta, sample_beta, gain = response
    sample = bounds.sample_pct(known, sample_beta, known["density_kgm3"])
    heat = 100 * beta * known["temp_error_c"]
    states: list[StockResult] = []
    for row in given["states"]:
        state = bounds.Floats(row)
        water_mm = known["water_error_mm"] if row["water_level_mm"] else 0
        height_mm = state["level_mm"] - state["water_level_mm"]
        if height_mm < 0:
            raise Refusal("order", name="water_level_mm", other="level_mm").at(row=len(states) + 1)
        level = state["shape_factor"] * bounds.level_pct(
            height_mm, known["level_error_mm"], water_mm
        )
        combined = bounds.rss(known["table_error_pct"], level, gain * sample, heat)
        unmet = limits.unmet_by_inputs(as_tank)
        if row["water_level_mm"]:
            unmet += limits.unmet_by_water(limits.document_of(as_tank), given)
        known_state = dict(row, combined_pct=from_float(combined), conditions=unmet)
        states.append(cast("StockResult", known_state))
        if liquid.kind == "bitumen":
            temps_c = given["temp_c"], given["density_temp_c"]
            error_bounds.add_unknown_column(
                states[-1], liquid, *temps_c, given["density_error_kgm3"]
            )
    crosscheck.confirm_rows(states, lambda: array_path.states(given, liquid, response))
    result = moved(as_tank, states)
    if notes := limits.notes_of(as_tank):
        result["notes"] = notes
    del result["check"]  # the masses were given, so neither path computed them
    return result


TRANSFER_STEPS = """
    direction
    before_kg m₁
    after_kg m₂
    *gross_kg M = |m₁ − m₂|
    *vapour_kg
    *total_kg
    *net_kg
    air_weight_kg
    *gross_error_pct 1.1·√((m₁·C₁/M)² + (m₂·C₂/M)² + δN²)
    gross_error_kg
    gross_limit_pct
    net_error_pct
    net_limit_pct
    *closer_error_kg ΔR = 1.1·√Σ(s₂ − s₁)²
    *document_kg
    *document_difference_kg
    *difference_error_kg √(ΔR² + (δdoc·Mdoc/100)²)
    settled_min
"""

GAUGING = Method(_TANK + _GAUGING + _CONSTANTS, gauge, tank.STEPS)
GAUGED_TRANSFER = Method(
    _TANK + (Rows("gaugings", _GAUGING, 2, 2),) + _CONSTANTS + PAPERS,
    gauged_transfer,
    TRANSFER_STEPS,
    tank.STEPS,
)
_STATE = (
    Number("gross_kg", "0", "200000000"),
    inputs.level("level_mm"),
    inputs.level("water_level_mm", "0"),
    Number("shape_factor", "0", "10", "1"),
)
TRANSFER_ERROR = Method(
    inputs.PRODUCT
    + (
        Rows("states", _STATE, 2, 2),
        inputs.liquid_temperature("temp_c"),
        inputs.liquid_density("density_kgm3"),
        inputs.liquid_temperature("density_temp_c"),
    )
    + _ERRORS,
    transfer_error,
    TRANSFER_STEPS,
    "*gross_kg\n level_mm\n combined_pct C",
)
