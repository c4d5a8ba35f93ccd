"""A tank's gauges against a tape, a thermometer and a hydrometer.

No standard at hand sets these limits. Each is the root of the sum of both sides' squared errors.
Both masses come from one table, so the table's error is left out of theirs.
"""

from .. import crosscheck
from ..accuracy.bounds import Floats, rss
from ..arrays.methods import comparison as array_path
from ..cast import cast
from ..fixed import Fixed, div, from_float, mean, mul, rounded, to_float
from ..forms import inputs
from ..forms.fields import OPTIONAL, Choice, Number, need
from ..forms.units import places_of
from ..readings import tape
from ..refusal import Refusal
from ..tank_stock import checked, error_bounds, observation
from . import gauging, tank
from .method import Method

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import Figures, Quantity, Record, StockResult, TankInputs
    from .types import ComparisonInputs, ComparisonResult, Deviation


def _by_hand(given: "ComparisonInputs", temp_c: Fixed) -> "TankInputs":
    water, sample_c = given["water_readings_mm"], given["hand_temp_c"]
    found = dict(
        given,
        method="static",
        level_mm=tape.level_mm(given),
        temp_c=temp_c,
        density_kgm3=mean(given["densities_kgm3"]),
        density_temp_c=temp_c if sample_c is None else sample_c,
        gravity_api=None,
        density_rd=None,
        instrument=given["hand_instrument"],
        gauge_alpha_ppm=given["tape_alpha_ppm"],
        level_error_mm=given["tape_error_mm"],
        water_error_mm=given["tape_error_mm"],
        temp_error_c=given["thermometer_error_c"],
        density_temp_error_c=given["thermometer_error_c"],
        density_error_kgm3=given["hydrometer_error_kgm3"],
        computer_error_pct=0,
    )
    if water:
        found["water_level_mm"] = tape.settle(water, "water_readings_mm", water=True)
    return cast("TankInputs", found)


def _measured(given: "TankInputs") -> "StockResult":
    stock = checked.measure(
        given["calibration"], cast("TankInputs", dict(given, table_error_pct=0))
    )
    if "combined_pct" not in stock:
        raise Refusal("no_product")
    return stock


def _density_pct(given: "TankInputs", stock: "StockResult") -> float:
    """The error of a stock's density in the tank."""
    if sample := observation.sample_of(given):
        sampled = to_float(stock["gain_factor"]) * error_bounds.sample_pct(given, stock, sample)
        return rss(sampled, error_bounds.heat_pct(given, stock))
    errors, (product_mm, water_mm) = Floats(given), observation.heads_mm(given)
    water = errors["water_error_mm"] * (given["water_density_kgm3"] / stock["rho_tank"] - 1)
    levels = rss(errors["level_error_mm"], water if water_mm else 0)
    return rss(error_bounds.pressure_pct(given), 100 * levels / to_float(product_mm))


def _row(quantity: str, panel: Fixed, by_hand: Fixed, *errors: float) -> "Deviation":
    """One quantity by both means. Its deviation is judged as it is shown."""
    deviation, limit, places = panel - by_hand, from_float(rss(*errors)), places_of(quantity)
    return {
        "quantity": quantity,
        "by_panel": panel,
        "by_hand": by_hand,
        "deviation": deviation,
        "joint_error": limit,
        "verdict": "exceeded"
        if rounded(abs(deviation), places) > rounded(limit, places)
        else "within",
    }


def _pressure_row(
    given: "ComparisonInputs", panel: "StockResult", hand: "StockResult", density_pct: float
) -> "Deviation":
    """The pressure that was read, against what the tape and the hydrometer say it should be."""
    gas = given["gas_density_kgm3"]

    def column_pa(stock: "StockResult") -> tuple[Fixed, Fixed]:
        """The pressure of the product over the sensor, and that of the water."""
        water_mm = max(0, stock["water_level_mm"] - given["sensor_height_mm"])
        product_mm = stock["level_mm"] - given["sensor_height_mm"] - water_mm
        product = mul(stock["rho_tank"] - gas, product_mm)
        water = mul(given["water_density_kgm3"] - gas, water_mm)
        return mul(product, given["gravity_ms2"]) // 1000, mul(water, given["gravity_ms2"]) // 1000

    read_pa, (product_pa, water_pa) = need(given, "pressure_pa"), column_pa(hand)
    expected_pa = read_pa - sum(column_pa(panel)) + product_pa + water_pa
    per_mm = to_float(mul(hand["rho_tank"], given["gravity_ms2"])) / 1000
    shares = rss(error_bounds.pressure_pct(given), density_pct) / 100
    tape_pa = per_mm * to_float(given["tape_error_mm"])
    return _row("pressure_pa", read_pa, expected_pa, shares * to_float(product_pa), tape_pa)


def _rows(
    given: "ComparisonInputs", hand_given: "TankInputs", panel: "StockResult", hand: "StockResult"
) -> "list[Deviation]":
    own, other = Floats(given), Floats(hand_given)
    channels: list[tuple[Quantity, Quantity]] = [
        ("level_mm", "level_error_mm"),
        ("temp_c", "temp_error_c"),
    ]
    if given["water_readings_mm"]:
        channels.insert(1, ("water_level_mm", "water_error_mm"))
    rows = [
        _row(name, need(panel, name), need(hand, name), own[e], other[e]) for name, e in channels
    ]
    hand_pct = _density_pct(hand_given, hand)
    if not observation.sample_of(given):
        rows.append(_pressure_row(given, panel, hand, hand_pct))
    density = to_float(hand["rho_tank"]) * rss(_density_pct(given, panel), hand_pct) / 100
    rows.append(_row("rho_tank", panel["rho_tank"], hand["rho_tank"], density))
    masses = rounded(panel["gross_kg"], 0), rounded(hand["gross_kg"], 0)
    errors = to_float(panel["gross_error_kg"]), to_float(hand["gross_error_kg"])
    return rows + [_row("gross_kg", masses[0], masses[1], *errors)]


def compare(given: "ComparisonInputs") -> "ComparisonResult":
    """The stock by the gauges and the stock by hand, and how far apart each quantity is."""
    panel = _measured(given)
    hand_given = _by_hand(given, mean(given["temps_c"]))
    crosscheck.confirm(hand_given, lambda: array_path.by_hand(given, hand_given), gauging.BY_HAND)
    hand = _measured(hand_given)
    rows = _rows(given, hand_given, panel, hand)
    error_kg = rss(to_float(panel["gross_error_kg"]), to_float(hand["gross_error_kg"]))
    unseen = panel["water_level_mm"] and not given["water_readings_mm"]
    result: ComparisonResult = {
        "rows": rows,
        "deviation_pct": div(100 * (panel["gross_kg"] - hand["gross_kg"]), hand["gross_kg"]),
        "mass_limit_pct": from_float(100 * error_kg / to_float(hand["gross_kg"])),
        "verdict": "exceeded" if any(row["verdict"] == "exceeded" for row in rows) else "within",
        "conditions": ["water_not_compared"] if unseen else [],
        "check": panel["check"],
    }

    def array_results() -> "list[Figures]":
        found = array_path.compare(given, hand_given, panel, hand)
        return [found[""]] + [found[row["quantity"]] for row in rows]

    crosscheck.confirm_rows(cast("list[Record]", [result]) + list(rows), array_results)
    return result


# What is taken by hand, in the order that it is taken.
TAPE = gauging.TAPE + (
    gauging.READINGS,
    gauging.WATER_READINGS,
    Number("tape_error_mm", "0", "20", "1"),
    Number("tape_alpha_ppm", "0", "30", "12.5"),
)
THERMOMETER = (gauging.TEMPS, Number("thermometer_error_c", "0", "5", "0.2"))
HYDROMETER = (
    gauging.DENSITIES,
    inputs.liquid_temperature("hand_temp_c", OPTIONAL),
    Choice("hand_instrument", "meter hydrometer15 hydrometer20", "hydrometer20"),
    Number("hydrometer_error_kgm3", "0", "20", "0.5"),
)
COMPARISON = Method(
    tank.VESSEL + tank.STATE + TAPE + THERMOMETER + HYDROMETER + tank.CONSTANTS,
    compare,
    "*deviation_pct 100·(m − m₀)/m₀\n *mass_limit_pct √(δm² + δm₀²)",
    "quantity\n by_panel\n by_hand\n *deviation\n *joint_error\n verdict",
)
