"""Empty dicts with room. MicroPython builds a dict anew each time it fills up, and searches a full
one slowly: a stock's result would be built nine times over."""

from .cast import cast

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .types import Values


_BLANKS: dict[int, dict[int, None]] = {}


def blank(room: int) -> "Values":
    if room not in _BLANKS:
        made: dict[int, None] = {key: None for key in range(room)}  # noqa: C420  # it grows as it goes
        for key in range(room - 1, -1, -1):  # from the end, so that no slot is left marked as used
            del made[key]
        _BLANKS[room] = made
    return cast("Values", _BLANKS[room].copy())
