"""The top of a sheet and a sample of the rest: where the rows begin, and what stands over them."""

from ....calc.refusal import Refusal
from .. import vocabulary
from ..cells import split
from ..figures import is_figure
from ..figures import number as number_in
from ..headings import Heading, regroup
from .plan import cell_at

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ....calc.types import Job
    from ..cells import Sheet


_MOST_TITLES = 200
_HEAD_ROWS, _FEWEST_ROWS = 14, 4
_MOST_HEADING_ROWS = 12


class Row:
    def __init__(self, number: int, line: str, cells: list[str]) -> None:
        self.number = number
        self.line = line
        self.cells = cells
        self.figures = [at for at, cell in enumerate(cells) if is_figure(cell)]
        if is_numbered_heading(cells):
            self.figures = []


def is_numbered_heading(cells: list[str]) -> bool:
    """One such as `Depth, -1, 0, 1`, whose figures are trims that name the columns."""
    if len(cells) < 3 or is_figure(cells[0]):
        return False
    trims = [0 if "trim" in vocabulary.read(c)[1] else number_in(c.lstrip("+")) for c in cells[1:]]
    known = [trim for trim in trims if trim is not None]
    if known != trims or sorted(set(known)) not in (known, known[::-1]):
        return False
    found = Heading(cells[0])
    is_level = found.role in ("level", "ullage") and "number" not in found.tags
    return min(known) < 0 <= max(known) and (0 in known or not cells[0]) or is_level and 0 in known


def _without_boxes(line: str) -> str:
    return "".join([sign for sign in line if not "\u2500" <= sign <= "\u257f"])


def is_rule(line: str) -> bool:
    return not _without_boxes(line).strip("-=_+|:;,*\t ")


def counts_from_one(cells: list[str]) -> bool:
    return cells == [str(n + 1) for n in range(len(cells))]


def _spans(row: Row, cells: list[str]) -> list[tuple[int, int]]:
    found, end = [], 0
    for cell in cells:
        start = max(end, row.line.find(cell, end))
        end = start + len(cell)
        found.append((start, end))
    return found


class Head:
    """`rows` are the first rows of figures, and `sample` adds others from all over the file.

    `titles` are the lines over them that are no heading, and `footers` the last ones.
    """

    def __init__(self, sheet: "Sheet") -> None:
        self._sheet = sheet
        self.rows: list[Row] = []
        self.sample: list[Row] = []
        self.titles: list[Row] = []
        self.footers: list[Row] = []
        self.heading: list[Row] = []
        self.texts: dict[int, str] = {}  # each column's heading
        self.labels: dict[int, str] = {}  # what stands over that, such as a tank's name
        self.core: list[int] = []  # the columns that most rows fill with a figure
        self.width = 0  # of the usual row
        self.first_line = 1  # that may hold figures

    def survey(self) -> "Job[None]":
        seen: list[Row] = []
        count = 0
        for number, line, cells in self._sheet.rows():
            if cells:
                seen.append(Row(number, line, cells))
                count += len(seen[-1].figures) > 1
                if count > _FEWEST_ROWS and not seen[-1].figures and "mm" in Heading(line).tags:
                    break  # the appendix of the first belt follows
            if count >= _HEAD_ROWS or len(seen) - count > _MOST_TITLES:
                break
            yield None
        self._find_rows(seen)
        text = self._sheet.text
        self.sample = self.rows[:]
        for number, raw in text.sample:
            line = text.decode(raw)
            row = Row(number, line, self._sheet.cells(line))
            if number > self.rows[-1].number and len(row.figures) > 1:
                self.sample += [row] * (not self._may_be_appendix(row))
                self.footers = []
            elif number > self.rows[-1].number and row.cells:
                self.footers.append(row)
            yield None

    def _may_be_appendix(self, row: Row) -> bool:
        """Its level is a single digit, though the table has risen beyond those."""
        first, last, own = [cell_at(n.cells, 0) for n in (self.rows[0], self.rows[-1], row)]
        are_whole = first.isdigit() and last.isdigit() and own.isdigit()
        return are_whole and int(first) < int(last) and int(own) < min(10, int(last))

    def _find_rows(self, seen: list[Row]) -> None:
        full = [row for row in seen if len(row.figures) > 1]
        places = [at for row in full for at in row.figures]
        self.core = core = sorted({at for at in places if 2 * places.count(at) > len(full)})
        if len(full) < 2 or len(core) < 2:
            raise Refusal("no_table")
        rows = [row for row in full if core[0] in row.figures or self._may_omit(row, full)]
        for row in seen:  # figures over the heading are facts about the tank
            if len(rows) > 2 and rows[0].number < row.number < rows[2].number:
                roles = {Heading(cell).role for cell in row.cells} if not row.figures else set()
                above = [each for each in rows if each.number < row.number]
                are_facts = all(len(each.figures) < len(each.cells) for each in above)
                if are_facts and "volume" in roles and ("level" in roles or "ullage" in roles):
                    rows = [each for each in rows if each.number > row.number]
        if len(rows) < 2:
            raise Refusal("no_table")
        self.rows = rows
        self.width = sorted([len(row.cells) for row in rows])[len(rows) // 2]
        self.titles = [row for row in seen if row.number < rows[0].number]

    def _may_omit(self, row: Row, full: list[Row]) -> bool:
        return row is not full[0] and not cell_at(row.cells, self.core[0])

    def take_out(self, row: Row) -> None:
        """A row of figures that is a heading: a grid's, or the columns' own numbers."""
        for rows in (self.rows, self.sample, self.titles):
            if row in rows:
                rows.remove(row)
        self.heading.append(row)
        self.first_line = max(self.first_line, row.number + 1)

    def read_heading(self) -> "Job[None]":
        """From the rows upwards, until words have named both a level and a volume."""
        self._skip_column_numbers()
        above, below = self.titles[-_MOST_HEADING_ROWS:], 0
        roles: set[bool] = set()
        while above:
            row = above.pop()
            yield None
            if is_rule(row.line) or not below and self._stands_among_rows(row):
                continue
            placed = self._placed(row, not below)
            is_title = len(placed) < 2 and min(placed) <= self.core[0]
            is_title = is_title and bool(below or not _is_unit(row.line))
            if below and (is_title or row.figures or below - row.number > 3):
                break
            if is_title:
                continue
            if len(roles) == 2:
                self.labels = self._spread(placed)
                break
            self.texts.update(self._spread(placed, self.texts))
            self.take_out(row)
            below = row.number
            found = [Heading(text) for text in self.texts.values()]
            roles = {h.role == "volume" for h in found if h.is_named and h.role != "other"}

    def _skip_column_numbers(self) -> None:
        """Russian forms put 1, 2, 3… under the headings; a table may also begin with 1 and 2."""
        first, second = ([cell for cell in row.cells if cell] for row in self.rows[:2])
        if self.titles and len(self.rows) > 2 and counts_from_one(first):
            if second[0].strip("0.,") in ("", "1") or len(first) > 2 and second[0] != "2":
                self.take_out(self.rows[0])

    def _stands_among_rows(self, row: Row) -> bool:
        """A belt's name, a row that says FULL, or a broken first row."""
        tags = vocabulary.read(row.line)[1]
        if cell_at(row.cells, self.core[0])[:1].isdigit():
            has_units = any(not cell[:1].isdigit() and _is_unit(cell) for cell in row.cells)
            return not ("level" in tags or "volume" in tags or has_units)
        names = "level" in tags or "volume" in tags or "ullage" in tags
        is_broken = len(row.figures) == 1 or row.figures and cell_at(row.cells, self.core[0])
        is_wordless = not set(tags) - {"", "number", "index", "per"}
        if is_broken and is_wordless and len(row.cells) >= self.width:
            return True
        is_marked = "section" in tags or "dead" in tags or "full" in tags
        return is_marked and not names and len(vocabulary.units_at(tags)) < 2

    def _spread(
        self, placed: dict[int, str], below: dict[int, str] | None = None
    ) -> dict[int, str]:
        """Over each column, this row's cell, or the one to its left that spans it."""
        found, spanning = {}, ""
        for at in range(max(max(placed), self.core[-1]) + 1):
            own = (below or {}).get(at, "")
            spanning = placed.get(at, spanning)
            if at in placed or below is None or own and not Heading(own).is_named:
                found[at] = _joined(spanning, own)
        return found

    def _placed(self, row: Row, is_lowest: bool) -> dict[int, str]:
        """The row's cells by their columns. A comma or a space may have cut a heading in two."""
        delimiter, cells = self._sheet.delimiter, row.cells
        if delimiter == "," and (len(cells) > self.width or ", " in row.line):
            cells = _mended(cells)
        elif delimiter[0] == " ":
            cells = self._spaced(row, is_lowest)
            if len(cells) != self.width and "  " in row.line + self.rows[0].line:
                return self._by_position(row, cells)
        return {at: cell for at, cell in enumerate(cells) if cell}

    def _spaced(self, row: Row, is_lowest: bool) -> list[str]:
        cells, words = split(row.line, "  "), row.line.split()
        if len(cells) >= self.width or not is_lowest and len(words) > 2 * self.width:
            return cells
        if "  " in self.rows[0].line and (len(cells) > 1 or not is_lowest):
            return cells
        grouped = regroup(row.line)
        if len(grouped) == self.width and not row.line.startswith("    "):
            return grouped
        if "  " in row.line:
            return cells
        if len(words) == self.width and (_is_unit(row.line) or all(Heading(w).role for w in words)):
            return words
        return grouped if all(Heading(cell).role for cell in grouped) else cells

    def _by_position(self, row: Row, cells: list[str]) -> dict[int, str]:
        """In aligned text, a heading belongs to the column that it stands over."""
        spans = [_spans(each, each.cells) for each in self.sample if len(each.cells) == self.width]
        columns = [(min([s[0] for s in at]), max([s[1] for s in at])) for at in zip(*spans)]
        placed: dict[int, str] = {}
        for cell, (start, end) in zip(cells, _spans(row, cells)):
            overlaps = [min(end, high) - max(start, low) for low, high in columns]
            at = overlaps.index(max(overlaps)) if len(cells) > 1 or _is_unit(cell) else 0
            at += at in placed and start > columns[-1][1]  # remarks, which few rows have
            placed[at] = (placed.get(at, "") + " " + cell).strip()
        return placed


def _joined(upper: str, lower: str) -> str:
    """A narrow column breaks a word with a hyphen."""
    is_broken = len(upper) > 2 and upper.endswith("-") and lower and not lower[0].isdigit()
    return upper[:-1] + lower if is_broken else (upper + " " + lower).strip()


def _is_unit(text: str) -> bool:
    """And nothing else."""
    found = Heading(text)
    return (
        bool(found.units)
        and not found.is_named
        and "" not in found.tags
        and "tank" not in found.tags
    )


def _mended(cells: list[str]) -> list[str]:
    mended: list[str] = []
    for cell in cells:
        last = Heading(mended[-1]) if mended and mended[-1] else None
        is_tail = _is_unit(cell) and "/" not in cell or cell == "%"
        if last and is_tail and not last.units and (last.is_named or last.role == "other"):
            if last.tags[-1:] != ["index"] and "index" not in last.tags:
                mended[-1] += ", " + cell
                continue
        mended.append(cell)
    return mended
