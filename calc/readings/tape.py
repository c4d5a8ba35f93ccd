"""Rules for gauging by hand (VEKTOR §11.3–11.4, МИ 3242 §11.1, ГОСТ Р 8.787 §11.1)."""

from ..fixed import ONE, Fixed, mean, ratio, rounded
from ..refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..types import TapeReadings


def base_height_holds(stated_mm: Fixed, measured_mm: Fixed) -> bool:
    """Whether the base height is within 0.1 %. If not, the level must be taken by ullage."""
    return abs(measured_mm - stated_mm) * 1000 <= stated_mm


def settle(readings_mm: "Sequence[Fixed]", name: str, water: bool = False) -> Fixed:
    """Two readings within 1 mm give the larger, or for water their mean.

    Otherwise there must be four, and the closest three are averaged.
    """
    if len(readings_mm) not in (2, 4):
        raise Refusal("two_or_four_readings", name=name)
    first_two = readings_mm[:2]
    if max(first_two) - min(first_two) <= ONE:
        return rounded(mean(first_two), 0) if water else max(first_two)
    if len(readings_mm) == 2:
        raise Refusal("readings_differ", name=name)
    a, b, c, d = sorted(readings_mm)
    return rounded(mean((a, b, c) if c - a < d - b else (b, c, d)), 0)


def across_hatch(points: "Sequence[tuple[str, Sequence[Fixed]]]") -> Fixed:
    """ГОСТ Р 8.787 §11.1.5–11.1.8: the mean of two opposite points of the hatch, to 1 mm.

    Each point is its field's name and its readings, of which the last two must agree to 1 mm.
    """
    for name, readings in points:
        if not readings:
            raise Refusal("missing", name=name)
        if max(readings[-2:]) - min(readings[-2:]) > ONE:
            raise Refusal("repeat_readings", name=name)
    return rounded(mean([mean(readings[-2:]) for _, readings in points]), 0)


def level_mm(given: "TapeReadings") -> Fixed:
    """The level from `readings_mm`, taken by dipping or by ullage."""
    readings, base_mm = given["readings_mm"], given["base_height_mm"]
    if given["taken_by"] == "ullage":
        if max(readings) > base_mm:
            raise Refusal("order", name="readings_mm", other="base_height_mm")
        readings = [base_mm - ullage for ullage in readings]
    elif not base_height_holds(base_mm, given["measured_base_mm"]):
        raise Refusal("base_height_changed")
    return settle(readings, "readings_mm")


def sampled_temp_c(temps_c: "Sequence[Fixed]", level: Fixed, diameter_mm: Fixed) -> Fixed:
    """МИ 3242 formulas 3–5, from the samples' temperatures, lowest sample first."""
    weights: Sequence[int] = (1, 3)
    if level < 500 * ONE:
        weights = (1,)
    elif diameter_mm > 2500 * ONE and 2 * level > diameter_mm:
        weights = (1, 6, 1)
    if len(temps_c) < len(weights):
        raise Refusal("samples_needed", count=len(weights))
    return ratio(sum(w * t for w, t in zip(weights, temps_c)), sum(weights))
