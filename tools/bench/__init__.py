"""Benchmarks, which run under MicroPython; `run` starts them and prints the table."""
