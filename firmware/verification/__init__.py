"""Whether the software is what was released, and gives the reference figures."""

from .reference import cases, count, find, inline_table, run, run_all, self_test

__all__ = ["cases", "count", "find", "inline_table", "run", "run_all", "self_test"]
