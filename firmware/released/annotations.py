"""The names that `calc.hints` and `hal.hints` offered. MicroPython never evaluates them."""

# mypy: ignore-errors

try:
    from collections.abc import Awaitable, Callable, Generator, Iterable, Iterator, Sequence  # noqa: F401
    from typing import Any

    Fixed = int
    Values = Texts = dict[str, Any]
    Job = Generator[None, None, Any]
except ImportError:
    Any = Awaitable = Callable = Generator = Iterable = Iterator = Sequence = None
    Fixed = Values = Texts = Job = None
