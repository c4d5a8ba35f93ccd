"""Finds the tables of several tanks, one under another on a sheet."""

from ..figures import evidence, is_figure
from .columns import lenient
from .head import counts_from_one
from .question import Question

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ....calc.fixed import Fixed
    from ....calc.types import Job
    from ..cells import Sheet
    from ..types import Candidate


MOST = 99
_LONGEST_APPENDIX = 11
_TITLE_LINES = 3


class Part:
    def __init__(self, first: int, title: list[str]) -> None:
        self.first = self.last = first
        self.title = title
        self.rows: list[list[str]] = []  # its first few, and its last
        self.count = 0
        self._values: dict[int, Fixed] = {}
        self._firsts: dict[int, Fixed] = {}
        self._trends: dict[int, int] = {}

    def values_of(self, cells: list[str]) -> "dict[int, Fixed]":
        """Where 1,075 may mean two things, the one that is nearer to the figure above it."""
        values = {}
        for at, cell in enumerate(cells):
            if is_figure(cell):
                value, above = (lenient(cell) or (0, ""))[0], self._values.get(at, 0)
                is_doubtful = "either" in (evidence(cell, ","), evidence(cell, "."))
                values[at] = value * (1000 if is_doubtful and above > 30 * value else 1)
        return values

    def takes(self, values: "dict[int, Fixed]", after_title: bool) -> bool:
        """Not if two of its columns turn back together, as a level and its volume do."""
        steps = {at: values[at] - self._values[at] for at in values if at in self._values}
        turned = sum([steps[at] * self._trends.get(at, 0) < 0 for at in steps])
        steady = sum([steps[at] * self._trends.get(at, 0) > 2 for at in steps])
        starts_again = after_title and any(
            values[at] == self._firsts.get(at) and abs(self._trends.get(at, 0)) > 2 for at in steps
        )
        if turned > 1 and turned > steady or starts_again or not steps:
            return not self.count
        for at, step in steps.items():
            self._trends[at] = self._trends.get(at, 0) + (step > 0) - (step < 0)
        return True

    def add(self, line: int, cells: list[str], values: "dict[int, Fixed]") -> None:
        self._firsts = self._firsts or values
        self._values, self.last, self.count = values, line, self.count + 1
        self.rows[_LONGEST_APPENDIX:] = []
        self.rows.append(cells)

    def is_appendix(self) -> bool:
        columns = [[cell for cell in column if cell != "0"][:9] for column in zip(*self.rows)]
        counts = any(len(column) == 9 and counts_from_one(column) for column in columns)
        return counts and self.count <= _LONGEST_APPENDIX

    def name(self) -> str:
        return " · ".join(self.title)

    def candidate(self, number: int) -> "Candidate":
        rows = [
            " → ".join([cell for cell in row if cell]) for row in self.rows[:2] + self.rows[-1:]
        ]
        return {"answers": {"part": str(number)}, "title": self.name(), "rows": rows}


def _without_strays(found: list[Part]) -> list[Part]:
    """Such as a line of facts, or a row of numbers over the columns."""
    return [part for part in found if part.count > 2]


def find(sheet: "Sheet") -> "Job[list[Part]]":
    """The appendices of millimetres are among them."""
    found: list[Part] = []
    title: list[str] = []
    for line_number, _, cells in sheet.rows():
        values = (found[-1] if found else Part(0, [])).values_of(cells)
        if len(values) > 1 and not (title and counts_from_one(cells) and len(cells) > 2):
            is_stray = found and found[-1].count < 3 and title
            if is_stray or not (found and found[-1].takes(values, bool(title))):
                found = _without_strays(found) + [Part(line_number, title)]
            found[-1].add(line_number, cells, values)
            title = []
        elif cells:
            title = title[1 - _TITLE_LINES :] + [" ".join([cell for cell in cells if cell])[:60]]
        if len(found) > MOST:
            return []
        yield line_number / sheet.text.line_count
    return _without_strays(found)


def question(found: list[Part]) -> Question:
    asked = Question("ask_part", count=len(found))
    return asked.among([part.candidate(number + 1) for number, part in enumerate(found)])
