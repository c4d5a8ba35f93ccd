"""A tank's stock by the static and the hydrostatic method (VEKTOR §12, МИ 3242 §11).

`steps.compute` reads as the standard does. It calls one function of `formulas` for each numbered
formula, and `error_bounds` for §14. `checked.measure` runs it and compares every figure with the
array path's. Nothing here is kept from one call to the next.
"""
