"""The comparison with manual gauging on the array path. Both stocks have been checked."""

from ...cast import cast
from ...fixed import ONE, Fixed
from .. import observation, sources
from ..backend import Columns, floats, np, records, total, vector
from ..bounds import rss
from . import tape

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...methods.types import ComparisonInputs
    from ...types import (
        Array,
        ColumnName,
        ComputedStock,
        Figures,
        NamedArrays,
        StockResult,
        TankInputs,
    )


_LEVELS: "tuple[ColumnName, ...]" = ("level_mm", "water_level_mm")
_LEVEL_ERRORS: "tuple[ColumnName, ...]" = ("level_error_mm", "water_error_mm")


def by_hand(given: "ComparisonInputs", theirs: "TankInputs") -> "Figures":
    """The inputs of the stock that the tape, the thermometer and the hydrometer give."""
    temp_c, water = tape.mean(given["temps_c"]), given["water_readings_mm"]
    water_mm = tape.settled_mm(water, theirs["water_level_mm"], True)
    stretch, base_mm = 0.0, given["base_height_mm"] / 1e12
    if given["taken_by"] == "ullage":
        vapour_c = temp_c if given["vapour_temp_c"] is None else given["vapour_temp_c"] / 1e12
        stretch = given["tape_alpha_ppm"] / 1e12 * (vapour_c - 20) / 10**6
    ullage = given["base_height_mm"] - theirs["level_mm"]
    read_mm = tape.level_mm(given, theirs["level_mm"] + int(ullage * (stretch / (1 + stretch))))
    return {
        "level_mm": read_mm - (base_mm - read_mm) * stretch,
        "water_level_mm": water_mm if water else given["water_level_mm"] / 1e12,
        "gauge_alpha_ppm": given["tape_alpha_ppm"] / 1e12 * (given["taken_by"] != "ullage"),
        "temp_c": temp_c,
        "density_kgm3": tape.mean(given["densities_kgm3"]),
        "density_temp_c": temp_c if given["hand_temp_c"] is None else given["hand_temp_c"] / 1e12,
    }


def _pressure_pct(given: "TankInputs", column: observation.Weighings) -> "Array":
    known = Columns([given])
    errors = rss(known["pressure_error_pct"] * known["pressure_pa"], column.vapour_error_pa * 100)
    return errors / column.pressure_pa / column.product_share


def _density_errors_pct(given: "TankInputs", stock: "StockResult") -> "list[Array]":
    known, found = Columns([given]), Columns([stock])
    if observation.is_weighed(given):
        column = observation.Weighings([given])
        heavier = abs(known["water_density_kgm3"] / found["rho_tank"] - 1) * (column.water_mm > 0)
        levels_mm = known["level_error_mm"], known["water_error_mm"] * heavier
        return [_pressure_pct(given, column)] + [mm / column.product_mm * 100 for mm in levels_mm]
    reading = known["density_error_kgm3"] / observation.Samples([given]).readings
    sample = reading, known["density_temp_error_c"] * stock["response"][1]
    heat = found["beta_perc"] * known["temp_error_c"] * 100
    return [term * found["gain_factor"] * 100 for term in sample] + [
        heat,
        found["column_error_pct"],
    ]


def _row(
    panel: "Array", hand: "Array", deviation: "Array", errors: "list[Array]", summed: "Array" = None
) -> "Figures":
    joint = rss(*errors)
    found: NamedArrays = {
        "by_panel": panel,
        "by_hand": hand,
        "deviation": deviation,
        "joint_error": joint,
        "summed_error": np.maximum(sum(errors) if summed is None else summed, joint),
    }
    return records(found)[0]


def _pressure_row(panel: "ComputedStock", hand: "ComputedStock", stretch: "Array") -> "Figures":
    """`stretch` is the share by which the tape has grown."""
    given, stocks = panel[1], (panel[2], hand[2])
    known, found, sensor_mm = Columns([given, given]), Columns(stocks), given["sensor_height_mm"]
    floors = [max(sensor_mm, stock["water_level_mm"]) for stock in stocks]
    per_kgm3_mm, gas = known["gravity_ms2"] / 1000, known["gas_density_kgm3"]
    heads_mm = vector([stock["level_mm"] - floor for stock, floor in zip(stocks, floors)])
    heads_mm = heads_mm + found["level_mm"] * floats([0, total(stretch)])
    product_pa = (found["rho_tank"] - gas) * heads_mm * per_kgm3_mm
    water_mm = vector([floor - sensor_mm for floor in floors])
    columns_pa = product_pa + (known["water_density_kgm3"] - gas) * water_mm * per_kgm3_mm
    shares = [_pressure_pct(given, observation.Weighings([given]))] + _density_errors_pct(*hand[1:])
    per_mm = (found["rho_tank"] * per_kgm3_mm)[1:]
    errors = [share * product_pa[1:] / 100 for share in shares]
    errors.append(per_mm * Columns([hand[1]])["level_error_mm"])
    read_pa, deviation = Columns([given])["pressure_pa"], columns_pa[:1] - columns_pa[1:]
    row = _row(read_pa, read_pa - deviation, deviation, errors, sum(errors) + per_mm / 2)
    return dict(row, size_of_deviation=total(abs(columns_pa)) / 2)


def _summed_kg(stock: "ComputedStock", reading_mm: Fixed) -> float:
    table, given, result = stock
    wider = {name: cast("int", given.get(name)) + reading_mm for name in _LEVEL_ERRORS}
    effects = sources.effects_kg((table, cast("TankInputs", dict(given, **wider)), result))
    return sum([abs(effects[name]) for name in effects if name != "vapour"])


def compare_stocks(
    panel: "ComputedStock", hand: "ComputedStock", alphas_ppm: tuple[Fixed, Fixed]
) -> "dict[str, Figures]":
    """A row for each quantity, by its name; and under "" the figures of the whole comparison."""
    own, other, ours, theirs = [Columns([part]) for part in (panel[1], hand[1], panel[2], hand[2])]
    stretches = [
        (side["temp_c"] - 20) * (alpha / 1e12 / 10**6)
        for side, alpha in zip((ours, theirs), alphas_ppm)
    ]

    def difference(name: "ColumnName") -> "Array":
        return vector([cast("int", panel[2].get(name)) - cast("int", hand[2].get(name))])

    found: dict[str, Figures] = {}
    for name, error in zip(_LEVELS, _LEVEL_ERRORS):
        growths = ours[name] * stretches[0], theirs[name] * stretches[1]
        errors, deviation = [own[error], other[error]], difference(name) + growths[0] - growths[1]
        true_mm = ours[name] + growths[0], theirs[name] + growths[1]
        found[name] = _row(true_mm[0], true_mm[1], deviation, errors, sum(errors) + 1 / 2)
        found[name]["size_of_deviation"] = total(abs(growths[0]) + abs(growths[1]) + abs(deviation))
    errors = [own["temp_error_c"], other["temp_error_c"]]
    found["temp_c"] = _row(ours["temp_c"], theirs["temp_c"], difference("temp_c"), errors)
    shares = _density_errors_pct(*panel[1:]) + _density_errors_pct(*hand[1:])
    errors = [share * theirs["rho_tank"] / 100 for share in shares]
    found["rho_tank"] = _row(ours["rho_tank"], theirs["rho_tank"], difference("rho_tank"), errors)
    masses = [(2 * stock[2]["gross_kg"] + ONE) // (2 * ONE) * ONE for stock in (panel, hand)]
    errors = [ours["gross_error_kg"], theirs["gross_error_kg"]]
    summed = floats([_summed_kg(panel, 0) + _summed_kg(hand, ONE // 2)])
    deviation = vector([masses[0] - masses[1]])
    found["gross_kg"] = _row(vector(masses[:1]), vector(masses[1:]), deviation, errors, summed)
    if observation.is_weighed(panel[1]):
        found["pressure_pa"] = _pressure_row(panel, hand, stretches[1])
    per_kg = 100 / theirs["gross_kg"]
    whole: NamedArrays = {
        "deviation_pct": difference("gross_kg") * per_kg,
        "mass_limit_pct": rss(*errors) * per_kg,
    }
    found[""] = records(whole)[0]
    return found
