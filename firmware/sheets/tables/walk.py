"""Goes through every line of a sheet by a plan. A line is a row, is set aside, or is refused."""

from ....calc.refusal import Refusal
from .. import vocabulary
from ..figures import is_figure
from ..headings import Heading
from ..rows import MAX_ROWS, RowBuffer
from . import grid
from .appendix import LONGEST, Appendix
from .head import counts_from_one, is_rule
from .plan import Shortcut, cell_at, says_full

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ....calc.types import Job
    from ..cells import Sheet
    from ..layout import Layout
    from ..types import Aside


_MOST_ASIDE = 20_000  # cells of headings, notes and page furniture
_MOST_LISTED = 100


class Walk:
    """`aside` lists the lines with numbers in them that gave no row, and `unused` the columns."""

    def __init__(self, sheet: "Sheet", layout: "Layout") -> None:
        self._sheet = sheet
        self._layout = layout
        self._plan = plan = layout.plan
        self._columns = plan.columns()
        self._repeated = [line.strip() for line in layout.page_lines]
        self._heading_cells = {cell for line in layout.page_lines for cell in sheet.cells(line)}
        self._doubt: Refusal | None = None  # harmless as a footer, fatal if more data follows
        self._after_blank = self._after_text = False
        self._appendix: Appendix | None = None
        self._is_dead_space = False  # its title has come, and none of its rows yet
        self._is_doubt_of_words = False  # a new page's heading shows that they were its title
        self._is_across = False  # within an appendix that runs across the page
        self._cells_aside = 0
        self.rows = RowBuffer(0)
        self.lines_used = self.lines_aside = 0
        self.aside: list[Aside] = []
        self.unused = set(layout.unused_columns)

    def run(self) -> "Job[None]":
        text, delimiter, layout = self._sheet.text, self._sheet.delimiter, self._layout
        yield from self.rows.reserve(min(MAX_ROWS, text.line_count * len(self._plan.pairs)))
        known_width = max(self._columns + layout.unused_columns) + 1
        shortcut = Shortcut(
            self._plan, delimiter, min(known_width, layout.most_cells or known_width)
        )
        is_plain = False  # the last line was an ordinary row
        for seen, (line_number, raw) in enumerate(text.raw_lines()):
            row = shortcut.row_in(raw) if is_plain else None
            if row:
                self.rows.add(row[0], row[1], line_number)
                self.lines_used += 1
            else:
                line = text.decode(raw)
                is_plain = (
                    self._take(line_number, line, self._sheet.cells(line)) and shortcut.applies
                )
            if not seen % (16 if row else 4) or len(self._columns) > 2:
                yield seen / text.line_count
        self._end_appendix()

    def _take(self, line_number: int, line: str, cells: list[str]) -> bool:
        found = None
        if line_number < self._layout.first_line:
            if cells and line_number not in self._layout.understood:
                self._list(line_number, line)
        elif cells and self._is_appendix(line_number, line, cells):
            self._list(line_number, line)
        elif cells:
            is_heading = self._plan.offsets and self._is_grid_heading(cells)
            if self._after_text and self._repeated_line(line):
                is_heading = True
                if self._is_doubt_of_words and line.strip() in self._layout.heading_lines:
                    self._doubt, self._is_doubt_of_words = None, False
            found = None if is_heading else self._plan.rows_in(cells)
            if found:
                self._add(line_number, line, cells, found)
            elif not is_heading:
                self._pass_over(line_number, line, cells)
        self._after_blank, self._after_text = not cells, not found
        return bool(found)

    def _is_grid_heading(self, cells: list[str]) -> bool:
        count = len(self._plan.offsets)
        return len(grid.across(cells)) == count and cells[-count:] == self._layout.across

    def _is_appendix(self, line_number: int, line: str, cells: list[str]) -> bool:
        """The additions for 1 to 9 mm. Lines between the rows give them, so they are not needed."""
        numbers = (
            [cell.split()[0] if is_figure(cell) else "" for cell in cells]
            if self._after_text
            else []
        )
        filled = [cell for cell in numbers if cell]
        if self._appendix:
            if self._appendix.takes(numbers):
                return True
            self._end_appendix()
        if self.rows.count < LONGEST or len(filled) < 2 or self._is_dead_space:
            self._is_across = False
            return False
        if (
            self._is_across
            or len(filled) in (9, 10)
            and counts_from_one(filled)
            and not self._repeated_line(line)
        ):
            self._is_across = len(filled) >= 9
            return self._is_across
        starts = [at for at, cell in enumerate(numbers) if cell in ("0", "1")]
        has_own_unit = self._doubt and self._doubt.code == "units_change"
        if not starts or self._repeated_line(line) or not has_own_unit and self._goes_on(cells):
            return False
        at = self._plan.pairs[0][0] if self._plan.pairs[0][0] in starts else starts[-1]
        fault = self._doubt or Refusal("unreadable_row", line=line_number, text=line.strip()[:60])
        self._appendix, self._doubt = Appendix(at, numbers, fault), None
        return True

    def _repeated_line(self, line: str) -> bool:
        return line.strip() in self._repeated

    def _goes_on(self, cells: list[str]) -> bool:
        """Whether it could be the table's next row."""
        found = self._plan.rows_in(cells)
        return bool(found and self.rows.may_follow(found[0][0], found[0][1]))

    def _end_appendix(self) -> None:
        if self._appendix:
            self._appendix.end()
        self._appendix = None

    def _add(
        self, line_number: int, line: str, cells: list[str], found: list[tuple[int, int]]
    ) -> None:
        if self._doubt:
            raise self._doubt
        most = self._layout.most_cells
        for at, cell in enumerate(cells):
            if at not in self._columns and at not in self.unused or most and at >= most:
                if is_figure(cell) and most and at >= most:  # it may be half of a number
                    raise Refusal("extra_cells", line=line_number, text=line.strip()[:60])
                self.unused.update([at] * is_figure(cell))
        is_short = self._plan.offsets and len(found) < len(self._plan.offsets)
        if is_short and self._sheet.delimiter[0] == " " and not self._layout.runs_down:
            # After a short row of aligned text, it is not known which columns it had.
            self._doubt = Refusal("unreadable_row", line=line_number, text=line.strip()[:60])
        for level_um, volume_ul in found:
            self.rows.add(level_um, volume_ul, line_number)
        self.lines_used, self._is_dead_space = self.lines_used + 1, False

    def _list(self, line_number: int, line: str) -> None:
        if "number" not in vocabulary.read(line)[1]:
            return
        self.lines_aside += 1
        if self.aside and self.aside[-1]["last"] == line_number - 1:
            self.aside[-1]["last"] = line_number
        elif len(self.aside) < _MOST_LISTED:
            text = " ".join([cell for cell in self._sheet.cells(line) if cell])
            self.aside.append({"first": line_number, "last": line_number, "text": text[:60]})

    def _pass_over(self, line_number: int, line: str, cells: list[str]) -> None:
        """Let headings and page furniture by. Anything else that is not data is a fault."""
        text, filled = line.strip(), [cell for cell in cells if cell]
        self._cells_aside += len(filled) + len(text) // 40
        if self._cells_aside > _MOST_ASIDE:
            raise Refusal("mostly_text", line=line_number, high=_MOST_ASIDE)
        has_figures = any(is_figure(cell) for cell in filled)
        if text in self._repeated or is_rule(text):
            return
        if not has_figures and set(filled) <= self._heading_cells:  # it has fewer blocks
            return
        self._list(line_number, line)
        level, volume = (cell_at(cells, at) for at in self._plan.pairs[0])
        has_level, has_volume, tags = is_figure(level), is_figure(volume), vocabulary.read(line)[1]
        if "section" in tags or "dead" in tags:
            self._is_dead_space = "dead" in tags and not has_figures and "mm" not in tags
        is_page_number = text[0] in "-–—" and text[-1] == text[0]
        is_page_number = is_page_number or text.isdigit() and len(text) <= 3 and self._after_blank
        if is_page_number or says_full(level) or says_full(volume):
            return
        is_label = not (
            has_level and (has_volume or not volume[:1].isalpha() and volume[:1] < "\x80")
        )
        if ("section" in tags or "dead" in tags) and is_label or "page" in tags and not has_level:
            return
        fault = Refusal("unreadable_row", line=line_number, text=text[:60])
        if has_level or has_volume and (not level or any(c.isdigit() for c in level)):
            raise fault
        named = [Heading(cell) for cell in filled]
        if self._layout.disagrees_with(named):
            self._doubt = self._doubt or Refusal("units_change", line=line_number, text=text[:60])
            self._is_doubt_of_words = False
        elif not all(heading.role for heading in named[:2]) and (self.rows.count or has_volume):
            if len(filled) > 1 and self._sheet.delimiter != " " or text[0].isdigit() or has_volume:
                is_words = not (has_figures or level[:1].isdigit() or volume[:1].isdigit())
                self._is_doubt_of_words = is_words and (self._is_doubt_of_words or not self._doubt)
                self._doubt = self._doubt or fault
