"""Whether JSON has the shape that its reader expects. A right checksum does not promise that.

A shape is a type, a function that says yes or no, `[shape]` for a list of any length, a tuple
for a list of just that length, or a dict. In a dict, "name?" may be absent or null, "*" stands
for every key, and keys that it does not name are let through. None fits anything.
"""

from ...calc.refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Json
    from .types import Shape


def whole(value: "Json") -> bool:
    """A count, or a time in seconds."""
    return type(value) is int and 0 <= value < 10_000_000_000


def numeric(value: "Json") -> bool:
    return type(value) is int or type(value) is float


def checksum(value: "Json") -> bool:
    """The name of a blob."""
    return type(value) is str and len(value) == 16 and not value.strip("0123456789abcdef")


def _text_or_rows(value: "Json") -> bool:
    return type(value) is str or fits(value, [{"*": str}])


TEXTS = {"*": _text_or_rows}  # a form's input, or a section of the settings


_NAMES: dict[str, str] = {}


def _name_of(key: str) -> str:
    """Without its question mark. It is kept, since MicroPython is slow to make a string."""
    if key not in _NAMES:
        _NAMES[key] = key[:-1]
    return _NAMES[key]


def fits(value: "Json", shape: "Shape") -> bool:
    if isinstance(shape, dict):
        if type(value) is not dict:
            return False
        pairs = []
        for key, inner in shape.items():
            if key == "*":
                sure = str if inner is str or inner is _text_or_rows else None
                pairs += [(item, inner) for item in value.values() if type(item) is not sure]
            elif not key.endswith("?"):
                pairs.append((value.get(key), inner))
            elif (item := value.get(_name_of(key))) is not None:
                pairs.append((item, inner))
    elif isinstance(shape, (list, tuple)):
        if type(value) is not list or isinstance(shape, tuple) and len(value) != len(shape):
            return False
        pairs = list(zip(value, shape if isinstance(shape, tuple) else shape * len(value)))
    elif isinstance(shape, type):
        return type(value) is shape
    else:
        return shape(value) if callable(shape) else True
    for item, inner in pairs:  # noqa: SIM110  # `all` would take two more frames of C stack
        if not fits(item, inner):
            return False
    return True


class _Wellformed:
    """For a record's contents, which are too rich for a shape: a slip over them is a refusal."""

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, (ArithmeticError, AttributeError, LookupError, TypeError, ValueError)):
            raise Refusal("malformed")


wellformed = _Wellformed()


def is_zone(value: object) -> bool:
    """Minutes east of UTC."""
    return type(value) is int and -720 <= value <= 840
