"""The volumes of `geometry.shapes` at many levels at once."""

import numpy as np
from numpy.typing import NDArray

from ...firmware.geometry.shapes import Horizontal

Floats = NDArray[np.float64]


def litres(tank: Horizontal, levels_mm: Floats) -> Floats:
    """`shapes.segment_area`, summed over the tank's slices."""
    places, radii, thicknesses = np.array(tank.slices).T
    rises = np.array([tank.surface(level, 0) for level in levels_mm])
    falls = np.array([tank.surface(0, x) for x in places]) - tank.surface(0, 0)
    share = np.clip(np.add.outer(rises, falls) / radii, -1, 1)
    areas = radii**2 * (np.arccos(-share) + share * np.sqrt(1 - share**2))
    return np.asarray((areas * thicknesses).sum(axis=1) / 1e6)


def rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))
