"""The records of the readers."""

from typing import Protocol, TypeAlias, TypedDict

from ...calc.fixed import Fixed
from ...calc.forms.fields import Field

Labels: TypeAlias = dict[str, list[tuple[Field, list[str]]]]  # in words, by their first
Column: TypeAlias = tuple[Field, Fixed]  # of a list: its field, and the factor to that one's unit
Doubt: TypeAlias = tuple[
    str, Fixed | None
]  # of a table as a tank, and the figure it is held against


class Answers(TypedDict, total=False):
    """To `calibration.QUESTIONS`, as text."""

    level_unit: str
    volume_unit: str
    comma: str
    level_column: str
    volume_column: str
    dot: str
    level_scale: str
    volume_scale: str
    reference_height_mm: str
    blocks: str
    part: str


class Candidate(TypedDict):
    """One way to read a file: the answers that choose it, what it is called, and a few rows."""

    answers: Answers
    title: str
    rows: list[str]


class Aside(TypedDict):
    """A run of lines that gave no row, and the text of its first."""

    first: int
    last: int
    text: str


class Expected(TypedDict, total=False):
    """What a tank's settings say of its table."""

    shape: str
    base_height_mm: Fixed | None
    high_high_mm: Fixed | None
    high_mm: Fixed | None


class NamesOf(Protocol):
    """What people call a field, or one of its choices, in every language."""

    def __call__(self, name: str, choice: str | None = None) -> list[str]: ...
