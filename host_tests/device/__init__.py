"""Checks that run unchanged under CPython and MicroPython, so they use neither pytest nor mocks."""
