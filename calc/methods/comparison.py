"""A tank's gauges against a tape, a thermometer and a hydrometer.

No standard at hand sets these limits. A quantity fails only beyond the plain sum of both sides'
errors, which instruments within their limits cannot pass. Beyond the root of the sum of their
squares, a repeat is advised.
Both masses come from one table, so the table's error is left out of theirs.
"""

from .. import crosscheck
from ..accuracy.bounds import Floats, rss
from ..arrays.methods import comparison as array_path
from ..cast import cast
from ..fixed import ONE, Fixed, div, from_float, mean, mul, rounded, to_float
from ..forms import inputs
from ..forms.fields import OPTIONAL, Choice, Number, need
from ..forms.units import places_of
from ..readings import tape
from ..refusal import Refusal
from ..tank_stock import checked, error_bounds, formulas, observation, sources
from . import gauging, tank
from .method import Method

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from ..calibration import Table
    from ..types import Figures, Quantity, Record, StockResult, TankInputs
    from .types import ComparisonInputs, ComparisonResult, Deviation


_READING_MM = ONE // 2  # a tape is read to the nearest millimetre


def _at_20_c(length_mm: Fixed, alpha_ppm: Fixed, temp_c: Fixed) -> Fixed:
    """A scale is true at 20 °C, so what it shows at t is H·(1 + αs·(t − 20))."""
    return mul(length_mm, formulas.wall_factor(temp_c, 0, alpha_ppm))


def _tape_alpha_ppm(given: "ComparisonInputs") -> Fixed:
    """What is left to be applied to the level by hand. An ullage has had its own."""
    return given["tape_alpha_ppm"] if given["taken_by"] == "dip" else 0


def by_hand(given: "ComparisonInputs") -> "TankInputs":
    """The inputs that the tape, the thermometer and the hydrometer give."""
    water, sample_c = given["water_readings_mm"], given["hand_temp_c"]
    level_mm, temp_c, base_mm = (
        tape.level_mm(given),
        mean(given["temps_c"]),
        given["base_height_mm"],
    )
    if given["taken_by"] == "ullage":  # that part of the tape hangs in the vapour
        vapour_c = temp_c if given["vapour_temp_c"] is None else given["vapour_temp_c"]
        level_mm = base_mm - _at_20_c(base_mm - level_mm, given["tape_alpha_ppm"], vapour_c)
    found = dict(
        given,
        method="static",
        level_mm=level_mm,
        profile_kgm3=None,
        temp_c=temp_c,
        density_kgm3=mean(given["densities_kgm3"]),
        density_temp_c=temp_c if sample_c is None else sample_c,
        gravity_api=None,
        density_rd=None,
        instrument=given["hand_instrument"],
        gauge_alpha_ppm=_tape_alpha_ppm(given),
        level_error_mm=given["tape_error_mm"],
        water_error_mm=given["tape_error_mm"],
        temp_error_c=given["thermometer_error_c"],
        density_temp_error_c=given["thermometer_error_c"],
        density_error_kgm3=given["hydrometer_error_kgm3"],
        computer_error_pct=0,
    )
    if water:
        found["water_level_mm"] = tape.settle(water, "water_readings_mm", water=True)
    inputs_found = cast("TankInputs", found)
    names = gauging.BY_HAND + ("gauge_alpha_ppm",)
    crosscheck.confirm(found, lambda: array_path.by_hand(given, inputs_found), names)
    return inputs_found


class _Side:
    """The stock by the gauges, or the stock by hand. `alpha_ppm` is that of its scale."""

    def __init__(
        self,
        given: "TankInputs",
        alpha_ppm: Fixed,
        measure: "Callable[[Table, TankInputs], StockResult]",
    ) -> None:
        self.given = given = cast("TankInputs", dict(given, table_error_pct=0))
        self.stock = measure(given["calibration"], given)
        self._alpha_ppm = alpha_ppm
        if "combined_pct" not in self.stock:
            raise Refusal("no_product")

    def true_mm(self, name: "Quantity") -> Fixed:
        return _at_20_c(need(self.stock, name), self._alpha_ppm, self.stock["temp_c"])

    def density_errors_pct(self) -> list[float]:
        """The terms of the error of its density in the tank."""
        given, stock, errors = self.given, self.stock, Floats(self.given)
        if sample := observation.sample_of(given):
            _, sample_beta, gain = stock["response"]
            return [
                100 * gain * errors["density_error_kgm3"] / to_float(sample[0]),
                100 * gain * sample_beta * errors["density_temp_error_c"],
                error_bounds.heat_pct(given, stock),
                to_float(stock.get("column_error_pct", 0)),
            ]
        product_mm, water_mm = observation.heads_mm(given)
        heavier = abs(given["water_density_kgm3"] / stock["rho_tank"] - 1) if water_mm else 0
        return [
            error_bounds.pressure_pct(given),
            100 * errors["level_error_mm"] / to_float(product_mm),
            100 * errors["water_error_mm"] * heavier / to_float(product_mm),
        ]

    def mass_errors_kg(self, reading_mm: Fixed = 0) -> float:
        """The plain sum of the errors of its mass. `reading_mm` is added to those of its levels."""
        given = self.given.copy()
        given["level_error_mm"] += reading_mm
        given["water_error_mm"] += reading_mm
        found = sources.of_stock((given["calibration"], given, self.stock))
        return sum([abs(each.effect_kg) for each in found if each.name != "vapour_error_pct"])


def _is_beyond(row: "Deviation", limit: Fixed) -> bool:
    """A deviation is judged as it is shown."""
    places = places_of(row["quantity"])
    return rounded(abs(row["deviation"]), places) > rounded(limit, places)


def _row(
    quantity: str, panel: Fixed, by_hand: Fixed, errors: "Sequence[float]", summed: Fixed
) -> "Deviation":
    row: Deviation = {
        "quantity": quantity,
        "by_panel": panel,
        "by_hand": by_hand,
        "deviation": panel - by_hand,
        "joint_error": from_float(rss(*errors)),
    }
    row["summed_error"] = max(summed, row["joint_error"])
    row["verdict"] = "exceeded" if _is_beyond(row, row["summed_error"]) else "within"
    return row


def _pressure_row(panel: _Side, hand: _Side) -> "Deviation":
    """The pressure that was read, against what the tape and the hydrometer say it should be."""
    given, gas = panel.given, panel.given["gas_density_kgm3"]

    def column_pa(stock: "StockResult", level_mm: Fixed) -> tuple[Fixed, Fixed]:
        """The pressure of the product over the sensor, and that of the water."""
        water_mm = max(0, stock["water_level_mm"] - given["sensor_height_mm"])
        product = mul(stock["rho_tank"] - gas, level_mm - given["sensor_height_mm"] - water_mm)
        water = mul(given["water_density_kgm3"] - gas, water_mm)
        return mul(product, given["gravity_ms2"]) // 1000, mul(water, given["gravity_ms2"]) // 1000

    read_pa = need(given, "pressure_pa")
    product_pa, water_pa = column_pa(hand.stock, hand.true_mm("level_mm"))
    expected_pa = read_pa - sum(column_pa(panel.stock, given["level_mm"])) + product_pa + water_pa
    per_mm = to_float(mul(hand.stock["rho_tank"], given["gravity_ms2"])) / 1000
    shares = [error_bounds.pressure_pct(given)] + hand.density_errors_pct()
    errors = [share * to_float(product_pa) / 100 for share in shares]
    errors.append(per_mm * to_float(hand.given["level_error_mm"]))
    summed = from_float(sum(errors) + per_mm * to_float(_READING_MM))
    return _row("pressure_pa", read_pa, expected_pa, errors, summed)


def _rows(panel: _Side, hand: _Side, has_water: bool) -> "list[Deviation]":
    own, other, rows = Floats(panel.given), Floats(hand.given), []
    levels: list[tuple[Quantity, Quantity]] = [("level_mm", "level_error_mm")]
    for name, error in levels + [("water_level_mm", "water_error_mm")] * has_water:
        errors = [own[error], other[error]]
        summed = need(panel.given, error) + need(hand.given, error) + _READING_MM
        rows.append(_row(name, panel.true_mm(name), hand.true_mm(name), errors, summed))
    errors = [own["temp_error_c"], other["temp_error_c"]]
    summed = panel.given["temp_error_c"] + hand.given["temp_error_c"]
    rows.append(_row("temp_c", panel.stock["temp_c"], hand.stock["temp_c"], errors, summed))
    if not observation.sample_of(panel.given):
        rows.append(_pressure_row(panel, hand))
    densities = panel.stock["rho_tank"], hand.stock["rho_tank"]
    shares = panel.density_errors_pct() + hand.density_errors_pct()
    errors = [share * to_float(densities[1]) / 100 for share in shares]
    rows.append(_row("rho_tank", densities[0], densities[1], errors, from_float(sum(errors))))
    masses = [rounded(side.stock["gross_kg"], 0) for side in (panel, hand)]
    errors = [to_float(side.stock["gross_error_kg"]) for side in (panel, hand)]
    summed = from_float(panel.mass_errors_kg() + hand.mass_errors_kg(_READING_MM))
    return rows + [_row("gross_kg", masses[0], masses[1], errors, summed)]


def held_against(
    given: "ComparisonInputs",
    hand_given: "TankInputs",
    alphas_ppm: tuple[Fixed, Fixed],
    measure: "Callable[[Table, TankInputs], StockResult]" = checked.measure,
) -> "ComparisonResult":
    """`alphas_ppm` are those of the gauge's scale and of the tape."""
    panel, hand = _Side(given, alphas_ppm[0], measure), _Side(hand_given, alphas_ppm[1], measure)
    rows, hand_kg = _rows(panel, hand, bool(given["water_readings_mm"])), hand.stock["gross_kg"]
    unseen = given["water_level_mm"] and not given["water_readings_mm"]
    result: ComparisonResult = {
        "rows": rows,
        "deviation_pct": div(100 * (panel.stock["gross_kg"] - hand_kg), hand_kg),
        "mass_limit_pct": div(100 * rows[-1]["joint_error"], hand_kg),
        "verdict": "exceeded" if any(row["verdict"] == "exceeded" for row in rows) else "within",
        "conditions": ["water_not_compared"] if unseen else [],
        "check": panel.stock["check"],
    }
    if result["verdict"] == "within" and any(_is_beyond(row, row["joint_error"]) for row in rows):
        result["notes"] = ["repeat_advised"]

    def array_results() -> "list[Figures]":
        stocks = [(given["calibration"], side.given, side.stock) for side in (panel, hand)]
        found = array_path.compare_stocks(stocks[0], stocks[1], alphas_ppm)
        return [found[""]] + [found[row["quantity"]] for row in rows]

    crosscheck.confirm_rows(cast("list[Record]", [result]) + list(rows), array_results)
    return result


def compare(given: "ComparisonInputs") -> "ComparisonResult":
    """The stock by the gauges and the stock by hand, and how far apart each quantity is."""
    gauge_ppm = given["gauge_alpha_ppm"] if given["shell"] in (None, "no") else 0
    return held_against(given, by_hand(given), (gauge_ppm, _tape_alpha_ppm(given)))


# What is taken by hand, in the order that it is taken.
TAPE = gauging.TAPE + (
    gauging.READINGS,
    gauging.WATER_READINGS,
    Number("tape_error_mm", "0", "20", "1"),
    Number("tape_alpha_ppm", "0", "30", "12.5"),
    inputs.liquid_temperature("vapour_temp_c", OPTIONAL, ("taken_by", "ullage")),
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
    "quantity\n by_panel\n by_hand\n *deviation\n joint_error\n *summed_error\n verdict",
)
