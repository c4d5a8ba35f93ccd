"""Finds the rows of a calibration table that do not fit their neighbours."""

from ...calc.calibration import UM

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...calc.calibration import Table
    from ...calc.fixed import Fixed
    from ...calc.types import Job


_LEAST_DIGIT_UL = 1000  # a finer one is left by converting gallons or barrels
_ROWS_FOR_THE_DIGIT = 400


def last_digit(table: "Table") -> int:
    """What the volumes have been rounded to, in the table's own unit."""
    volumes = [table.volumes[n] for n in range(min(len(table), _ROWS_FOR_THE_DIGIT))]
    digit = 10**9
    while digit > 1 and any(volume % digit for volume in volumes):
        digit //= 10
    if digit * table.unit_ul >= _LEAST_DIGIT_UL:
        return digit
    found: list[int] = []
    for _ in range(3):  # the least difference of differences is one unit
        volumes = [b - a for a, b in zip(volumes, volumes[1:])]
        found += [abs(each) for each in volumes if abs(each) * table.unit_ul > 100]
    return min(found or [1])


def _is_off_the_curve(steps: "Sequence[int]", digit: int) -> bool:
    """Of the middle one of seven evenly spaced rows, by the six steps between them.

    The row is held against the cubic through two neighbours on each side. A change of belt
    departs from that too, but it bends the curve once. A wrong row bends it at three rows.
    """
    bends = [b - a for a, b in zip(steps, steps[1:])]
    error = (bends[1] + bends[3] - 2 * bends[2]) / 6
    if abs(error) <= max(3 * digit, (steps[2] + steps[3]) / 100):
        return False
    # Against the bends further out, a typo gives once its error on each side, and −2 times at it.
    shares = [(bends[near] - bends[far]) / error for near in (1, 3) for far in (0, 4)]
    middle = (bends[2] - (bends[0] + bends[4]) / 2) / error
    return min(shares) > max(0.5, 2.5 * digit / abs(error)) and middle < -1.25


def _has_odd_slopes(runs: "Sequence[int]", steps: "Sequence[int]", digit: int) -> bool:
    """Of the middle one of five rows at any spacing: one of its slopes is too steep, and the
    other too shallow, by over a tenth."""
    before, into, out, after = [step / run for step, run in zip(steps, runs)]
    low, high = min(before, after), max(before, after)
    excess = min(max(into, out) - high, low - min(into, out))
    # Rounding alone moves a step by up to two units of the table's last digit.
    return excess > 0.1 * high and excess * min(runs[1], runs[2]) > 2.5 * digit


def _bend(table: "Table", index: int) -> float:
    levels, volumes = table.levels_um, table.volumes
    into, out = [
        (volumes[n + 1] - volumes[n]) / (levels[n + 1] - levels[n]) for n in (index - 1, index)
    ]
    return abs(out - into)


def _add(found: list[int], table: "Table", index: int) -> None:
    """A wrong row also disturbs two on each side. It is the one that bends the curve most."""
    if not found or index > found[-1] + 2:
        found.append(index)
    elif _bend(table, index) > _bend(table, found[-1]):
        found[-1] = index


def find(table: "Table", most: int) -> "Job[list[Fixed]]":
    """Levels whose volume looks mistyped. The first and the last two rows cannot be judged."""
    levels, volumes, digit = table.levels_um, table.volumes, last_digit(table)
    found: list[int] = []
    runs: list[int] = []
    steps: list[int] = []
    for index in range(1, len(table)):
        runs = runs[-5:] + [levels[index] - levels[index - 1]]
        steps = steps[-5:] + [volumes[index] - volumes[index - 1]]
        if len(runs) == 6 and min(runs) == max(runs) and _is_off_the_curve(steps, digit):
            _add(found, table, index - 3)
        if len(runs) > 3 and _has_odd_slopes(runs[-4:], steps[-4:], digit):
            _add(found, table, index - 2)
        if len(found) > most:
            break
        if not index % 32:
            yield None
    return [levels[index] * UM for index in found[:most]]
