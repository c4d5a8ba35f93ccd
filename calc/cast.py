"""`typing.cast`, which MicroPython lacks. It marks each place where a plain dict gets its type."""

__all__ = ["cast"]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import cast
else:

    def cast(kind: str, value: object) -> object:
        return value
