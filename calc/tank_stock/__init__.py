"""A tank's stock by the static and the hydrostatic method (VEKTOR §12, МИ 3242 §11).

`steps.compute` reads as the standard does. It calls one function of `formulas` for each numbered
formula, and `error_bounds` for §14. `checked.measure` runs it and compares every figure with the
array path's. `sources` says what each error does to a stock, and `change` judges the difference of
two. Nothing here is kept from one call to the next.
"""

# The error that a waybill is allowed by default: the limit of ГОСТ Р 8.595 §5.1.1, under 120 t.
DOCUMENT_ERROR_PCT = "0.65"
SETTLING_MIN = 120  # after a receipt: VEKTOR §11.5, МИ 3242 §10.1.4
