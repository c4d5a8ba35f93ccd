"""A tank's gauges against a tape, a thermometer and a hydrometer.

No standard at hand sets these limits. Each is the root of the sum of both sides' squared errors.
Both masses come from one table, so the table's error is left out of theirs.
"""

from math import sqrt

from .. import inputs, stock_bounds, tape
from ..bounds import Floats, rss
from ..cast import cast
from ..fields import OPTIONAL, Choice, Number, finish, need
from ..fixed import Fixed, div, from_float, mean, mul, rounded, to_float
from ..gravity import typed_kgm3
from ..refusal import Refusal
from ..stock import Stock, measuring
from ..units import places_of
from . import gauging, tank
from .method import Method

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import Job, Quantity, TankInputs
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


def _measured(given: "TankInputs") -> "Job[tuple[Stock, stock_bounds.Budget]]":
    given = cast("TankInputs", dict(given, table_error_pct=0))
    stock = yield from measuring(given["calibration"], given)
    yield None
    if not stock.budget:
        raise Refusal("no_product")
    return stock, stock.budget


def _density_pct(stock: Stock, budget: stock_bounds.Budget) -> float:
    """The error of its density in the tank."""
    if stock.sample:
        return rss(to_float(stock.result["gain_factor"]) * sqrt(budget.sample), sqrt(budget.heat))
    head_mm = to_float(stock.product_head_mm)
    water = budget.water_mm * (stock.given["water_density_kgm3"] / stock.result["rho_tank"] - 1)
    levels = rss(budget.level_mm, water if stock.water_head_mm else 0)
    return rss(stock_bounds.pressure_pct(stock, budget), 100 * levels / head_mm)


def _row(quantity: str, panel: Fixed, by_hand: Fixed, *errors: float) -> "Deviation":
    """Judged as it is shown."""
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
    panel: Stock, budget: stock_bounds.Budget, hand: Stock, density_pct: float
) -> "Deviation":
    """Against the pressure that the tape and the hydrometer say there should be."""
    given, gas = panel.given, panel.given["gas_density_kgm3"]

    def column_pa(stock: Stock) -> tuple[Fixed, Fixed]:
        """Of the product over the sensor, and of the water."""
        water_mm = max(0, stock.fill.water_mm - given["sensor_height_mm"])
        product_mm = stock.fill.level_mm - given["sensor_height_mm"] - water_mm
        product = mul(stock.result["rho_tank"] - gas, product_mm)
        water = mul(given["water_density_kgm3"] - gas, water_mm)
        return mul(product, given["gravity_ms2"]) // 1000, mul(water, given["gravity_ms2"]) // 1000

    read_pa, (product_pa, water_pa) = need(given, "pressure_pa"), column_pa(hand)
    expected_pa = read_pa - sum(column_pa(panel)) + product_pa + water_pa
    per_mm = to_float(mul(hand.result["rho_tank"], given["gravity_ms2"])) / 1000
    shares = rss(stock_bounds.pressure_pct(panel, budget), density_pct) / 100
    tape_pa = per_mm * to_float(hand.given["level_error_mm"])
    return _row("pressure_pa", read_pa, expected_pa, shares * to_float(product_pa), tape_pa)


def compare(given: "ComparisonInputs") -> "ComparisonResult":
    return finish(_compare(given))


def _compare(given: "ComparisonInputs") -> "Job[ComparisonResult]":
    given["density_kgm3"] = typed_kgm3(given)
    panel, panel_budget = yield from _measured(given)
    hand, hand_budget = yield from _measured(_by_hand(given, mean(given["temps_c"])))
    ours, theirs = panel.result, hand.result
    own, other = Floats(panel.given), Floats(hand.given)
    channels: list[tuple[Quantity, Quantity]] = [
        ("level_mm", "level_error_mm"),
        ("temp_c", "temp_error_c"),
    ]
    if given["water_readings_mm"]:
        channels.insert(1, ("water_level_mm", "water_error_mm"))
    rows = [
        _row(name, need(ours, name), need(theirs, name), own[e], other[e]) for name, e in channels
    ]
    hand_pct = _density_pct(hand, hand_budget)
    if not panel.sample:
        rows.append(_pressure_row(panel, panel_budget, hand, hand_pct))
    density = to_float(theirs["rho_tank"]) * rss(_density_pct(panel, panel_budget), hand_pct) / 100
    rows.append(_row("rho_tank", ours["rho_tank"], theirs["rho_tank"], density))
    masses = rounded(ours["gross_kg"], 0), rounded(theirs["gross_kg"], 0)
    errors = [to_float(stock["gross_error_kg"]) for stock in (ours, theirs)]
    rows.append(_row("gross_kg", masses[0], masses[1], *errors))
    unseen = ours["water_level_mm"] and not given["water_readings_mm"]
    return {
        "rows": rows,
        "deviation_pct": div(100 * (ours["gross_kg"] - theirs["gross_kg"]), theirs["gross_kg"]),
        "mass_limit_pct": from_float(100 * rss(*errors) / to_float(theirs["gross_kg"])),
        "verdict": "exceeded" if any(row["verdict"] == "exceeded" for row in rows) else "within",
        "conditions": ["water_not_compared"] if unseen else [],
        "check": ours["check"],
    }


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
    in_steps=_compare,
)
