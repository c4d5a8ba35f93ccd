"""Guarding against an overfill: the `plan` for the high-high level, and its `proof` test.

The terms are API 2350's. Its text was not seen, and no compliance is claimed.
"""
