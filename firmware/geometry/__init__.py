"""A calibration table from a tank's inside dimensions. Such a table has no legal standing.

`shapes` has the formulas, and `tables` the form that asks for the dimensions.
"""
