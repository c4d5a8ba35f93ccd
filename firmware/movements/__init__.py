"""Product on the move: `transfers` of every kind, their `corrections`, and a `watch` for leaks
and for movements that nobody opened.
"""
