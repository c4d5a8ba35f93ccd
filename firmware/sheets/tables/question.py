"""What a file cannot settle."""

from ....calc.refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import TypeVar

    from ..types import Candidate

    T = TypeVar("T")


class Question(Refusal):
    """A refusal that any of its candidates' answers would end."""

    candidates: "Sequence[Candidate]" = ()

    def among(self, candidates: "Sequence[Candidate]") -> "Question":
        self.candidates = candidates
        return self


def few(rows: "Sequence[T]") -> "list[T]":
    """The first, one from the middle, and the last."""
    return [rows[n] for n in sorted({0, len(rows) // 2, len(rows) - 1})] if rows else []
