"""`functools.partial`, which MicroPython lacks. Unlike a lambda's default, mypy can check it."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import ParamSpec, TypeVar

    P = ParamSpec("P")
    T = TypeVar("T")


def bind(work: "Callable[P, T]", *args: "P.args", **named: "P.kwargs") -> "Callable[[], T]":
    return lambda: work(*args, **named)
