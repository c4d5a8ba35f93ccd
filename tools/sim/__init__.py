"""The simulator. All but `window` and `png` also runs under MicroPython."""
