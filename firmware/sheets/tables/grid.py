"""A table laid out as a grid: a level is its row's plus its column's."""

from ....calc.fixed import ONE, Fixed, ratio
from ..headings import Heading
from ..vocabulary import LEVEL_UNITS, dimension
from .columns import lenient

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .head import Head, Row


_LEAST_ACROSS = 4
_PROPORTIONS = (1, 10, 12, 100, 1000)  # of the rows' unit and the columns'


def across(cells: list[str]) -> list[Fixed]:
    """The evenly rising numbers, from zero or from one step, that the row ends with."""
    values: list[Fixed] = []
    for cell in reversed(cells):
        found = lenient(cell.lstrip("+"))
        if not found:
            break
        values.insert(0, found[0])
    steps = {b - a for a, b in zip(values, values[1:])}
    is_even = len(values) >= _LEAST_ACROSS and len(steps) == 1 and min(steps) > 0
    return values if is_even and values[0] in (0, min(steps)) else []


def _numbers(row: "Row", start: int, count: int) -> list[Fixed]:
    return [found[0] for found in map(lenient, row.cells[start : start + count]) if found]


def _is_smooth(rows: list[list[Fixed]]) -> bool:
    """From the end of a row to the next is a step like those within it. Trims leave a gap."""
    votes = []
    for above, below in zip(rows, rows[1:]):
        above, below = (above, below) if above[0] < below[0] else (below, above)
        inner, wrap = above[-1] - above[-2], below[0] - above[-1]
        votes.append(inner <= 2 * wrap + ONE // 1000 and wrap <= 2 * inner + ONE // 1000)
    return 2 * sum(votes) > len(votes)


class Grid:
    """`offsets` are the columns' levels, in the unit of the rows."""

    runs_down = False

    def __init__(self, row: "Row", values: list[Fixed], at: int, step: Fixed) -> None:
        self.row = row
        self.corner = " ".join(row.cells[: len(row.cells) - len(values)])
        self.pairs = [(at, at + 1 + n) for n in range(len(values))]
        self._step, self._across = step, values[1] - values[0]
        self.offsets = [ratio(value * step, self._across) for value in values]

    def _fits(self, rows_um: int, across_um: int) -> bool:
        """Whether a column's step is the same length in these two units."""
        return 1000 * abs(self._step * rows_um - self._across * across_um) < self._step * rows_um

    def is_regular(self) -> bool:
        return any(self._fits(1, n) or self._fits(n, 1) for n in _PROPORTIONS)

    def row_units(self, headings: list[Heading]) -> list[str]:
        """Those that the rows may be in. One unit alone may be the rows' or the columns'."""
        named: list[str] = []
        for heading in headings:
            units = [unit for unit in heading.units if dimension(unit) == "level"]
            named = named or units
            is_tens = "ten" in heading.tags and len(set(units)) == 1
            if units and (is_tens or len(set(units)) > 1):
                named = units
                break
        else:
            is_tens = any("ten" in heading.tags for heading in headings)
        sizes = {unit: size[0] for unit, size in LEVEL_UNITS.items() if unit != "ftin"}
        both = {a for a in named for b in named if self._fits(sizes[a], sizes[b])}
        if both or len(set(named)) != 1:
            return sorted(both) if len(both) == 1 else []
        over = [unit for unit in sizes if self._fits(sizes[unit], sizes[named[0]])]
        return over if over and (is_tens or over == ["ft"]) else named[:1] + over


def find(head: "Head") -> Grid | None:
    at = head.core[0]
    for row in head.rows[:1] + head.titles[::-1][:4]:
        values = across(row.cells)
        rows = [each for each in head.rows if each is not row and len(each.figures) > len(values)]
        if not values or not rows or "trim" in Heading(row.line).tags:
            continue
        labels = [_numbers(each, at, 1) for each in head.rows if each is not row]
        starts = sorted({label[0] for label in labels if label})
        step = min(
            [b - a for a, b in zip(starts, starts[1:])] or [len(values) * (values[1] - values[0])]
        )
        cells = [_numbers(each, at + 1, len(values)) for each in rows]
        cells = [each for each in cells if len(each) == len(values)]
        grid = _by_columns(head, row, values, step)
        if len(cells) == 1 or _is_smooth(cells):
            grid = Grid(row, values, at, ratio(step, len(values)))
        if grid and grid.is_regular():
            return grid
    return None


def _by_columns(head: "Head", row: "Row", values: list[Fixed], step: Fixed) -> Grid | None:
    """The levels run down each column in turn, as inches do under feet."""
    rows = [each for each in head.rows if each is not row]
    cells = [_numbers(each, head.core[0] + 1, len(values)) for each in rows]
    down = [[each[n] for each in cells] for n in range(min([len(each) for each in cells]))]
    if len(head.sample) > len(head.rows) or len(rows) < _LEAST_ACROSS or not _is_smooth(down):
        return None
    grid = Grid(row, values, head.core[0], step * len(rows))
    grid.runs_down = True
    return grid
