"""The array path: floats on ulab or NumPy, with its own constants and its own solver.

From the integer path it takes only inputs, table rows, exact differences of inputs, and the
choices that float32 is too coarse for: a product's band, the way a tie is rounded, and where to
look for an LPG's density. It holds each of those to its own limits.
"""
