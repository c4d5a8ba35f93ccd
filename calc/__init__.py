"""Metrology: the legally relevant part. Pure functions; no I/O, clock or wording."""

VERSION = "1.8.0"
