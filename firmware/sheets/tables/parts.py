"""Finds the tables of several tanks, one under another on a sheet."""

from .. import vocabulary
from ..figures import evidence, is_figure
from .columns import lenient
from .head import counts_from_one, is_numbered_heading, is_rule
from .question import Question

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ....calc.fixed import Fixed
    from ....calc.types import Job
    from ..cells import Sheet
    from ..types import Candidate


MOST = 99
_MOST_PIECES = 2 * MOST
_LONGEST_APPENDIX = 11
_TITLE_LINES = 3
_LINES_READ = 8  # of those over a part


class Part:
    def __init__(self, first: int, title: list[str]) -> None:
        self.first = self.last = first
        self.title = title[-_TITLE_LINES:]
        self.is_dead_space = any("dead" in vocabulary.read(line)[1] for line in title)
        self.rows: list[list[str]] = []  # its first few, and its last
        self.count = 0
        self._values: dict[int, Fixed] = {}
        self._firsts: dict[int, Fixed] = {}
        self._trends: dict[int, int] = {}

    def values_of(self, cells: list[str]) -> "dict[int, Fixed]":
        """Where 1,075 may mean two things, the one that is nearer to the figure above it.

        That is not so once the first figure has turned back: then another tank may have begun.
        """
        values: dict[int, Fixed] = {}
        has_turned = False
        for at, cell in enumerate(cells):
            if is_figure(cell):
                value, above = (lenient(cell) or (0, ""))[0], self._values.get(at, 0)
                is_doubtful = "either" in (evidence(cell, ","), evidence(cell, "."))
                value *= 1000 if is_doubtful and above > 30 * value and not has_turned else 1
                has_turned = (
                    has_turned or not values and (value - above) * self._trends.get(at, 0) < 0
                )
                values[at] = value
        return values

    def takes(self, values: "dict[int, Fixed]", after_title: bool) -> bool:
        """Not if two of its columns turn back together, as a level and its volume do."""
        if after_title and self.count and (len(values) != len(self._firsts) or self.is_appendix()):
            return False
        steps = {at: values[at] - self._values[at] for at in values if at in self._values}
        turned = sum([steps[at] * self._trends.get(at, 0) < 0 for at in steps])
        steady = sum([steps[at] * self._trends.get(at, 0) > 2 for at in steps])
        starts_again = after_title and any(
            values[at] == self._firsts.get(at) and abs(self._trends.get(at, 0)) > 2 for at in steps
        )
        if after_title and steps and steps[min(steps)] * self._trends.get(min(steps), 0) < 0:
            starts_again = starts_again or abs(self._trends[min(steps)]) > self.count - 2 > 0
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
        """Millimetres from 1 to 9, in one column or in blocks side by side."""
        width = len(self.rows[0])
        columns = [[row[at] for row in self.rows if at < len(row)] for at in range(width)]
        columns.append([cell for column in columns[::2] for cell in column])
        columns = [[cell for cell in column if cell != "0"][:9] for column in columns]
        counts = any(len(column) == 9 and counts_from_one(column) for column in columns)
        beside = [row[2] for row in self.rows if len(row) > 2]
        if all(cell.isdigit() for cell in beside) and len(beside) > 2:
            levels = [int(cell) for cell in beside]  # of a second block, if they count on
            counts = counts and (max(levels) < _LONGEST_APPENDIX or levels[1] - levels[0] != 1)
        return counts and self.count <= _LONGEST_APPENDIX and not self.is_dead_space

    def is_part_of(self, table: "Part") -> bool:
        """As the next belt of a tank is, or its dead space, which is often printed last."""
        places = sorted(self._firsts)[:2]
        if places != sorted(table._firsts)[:2]:
            return False
        if self.is_dead_space:
            return all(self._firsts[at] < table._firsts[at] for at in places)
        return all(self._firsts[at] > table._values.get(at, 0) > table._firsts[at] for at in places)

    def extend(self, other: "Part") -> None:
        self.last, self.count = other.last, self.count + other.count
        if not other.is_dead_space:
            self._values, self.rows[-1] = other._values, other.rows[-1]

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


def _as_tables(found: list[Part]) -> list[Part]:
    """A table goes on past the appendix of each of its belts."""
    joined: list[Part] = []
    for part in _without_strays(found):
        tables = [each for each in joined if not each.is_appendix()]
        if tables and not part.is_appendix() and part.is_part_of(tables[-1]):
            del joined[joined.index(tables[-1]) + 1 :]
            tables[-1].extend(part)
        else:
            joined.append(part)
    return joined


def _are_figures(cells: list[str], after_title: bool) -> bool:
    """And not the numbers of the columns, or their trims."""
    is_counting = after_title and counts_from_one(cells) and len(cells) > 2
    return not (is_counting or is_numbered_heading(cells))


def find(sheet: "Sheet") -> "Job[list[Part]]":
    """The appendices of millimetres are among them."""
    found: list[Part] = []
    title: list[str] = []
    for line_number, line, cells in sheet.rows():
        values = (found[-1] if found else Part(0, [])).values_of(cells)
        if len(values) > 1 and _are_figures(cells, bool(title)):
            stray = found[-1] if found and found[-1].count < 3 else None
            if stray and title or not (found and found[-1].takes(values, bool(title))):
                found = _without_strays(found) + [Part(line_number, title)]
                values = found[-1].values_of(cells) if title else values
                if stray and not title:  # those lines are this table's, and no other's
                    found[-1].first, found[-1].title = stray.first, stray.title
            found[-1].add(line_number, cells, values)
            title = []
        elif cells and not is_rule(line):
            title = title[1 - _LINES_READ :] + [" ".join([cell for cell in cells if cell])[:60]]
        if len(found) > _MOST_PIECES:
            return []
        yield line_number / sheet.text.line_count
    tables = _as_tables(found)
    return tables if len(tables) <= MOST else []


def question(found: list[Part]) -> Question:
    asked = Question("ask_part", count=len(found))
    return asked.among([part.candidate(number + 1) for number, part in enumerate(found)])
