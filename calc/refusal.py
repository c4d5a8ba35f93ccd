"""The one way to say no."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Unpack

    from .types import Details


class Refusal(Exception):
    """Input that cannot give a result: a code and its details, worded elsewhere."""

    def __init__(self, code: str, **details: "Unpack[Details]") -> None:
        super().__init__(code, details)
        self.code = code
        self.details = details

    def at(self, **place: "Unpack[Details]") -> "Refusal":
        """Add where it happened (`line`, `row` or `file`)."""
        self.details.update(place)
        return self
