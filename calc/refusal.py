"""The one way to say no."""

from .hints import Any


class Refusal(Exception):
    """Input that cannot give a result: a code and its details, worded elsewhere."""

    def __init__(self, code: str, **details: Any) -> None:
        super().__init__(code, details)
        self.code = code
        self.details = details

    def at(self, **place: Any) -> "Refusal":
        """Add where it happened (`line`, `row` or `file`)."""
        self.details.update(place)
        return self
