"""Loads the stock calculation from the bottom up, so that its imports do not nest.

MicroPython has C stack for about seven nested imports.
"""

# isort: skip_file
# ruff: noqa: F401
from ..calc import fixed
from ..calc.forms import fields, inputs, units
from ..calc.liquids import density
from ..calc.accuracy import bounds, limits
from ..calc.arrays import backend, oils, observation as _, tank_stock
from ..calc.readings import averaging, points, profile
from ..calc.tank_stock import observation, error_bounds, steps, checked
from ..calc.methods import tank
from ..calc import transfer
