"""From lines to cells, and from cells to numbers."""

from ...calc.fixed import ONE, PLACES, Fixed, fx
from ...calc.refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ...calc.types import Job
    from .text import TextFile


_DELIMITERS = ("\t", ";", "|", ",", "  ", " ")  # when two fit equally, the earlier wins
_DIGITS = "0123456789"
_HIGH_DIGITS = [bytes([digit]) for digit in b"23456789"]
_ZERO, _ONE = b"01"
_SAMPLE_LINES = 120


def split(line: str, delimiter: str) -> list[str]:
    """Stripped cells, without the empty ones at the end. Quotes protect a delimiter."""
    if delimiter[0] == " ":
        line = line.replace("\t", "  ").strip()
    elif delimiter == "|" and line.lstrip().startswith("|"):
        line = line.lstrip()[1:]
    if '"' in line:
        cells = [""]
        for index, part in enumerate(line.split('"')):
            pieces = [part] if index % 2 else part.split(delimiter)
            cells[-1] += pieces[0]
            cells += pieces[1:]
    else:
        cells = line.split(delimiter)
    cells = [cell.strip() for cell in cells]
    if delimiter[0] == " ":
        return [cell for cell in cells if cell]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _grouped(whole: str, separator: str) -> bool:
    head, *groups = whole.split(separator)
    return 0 < len(head) <= 3 and head[0] != "0" and all(len(group) == 3 for group in groups)


def plain(cell: str, comma: str) -> str | None:
    """A number's text without its grouping and with a decimal point, or None if it is no number.

    `comma` is "decimal" or "thousands".
    """
    if not cell or cell[-1] not in _DIGITS + ".":
        return None
    sign = "-" if cell[0] in "-−" else ""
    body, marker, power = (cell[1:] if cell[0] in "+-−" else cell).lower().partition("e")
    mark = "," if comma == "decimal" and "," in body else "."
    whole, _, fraction = body.partition(mark)
    for separator in " ',." if whole.strip(_DIGITS) or not whole.isdigit() else "":
        if separator in whole and _grouped(whole, separator):
            whole = whole.replace(separator, "")
    exponent = power[1:] if power[:1] in "+-" else power
    digits = whole + fraction
    if not digits or len(digits) > 30 or digits.strip(_DIGITS):
        return None
    if marker and not (0 < len(exponent) <= 2 and not exponent.strip(_DIGITS)):
        return None
    return sign + whole + ("." if fraction else "") + fraction + marker + power


def number(cell: str, comma: str = "decimal") -> Fixed | None:
    whole, _, fraction = cell.partition("," if comma == "decimal" and "," in cell else ".")
    digits = whole + fraction
    if 0 < len(digits) <= PLACES and not digits.strip(_DIGITS):  # nearly every cell
        unit: Fixed = ONE // 10 ** len(fraction)
        return int(digits) * unit
    text = plain(cell, comma)
    return None if text is None else fx(text)


def is_number(cell: str) -> bool:
    return plain(cell, "decimal") is not None or plain(cell, "thousands") is not None


def _comma_evidence(cell: str) -> str:
    """What a number's comma can only mean; "either" for one like 1,075."""
    decimal, thousands = (plain(cell, meaning) is not None for meaning in ("decimal", "thousands"))
    return "either" if decimal and thousands else "decimal" * decimal + "thousands" * thousands


def _shape_of(before: int, byte: int) -> int:
    """A zero matters only at the start of a number."""
    return _ONE if byte == _ZERO and before in (_ZERO, _ONE) else byte


def _scores(line: str) -> list[int]:
    """Tabs, semicolons and bars are never part of a number, so they count double."""
    scores = []
    for index, delimiter in enumerate(_DELIMITERS):
        cells = (
            [cell for cell in split(line, delimiter) if cell]
            if delimiter[0] in line or delimiter[0] == " "
            else []
        )
        numeric = sum([is_number(cell) for cell in cells]) if len(cells) > 1 else 0
        scores.append(0 if numeric < 2 else 2 if index < 3 else 1 + (numeric == len(cells)))
    return scores


class Sheet:
    """A text file as rows of cells."""

    def __init__(self, text: "TextFile") -> None:
        self.text = text
        self.delimiter = ","

    def survey(self) -> "Job[None]":
        """The delimiter is the one under which most lines hold two numbers and little else."""
        yield from self.text.survey()
        scores, sampled = [0] * len(_DELIMITERS), 0
        known: dict[bytes, list[int]] = {}  # most lines differ in nothing but their digits
        for seen, (_, raw) in enumerate(self.text.raw_lines()):
            for digit in _HIGH_DIGITS:
                raw = raw.replace(digit, b"1")
            if b"0" in raw or b"1" in raw:
                sampled += 1
                shape = raw[:1] + bytes([_shape_of(a, b) for a, b in zip(raw, raw[1:])])
                if shape not in known:
                    known[shape] = _scores(self.text.decode(shape))
                scores = [total + own for total, own in zip(scores, known[shape])]
            if sampled >= _SAMPLE_LINES or seen > 2000:
                break
            yield None
        self.delimiter = _DELIMITERS[scores.index(max(scores))] if max(scores) else ","

    def rows(self) -> "Iterator[tuple[int, str, list[str]]]":
        for line_number, line in self.text.lines():
            yield line_number, line, split(line, self.delimiter)

    def comma_meaning(self, first_line: int, columns: list[int]) -> "Job[str]":
        """What a comma means in these columns. Refuses if no number in the file settles it."""
        doubt = None
        for line_number, line in self.text.lines():
            if line_number >= first_line and "," in line and (self.delimiter != "," or '"' in line):
                cells = split(line, self.delimiter)
                for cell in [cells[n] for n in columns if n < len(cells) and "," in cells[n]]:
                    evidence = _comma_evidence(cell)
                    if evidence == "either":
                        doubt = doubt or Refusal("ask_comma", line=line_number, text=cell)
                    elif evidence:
                        return evidence
                yield None
            elif not line_number % 64:
                yield None
        if doubt:
            raise doubt
        return "decimal"
