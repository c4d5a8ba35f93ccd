"""Names for annotations. MicroPython has no `typing` and never evaluates an annotation."""

try:
    from collections.abc import Awaitable, Callable, Generator, Iterable, Iterator, Sequence
    from typing import Any

    Fixed = int  # a number of 10⁻¹² parts of the unit that its name carries
    Values = dict[str, Any]  # named quantities: Fixed, choices as text, lists of either
    Texts = dict[str, Any]  # the same with every number as decimal text, fit for JSON
    Job = Generator[None, None, Any]  # long work that pauses at each `yield`
except ImportError:
    Any = Awaitable = Callable = Generator = Iterable = Iterator = Sequence = None  # type: ignore
    Fixed = Values = Texts = Job = None  # type: ignore

__all__ = [
    "Any",
    "Awaitable",
    "Callable",
    "Fixed",
    "Generator",
    "Iterable",
    "Iterator",
    "Job",
    "Sequence",
    "Texts",
    "Values",
]
