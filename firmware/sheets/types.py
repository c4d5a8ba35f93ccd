"""The records of the readers."""

from typing import Protocol, TypedDict


class Answers(TypedDict, total=False):
    """To `calibration.QUESTIONS`, as text."""

    level_unit: str
    volume_unit: str
    comma: str
    level_column: str
    volume_column: str


class NamesOf(Protocol):
    """What people call a field, or one of its choices, in every language."""

    def __call__(self, name: str, choice: str | None = None) -> list[str]: ...
