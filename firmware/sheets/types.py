"""The records of the readers."""

from typing import Protocol, TypeAlias, TypedDict

from ...calc.fields import Field

Labels: TypeAlias = dict[str, list[tuple[Field, list[str]]]]  # in words, by their first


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
