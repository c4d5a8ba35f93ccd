"""What the screens pass to each other."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias, TypedDict

from .text.exports import Figure

Widget: TypeAlias = Any  # type: ignore[explicit-any]  # any object of LVGL's
Callback: TypeAlias = Callable[[Widget], None]  # LVGL calls it with an event
Area: TypeAlias = tuple[int, int, int, int]  # x, y, width, height

Action: TypeAlias = Callable[[], object]  # what a tap does; it may be async
Shown: TypeAlias = str | Callable[[], str]  # a function is kept up to date
Local: TypeAlias = Callable[[int], int]  # from UTC to the site's time
NameOf: TypeAlias = Callable[[str], str]  # from a settings checksum to the tank's name then

Cell: TypeAlias = str | Figure  # of a table that is exported or printed
Grid: TypeAlias = Iterable[Sequence[Cell]]


class Looks(TypedDict, total=False):
    language: str
    theme: str
