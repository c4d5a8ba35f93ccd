"""From lines to cells."""

from ...calc.refusal import Refusal
from .figures import evidence, is_figure, is_number, number, plain, quantity

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ...calc.types import Job
    from .text import TextFile


__all__ = ["Sheet", "is_number", "number", "plain", "split"]

_NEVER_IN_NUMBERS = ("\t", ";", "|", "~")
DELIMITERS = _NEVER_IN_NUMBERS + (",", "  ", " ")  # when two fit equally, the earlier wins
_FEW_LINES = 6  # their score
_DIGITS = [bytes([digit]) for digit in b"023456789"]


def _split_quoted(line: str, delimiter: str) -> list[str]:
    """A quote protects only if it begins its cell: any other is an inch."""
    cells, parts = [], line.split(delimiter)
    while parts:
        cell = parts.pop(0).lstrip()
        if cell.startswith('"'):
            quotes, taken = cell.count('"'), 0
            while quotes % 2 and taken < len(parts):
                quotes, taken = quotes + parts[taken].count('"'), taken + 1
            if not quotes % 2:
                cell, parts = delimiter.join([cell] + parts[:taken]), parts[taken:]
                inner, _, tail = cell[1:].rpartition('"')
                cell = inner.replace('""', '"') + tail
        cells.append(cell)
    return cells


def _with_their_units(words: list[str]) -> list[str]:
    """Single spaces also stand within a figure: 10 cm, or 4 1/2."""
    cells: list[str] = []
    for word in words:
        is_tail = cells and ("/" in word or not (word[0].isdigit() and cells[-1][-1].isdigit()))
        if is_tail and cells[-1][0].isdigit() and quantity(cells[-1] + " " + word):
            cells[-1] += " " + word
        else:
            cells.append(word)
    return cells


def _unpaired(cells: list[str]) -> list[str]:
    """A printed frame may have a level and its volume between the same two bars."""
    found: list[str] = []
    for cell in cells:
        words = [word.strip() for word in cell.split("  ") if word.strip()]
        words = cell.split() if len(words) == 1 and not is_figure(cell) else words
        if cell and not (len(words) > 1 and all(is_number(word) for word in words)):
            return cells
        found += words or ["", ""]
    return found


def split(line: str, delimiter: str) -> list[str]:
    """Stripped cells, without the empty ones at the end. Quotes protect a delimiter."""
    if delimiter[0] == " ":
        line = line.replace("\t", "  ").strip()
    elif delimiter == "|" and line.lstrip().startswith("|"):
        line = line.lstrip()[1:]
    cells = _split_quoted(line, delimiter) if '"' in line else line.split(delimiter)
    cells = [cell.strip() for cell in cells]
    if delimiter[0] == " ":
        cells = [cell for cell in cells if cell]
        return _with_their_units(cells) if delimiter == " " else cells
    cells = _unpaired(cells) if delimiter == "|" else cells
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _scores(line: str) -> list[int]:
    """A delimiter that is never part of a number outweighs the rest."""
    scores = [0] * len(DELIMITERS)
    for index, delimiter in enumerate(DELIMITERS):
        cells = [cell for cell in split(line, delimiter) if cell] if delimiter in line else []
        figures = [cell for cell in cells if is_figure(cell)] if len(cells) > 1 else []
        if len(figures) > 1 and delimiter in _NEVER_IN_NUMBERS:
            scores[index] = 4
            break
        if len(figures) > 1 and (delimiter != " " or 2 * len(figures) > len(cells)):
            is_clean = len(figures) == len(cells)
            is_forced = any((quantity(cell) or (0, ""))[1] == "ftin" for cell in figures)
            scores[index] = 1 + is_clean + (is_clean and not is_forced)
    return scores


class Sheet:
    """A text file as rows of cells."""

    def __init__(self, text: "TextFile") -> None:
        self.text = text
        self.delimiter = ","
        self.is_framed = True  # a bar that begins a line is a border, and not after an empty cell

    def survey(self) -> "Job[None]":
        """The delimiter is the one under which most lines hold two numbers and little else."""
        yield from self.text.survey()
        scores = [0] * len(DELIMITERS)
        known: dict[bytes, list[int]] = {}  # most lines differ in nothing but their digits
        for _, raw in self.text.sample:
            shape = raw
            for digit in _DIGITS:
                shape = shape.replace(digit, b"1")
            if shape not in known:
                known[shape] = _scores(self.text.decode(raw))
                yield None
            scores = [total + own for total, own in zip(scores, known[shape])]
        scores[-2] += _FEW_LINES * bool(scores[-2])  # single spaces cut aligned text as well
        self.delimiter = DELIMITERS[scores.index(max(scores))] if max(scores) else ","
        lines = [self.text.decode(raw) for _, raw in self.text.sample if self.delimiter == "|"]
        starts = [line.lstrip().startswith("|") for line in lines if "|" in line]
        self.is_framed = 2 * sum(starts) > len(starts)

    def cells(self, line: str) -> list[str]:
        is_bare = self.delimiter == "|" and not self.is_framed
        return split("|" + line if is_bare else line, self.delimiter)

    def rows(self) -> "Iterator[tuple[int, str, list[str]]]":
        for line_number, line in self.text.lines():
            yield line_number, line, self.cells(line)

    def meaning(self, mark: str, first_line: int, columns: list[int]) -> "Job[str | Refusal]":
        """What a comma or a point means in these columns: "" if none has one; or the question."""
        doubt = None
        for line_number, line in self.text.lines():
            if (
                line_number >= first_line
                and mark in line
                and (self.delimiter != mark or '"' in line)
            ):
                cells = self.cells(line)
                for cell in [cells[n] for n in columns if n < len(cells)]:
                    found = evidence(cell, mark)
                    if found == "either":
                        code = "ask_comma" if mark == "," else "ask_dot"
                        doubt = doubt or Refusal(code, line=line_number, text=cell)
                    elif found:
                        return found
                yield None
            elif not line_number % 64:
                yield None
        return doubt or ""

    def comma_meaning(self, first_line: int, columns: list[int]) -> "Job[str]":
        """Refuses if no number in the file settles it."""
        found = yield from self.meaning(",", first_line, columns)
        if isinstance(found, Refusal):
            raise found
        return found or "decimal"
