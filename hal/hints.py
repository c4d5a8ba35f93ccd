"""Names for annotations, which MicroPython never evaluates."""

try:
    from collections.abc import Callable, Iterable, Sequence
    from typing import Any
except ImportError:
    Any = Callable = Iterable = Sequence = None  # type: ignore

__all__ = ["Any", "Callable", "Iterable", "Sequence"]
