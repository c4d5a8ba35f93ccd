"""The array path: every method again, on ulab or NumPy, with its own constants and its own solver.

It starts from the inputs and the tables' rows. Inputs are subtracted from each other while they
are still integers, so that float32 keeps a small difference. From the integer path it takes only
the choices that float32 is too coarse for, such as a product's band or the side of a tie, and it
holds each of those to its own figures. A result that is made from other results (a transfer from
two stocks, a train from its cars, a proving from its runs) has those checked results as its inputs.
"""
