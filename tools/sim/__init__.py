"""The simulator. All but `window` also runs under MicroPython, where tests and benchmarks use it."""
