"""Fits a horizontal tank to metered doses or sales, and the settled levels between them.

It minimises Σ(V(H) − V0 − Σdoses)² over the diameter, the length, the tilt and each run's V0.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import pi
from typing import TypedDict

import numpy as np
from scipy.optimize import least_squares

from ...calc.fixed import ONE, Fixed, from_float, to_float
from ...calc.forms import inputs
from ...calc.forms.fields import OPTIONAL, Number, Rows
from ...calc.liquids.density import Liquid
from ...calc.refusal import Refusal
from ...firmware.geometry.shapes import Head, Horizontal
from .model import Floats, litres, rms

LEAST_POINTS = 20
LEAST_SPAN_PCT = 60
_MOST_TILT_DEG = 15.0
_WORST_MM = 10  # of level; a point that is further from the fit is not of this tank
COLUMNS = (
    inputs.level("level_mm"),
    Number("dose_m3", "0", "1000", OPTIONAL),
    inputs.temperature("meter_temp_c", OPTIONAL),
    inputs.temperature("temp_c", OPTIONAL),
)
POINTS = Rows("doses", COLUMNS, 1, 5000)


class Point(TypedDict):
    """A settled level, and the dose that led to it. One with no dose begins a run."""

    level_mm: Fixed
    dose_m3: Fixed | None
    meter_temp_c: Fixed | None
    temp_c: Fixed | None


class Runs:
    """`metered_l` is what has come in since each point's run began, at 15 °C if that is known.

    `shrinkage` takes a volume in the tank to the same temperature.
    """

    def __init__(self, points: Sequence[Point], liquid: Liquid | None) -> None:
        def shrinkage(temp_c: Fixed | None, name: str, row: int) -> float:
            if liquid and temp_c is None:
                raise Refusal("missing", name=name, row=row)
            return liquid.density_kgm3(temp_c or 0) / liquid.rho15 if liquid else 1.0

        starts = [row for row, p in enumerate(points) if not row or p["dose_m3"] is None]
        self.run_of = np.searchsorted(starts, np.arange(len(points)), "right") - 1
        self.levels_mm = np.array([to_float(point["level_mm"]) for point in points])
        self.shrinkage = np.array(
            [shrinkage(p["temp_c"], "temp_c", row) for row, p in enumerate(points, 1)]
        )
        self.metered_l = np.zeros(len(points))
        for first, end in zip(starts, [*starts[1:], len(points)]):
            sign = 1 if points[end - 1]["level_mm"] > points[first]["level_mm"] else -1
            for row in range(first + 1, end):
                factor = shrinkage(points[row]["meter_temp_c"], "meter_temp_c", row + 1)
                dose_l = 1000 * to_float(points[row]["dose_m3"] or 0) * factor
                self.metered_l[row] = self.metered_l[row - 1] + sign * dose_l
        self.is_used = np.bincount(self.run_of)[self.run_of] > 1

    def residuals_l(self, volumes_l: Floats) -> Floats:
        """Of a table that has these volumes at the points. The best V0 of a run is its mean."""
        left = volumes_l * self.shrinkage - self.metered_l
        means = np.bincount(self.run_of, left) / np.bincount(self.run_of)
        return np.asarray(left - means[self.run_of])

    def span_pct(self, diameter_mm: float) -> float:
        """Of the height, that which the runs pass through."""
        covered = np.zeros(int(max(self.levels_mm)) + 1, dtype=bool)
        for run in set(self.run_of):
            levels_mm = self.levels_mm[self.run_of == run]
            covered[int(min(levels_mm)) : int(max(levels_mm))] = True
        return 100 * int(covered.sum()) / diameter_mm


@dataclass(frozen=True)
class DoseFit:
    tank: Horizontal
    diameter_mm: float
    length_mm: float
    tilt_deg: float
    first_volume_l: float
    residuals_l: Floats
    spread_l: float  # the most that the table is out at the 95 % level, by the residuals alone


def _spread_l(
    volumes: Callable[[Floats], Floats], found: Floats, jacobian: Floats, s: float
) -> float:
    """Twice the standard deviation that the fit's covariance gives, at its worst level."""
    steps = np.diag([0.1, 0.1, 0.001])
    slopes = np.array([(volumes(found + d) - volumes(found - d)) / (2 * d.sum()) for d in steps]).T
    covariance = np.linalg.pinv(jacobian.T @ jacobian, 1e-20) * s**2
    return 2 * float(np.sqrt(np.einsum("ij,jk,ik->i", slopes, covariance, slopes).max()))


def fit(
    runs: Runs, head_of: Callable[[Fixed], Head], diameter_mm: float, gauge_mm: float
) -> DoseFit:
    """`diameter_mm` is the nominal one. The gauge is `gauge_mm` from one end, which the tilt,
    if it is positive, makes the low one."""
    if runs.is_used.sum() < LEAST_POINTS:
        raise Refusal("few_doses", count=int(runs.is_used.sum()), low=LEAST_POINTS)
    if runs.span_pct(diameter_mm) < LEAST_SPAN_PCT:
        raise Refusal("narrow_doses", value=int(runs.span_pct(diameter_mm)), low=LEAST_SPAN_PCT)

    def tank_of(sizes: Floats) -> Horizontal:
        return Horizontal(head_of(from_float(sizes[0])), sizes[1], sizes[2], gauge_mm)

    def residuals(sizes: Floats) -> Floats:
        return runs.residuals_l(litres(tank_of(sizes), runs.levels_mm))

    moved_l = sum(np.ptp(runs.metered_l[runs.run_of == run]) for run in set(runs.run_of))
    length_mm = max(1e6 * moved_l / (pi / 4 * diameter_mm * np.ptp(runs.levels_mm)), gauge_mm, 100)
    ends = [0.8 * diameter_mm, 1, -_MOST_TILT_DEG], [1.2 * diameter_mm, np.inf, _MOST_TILT_DEG]
    tries = [
        least_squares(residuals, [diameter_mm, length_mm, tilt], bounds=ends, x_scale="jac")
        for tilt in (1.0, -1.0)
    ]
    best = min(tries, key=lambda each: each.cost)
    tank, left_l = tank_of(best.x), residuals(best.x)
    millimetre_l = float(np.ptp(litres(tank, best.x[0] / 2 + np.array([0.0, 1.0]))))
    worst = int(np.argmax(abs(left_l)))
    if abs(left_l[worst]) > _WORST_MM * millimetre_l or best.active_mask.any():
        raise Refusal("doses_do_not_fit", row=worst + 1, value=round(abs(left_l[worst])))
    heights_mm, count = np.linspace(0, best.x[0], 50), len(left_l)
    scatter_l = rms(left_l) * np.sqrt(count / max(1, count - 4 - runs.run_of[-1]))
    spread_l = _spread_l(
        lambda sizes: litres(tank_of(sizes), heights_mm), best.x, np.asarray(best.jac), scatter_l
    )
    first_l = float(litres(tank, runs.levels_mm[:1])[0])
    diameter, length, tilt = map(float, best.x)
    return DoseFit(tank, diameter, length, tilt, first_l, left_l, spread_l)


def top_mm(found: DoseFit) -> Fixed:
    return int(found.diameter_mm + 0.5) * ONE
