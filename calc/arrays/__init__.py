"""The array path: floats on ulab or NumPy, with its own constants and its own solver.

From the integer path it takes only inputs, table rows, exact differences of inputs, and the
choice of product band, which it holds to its own limits.
"""
