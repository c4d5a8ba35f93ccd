"""Finds the regular tank that is nearest to a table, and the rows that stand out from it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from math import pi, sqrt

import numpy as np
from scipy.ndimage import median_filter
from scipy.optimize import least_squares

from ...calc.calibration import Table
from ...firmware.geometry.shapes import Head, Horizontal
from ...firmware.sheets.typos import last_digit
from .model import Floats, litres, rms

LEAST_ROWS = 12
_MOST_FITTED = 300  # rows; the residuals are of all
_WORST_SHARE = 0.005  # of the capacity; a shape that is further out is not this tank's
_BETTER = 2  # times; a shape with more dimensions must fit so much better
_BETTER_IF_TILTED = 4
_END_ROWS = 3  # at each end, where a real tank has its sump and its hatch

Sizes = dict[str, float]
Model = Callable[[Sizes, Floats], Floats]


@dataclass(frozen=True)
class Fit:
    """`sizes` go by the names of `geometry.tables.FIELDS`. A residual is the table less the fit."""

    shape: str
    heads: str | None
    sizes: Sizes
    levels_mm: Floats
    residuals_l: Floats
    is_close: bool

    def worst(self) -> tuple[float, float]:
        """The largest residual, and its level."""
        at = int(np.argmax(abs(self.residuals_l)))
        return float(self.residuals_l[at]), float(self.levels_mm[at])


def _vertical(sizes: Sizes, levels_mm: Floats) -> Floats:
    return pi / 4e6 * sizes["diameter_mm"] ** 2 * (levels_mm + sizes["level_offset_mm"])


def _sphere(sizes: Sizes, levels_mm: Floats) -> Floats:
    depths = np.clip(levels_mm + sizes["level_offset_mm"], 0, sizes["diameter_mm"])
    return pi / 3e6 * depths**2 * (1.5 * sizes["diameter_mm"] - depths)


def _horizontal(heads: str, sizes: Sizes, levels_mm: Floats) -> Floats:
    """A tilted tank's gauge is taken to be in the middle. The offset makes up for another place."""
    radius, length = abs(sizes["diameter_mm"]) / 2, sizes["length_mm"]
    depth = abs(sizes.get("head_depth_mm", 0))
    head = Head(heads, radius, min(depth, radius) if heads == "spherical" else depth)
    tank = Horizontal(head, length, sizes.get("tilt_deg", 0), length / 2)
    return litres(tank, levels_mm + sizes["level_offset_mm"])


def _shapes(top_mm: float, full_l: float) -> Iterator[tuple[str, str | None, Model, Sizes]]:
    """Each shape with a first guess at its sizes, from the fewest dimensions up."""
    round_ = {"diameter_mm": top_mm, "level_offset_mm": 0.0}
    flat = round_ | {"length_mm": 4e6 * full_l / (pi * top_mm**2)}
    dished = flat | {"head_depth_mm": top_mm / 5}
    yield "vertical", None, _vertical, round_ | {"diameter_mm": sqrt(4e6 * full_l / (pi * top_mm))}
    yield "sphere", None, _sphere, round_
    yield "horizontal", "flat", partial(_horizontal, "flat"), flat
    for heads in ("ellipsoidal", "spherical", "conical"):
        yield "horizontal", heads, partial(_horizontal, heads), dished
    for heads, sizes in (("flat", flat), ("ellipsoidal", dished)):
        yield "horizontal", heads, partial(_horizontal, heads), sizes | {"tilt_deg": 1.0}


def _fitted(model: Model, guess: Sizes, levels_mm: Floats, volumes_l: Floats) -> Sizes:
    def residuals(values: Floats) -> Floats:
        return model(dict(zip(guess, values)), levels_mm) - volumes_l

    found = least_squares(residuals, list(guess.values()), x_scale="jac", max_nfev=40).x
    return {
        name: float(v if name == "level_offset_mm" else abs(v)) for name, v in zip(guess, found)
    }


def nearest(table: Table) -> Fit:
    levels_mm = np.array(table.levels_um, dtype=float) / 1000
    volumes_l = np.array(table.volumes, dtype=float) * table.unit_ul / 1e6
    every = slice(None, None, 1 + len(table) // _MOST_FITTED)
    best: tuple[float, str, str | None, Model, Sizes] | None = None
    for shape, heads, model, guess in _shapes(levels_mm[-1], volumes_l[-1]):
        sizes = _fitted(model, guess, levels_mm[every], volumes_l[every])
        error = rms(model(sizes, levels_mm[every]) - volumes_l[every])
        margin = _BETTER_IF_TILTED if "tilt_deg" in sizes else _BETTER
        if not best or error * margin < best[0]:
            best = error, shape, heads, model, sizes
    assert best
    _, shape, heads, model, sizes = best
    parts = np.array_split(levels_mm, 1 + len(table) // 1000)
    residuals_l = volumes_l - np.concatenate([model(sizes, part) for part in parts])
    typical_l = median_filter(residuals_l, 5, mode="nearest")  # a typo must not spoil the verdict
    is_close = bool(max(abs(typical_l)) <= _WORST_SHARE * volumes_l[-1])
    return Fit(shape, heads, sizes, levels_mm, residuals_l, is_close)


def outstanding(table: Table, fit: Fit) -> list[tuple[float, float]]:
    """The rows whose residuals are unlike their neighbours': each one's level, and by how much.

    A real tank departs from a regular one smoothly, or by a kink, and a median follows both.
    """
    spikes_l = fit.residuals_l - median_filter(fit.residuals_l, 5, mode="nearest")
    bends_l = abs(np.diff(fit.residuals_l, prepend=fit.residuals_l[0]))
    usual_l = median_filter(bends_l, 11, mode="mirror")
    limits_l = 3 * last_digit(table) * table.unit_ul / 1e6 + 4 * usual_l
    found = np.flatnonzero(abs(spikes_l) > limits_l)
    return [
        (float(fit.levels_mm[at]), float(spikes_l[at]))
        for at in found
        if _END_ROWS <= at < len(table) - _END_ROWS
    ]
