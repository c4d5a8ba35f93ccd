"""What may go into a column. Anything else is refused as malformed."""

import re

from ...calc.refusal import Refusal
from ...calc.types import Json
from ...firmware.storage.shapes import whole

Value = str | int | None


def need(condition: object) -> None:
    if not condition:
        raise Refusal("malformed")


def text_of(value: Json) -> str | None:
    need(value is None or isinstance(value, str) and len(value) < 2000 and "\0" not in value)
    return value  # type: ignore[no-any-return]


def count_of(value: Json, below: int = 10**10) -> int | None:
    need(value is None or whole(value) and value < below)
    return value  # type: ignore[no-any-return]


def figure_of(value: Json) -> str | None:
    """As text, so that no digit passes through a float."""
    need(value is None or re.fullmatch(r"-?[0-9]{1,12}(\.[0-9]{1,12})?", str(value)))
    return None if value is None else str(value)
