"""The comparison with manual gauging on the array path. Both stocks have been checked."""

from ...fixed import ONE
from .. import observation
from ..backend import Columns, floats, records, total, vector
from ..bounds import rss
from . import tape

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...methods.types import ComparisonInputs
    from ...types import Array, Figures, NamedArrays, StockResult, TankInputs


def by_hand(given: "ComparisonInputs", theirs: "TankInputs") -> "Figures":
    """The inputs of the stock that the tape, the thermometer and the hydrometer give."""
    temp_c, water = tape.mean(given["temps_c"]), given["water_readings_mm"]
    water_mm = tape.settled_mm(water, theirs["water_level_mm"], True)
    return {
        "level_mm": tape.level_mm(given, theirs["level_mm"]),
        "water_level_mm": water_mm if water else given["water_level_mm"] / 1e12,
        "temp_c": temp_c,
        "density_kgm3": tape.mean(given["densities_kgm3"]),
        "density_temp_c": temp_c if given["hand_temp_c"] is None else given["hand_temp_c"] / 1e12,
    }


def _pressure_pct(given: "TankInputs", column: observation.Weighings) -> "Array":
    known = Columns([given])
    errors = rss(known["pressure_error_pct"] * known["pressure_pa"], column.vapour_error_pa * 100)
    return errors / column.pressure_pa / column.product_share


def _density_pct(given: "TankInputs", stock: "StockResult") -> "Array":
    known, found = Columns([given]), Columns([stock])
    if observation.is_weighed(given):
        column = observation.Weighings([given])
        heavier = (known["water_density_kgm3"] / found["rho_tank"] - 1) * (column.water_mm > 0)
        levels_mm = rss(known["level_error_mm"], known["water_error_mm"] * heavier)
        return rss(_pressure_pct(given, column), levels_mm / column.product_mm * 100)
    reading = known["density_error_kgm3"] / observation.Samples([given]).readings
    sample = rss(reading, known["density_temp_error_c"] * stock["response"][1])
    return rss(sample * found["gain_factor"], found["beta_perc"] * known["temp_error_c"]) * 100


def _row(panel: "Array", hand: "Array", deviation: "Array", error: "Array") -> "Figures":
    found: NamedArrays = {
        "by_panel": panel,
        "by_hand": hand,
        "deviation": deviation,
        "joint_error": error,
    }
    return records(found)[0]


def _pressure_row(
    given: "TankInputs", stocks: "tuple[StockResult, StockResult]", tape_mm: "Array", pct: "Array"
) -> "Figures":
    known, found, sensor_mm = Columns([given, given]), Columns(stocks), given["sensor_height_mm"]
    floors = [max(sensor_mm, stock["water_level_mm"]) for stock in stocks]
    per_kgm3_mm, gas = known["gravity_ms2"] / 1000, known["gas_density_kgm3"]
    heads_mm = vector([stock["level_mm"] - floor for stock, floor in zip(stocks, floors)])
    product_pa = (found["rho_tank"] - gas) * heads_mm * per_kgm3_mm
    water_mm = vector([floor - sensor_mm for floor in floors])
    columns_pa = product_pa + (known["water_density_kgm3"] - gas) * water_mm * per_kgm3_mm
    read_pa, deviation = Columns([given])["pressure_pa"], columns_pa[:1] - columns_pa[1:]
    shares = rss(_pressure_pct(given, observation.Weighings([given])), pct) / 100
    error = rss(shares * product_pa[1:], (found["rho_tank"] * per_kgm3_mm)[1:] * tape_mm)
    row = _row(read_pa, read_pa - deviation, deviation, error)
    return dict(row, size_of_deviation=total(abs(columns_pa)) / 2)


def compare(
    given: "ComparisonInputs", hand_given: "TankInputs", panel: "StockResult", hand: "StockResult"
) -> "dict[str, Figures]":
    """A row for each quantity, by its name; and under "" the figures of the whole comparison."""
    known, found = Columns([given]), {}
    hand_pct, tape_mm = _density_pct(hand_given, hand), known["tape_error_mm"]
    both_pct = rss(_density_pct(given, panel), hand_pct)
    mass_kg = rss(vector([panel["gross_error_kg"]]), hand["gross_error_kg"] / 1e12)
    masses = [(2 * stock["gross_kg"] + ONE) // (2 * ONE) * ONE for stock in (panel, hand)]
    for name, ours, theirs, error in (
        ("level_mm", panel["level_mm"], hand["level_mm"], rss(known["level_error_mm"], tape_mm)),
        (
            "water_level_mm",
            panel["water_level_mm"],
            hand["water_level_mm"],
            rss(known["water_error_mm"], tape_mm),
        ),
        (
            "temp_c",
            panel["temp_c"],
            hand["temp_c"],
            rss(known["temp_error_c"], known["thermometer_error_c"]),
        ),
        (
            "rho_tank",
            panel["rho_tank"],
            hand["rho_tank"],
            both_pct * (hand["rho_tank"] / 1e12) / 100,
        ),
        ("gross_kg", masses[0], masses[1], mass_kg),
    ):
        found[name] = _row(vector([ours]), vector([theirs]), vector([ours - theirs]), error)
    if observation.is_weighed(given):
        found["pressure_pa"] = _pressure_row(given, (panel, hand), tape_mm, hand_pct)
    per_kg = floats([100 / (hand["gross_kg"] / 1e12)])
    deviation_pct = vector([panel["gross_kg"] - hand["gross_kg"]]) * per_kg
    found[""] = records({"deviation_pct": deviation_pct, "mass_limit_pct": mass_kg * per_kg})[0]
    return found
