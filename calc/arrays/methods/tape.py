"""Readings taken by hand, as the array path settles them."""

from ...fixed import ONE, Fixed
from ..backend import floats, rounded, total, vector

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...methods.types import GaugingInputs, LevelCheckInputs
    from ...types import Figures, TankInputs, TapeReadings


def mean(values: "Sequence[Fixed]") -> float:
    return total(vector(values)) / len(values)


def whole_mm(mean_mm: float, theirs: Fixed) -> float:
    return total(rounded(floats([mean_mm]), vector([theirs]), 1))


def settled_mm(readings: "Sequence[Fixed] | None", theirs: Fixed, is_water: bool) -> float:
    if not readings:
        return 0
    if abs(readings[0] - readings[1]) <= ONE:
        return whole_mm(mean(readings[:2]), theirs) if is_water else max(readings[:2]) / 1e12
    rising = sorted(readings)
    drops_highest = rising[3] - rising[2] > rising[1] - rising[0]
    return whole_mm(mean(rising[:3] if drops_highest else rising[1:]), theirs)


def level_mm(given: "TapeReadings", theirs: Fixed) -> float:
    readings = given["readings_mm"]
    if given["taken_by"] == "ullage":
        readings = [given["base_height_mm"] - ullage for ullage in readings]
    return settled_mm(readings, theirs, False)


def gauging(given: "GaugingInputs", theirs: "TankInputs") -> "Figures":
    """The inputs of the stock that a gauging by hand gives."""
    temps, level = given["temps_c"], theirs["level_mm"]  # which is compared, and chooses the rule
    if given["temp_rule"] == "probe":
        temp_c = mean(temps)
    elif level < 500 * ONE:
        temp_c = mean(temps[:1])
    elif 2500 * ONE < given["diameter_mm"] < 2 * level:
        temp_c = mean([temps[0], temps[2]] + [temps[1]] * 6)
    else:
        temp_c = mean([temps[0]] + [temps[1]] * 3)
    sample_c = given["density_temp_c"]
    return {
        "level_mm": level_mm(given, level),
        "water_level_mm": settled_mm(given["water_readings_mm"], theirs["water_level_mm"], True),
        "temp_c": temp_c,
        "density_kgm3": mean(given["densities_kgm3"]),
        "density_temp_c": temp_c if sample_c is None else sample_c / 1e12,
    }


def level_check(given: "LevelCheckInputs", their_level_mm: Fixed) -> "Figures":
    """The side of each whole metre is that of the integer path's mean, which is compared."""
    readings, metres = given["readings_mm"], -(-their_level_mm // (1000 * ONE))
    return {
        "tape_level_mm": mean(readings),
        "tape_error_mm": (15 + 15 * max(1, metres)) / 100,
        "difference_mm": mean([given["level_mm"] - reading for reading in readings]),
        "limit_mm": 3,
    }
