"""Finds where a calibration table's data begins, and what its columns are."""

from ...calc.fixed import ONE
from ...calc.refusal import Refusal
from . import headings
from .cells import is_number, number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job
    from .cells import Sheet
    from .types import Answers


_MOST_TITLE_LINES = 200
_LOOK_AHEAD = 12


def _any_number(cell: str) -> int | None:
    value = number(cell)
    return number(cell, "thousands") if value is None else value


def _even(values: list[int | None]) -> bool:
    steps = {b - a for a, b in zip(values, values[1:]) if a is not None and b is not None}
    return len(steps) == 1 and 0 not in steps


def is_matrix_heading(cells: list[str]) -> bool:
    """Ten evenly rising numbers from zero, with no number before them."""
    if len(cells) not in (10, 11) or len(cells) == 11 and is_number(cells[0]):
        return False
    across = [_any_number(cell) for cell in cells[-10:]]
    return across[0] == 0 and None not in across and _even(across)


def looks_like_row(cells: list[str]) -> bool:
    return bool(cells) and is_number(cells[0])


class Layout:
    """`pairs` are the columns of level and volume. A matrix has `matrix_step`, its rows' step."""

    def __init__(self, sheet: "Sheet", answers: "Answers") -> None:
        self._sheet = sheet
        self._answers = answers
        self.titles: list[tuple[int, str, list[str]]] = []
        self.first_line = 1  # the line after the heading
        self.width = 0
        self.named_width = 0
        self.numbering_line = 0
        self.pairs: list[tuple[int, int]] = []
        self.matrix_step = 0
        self.level_unit = self.volume_unit = ""
        self.comma = "decimal"

    def survey(self) -> "Job[None]":
        data: list[tuple[int, list[str]]] = []
        matrix = False
        for line_number, line, cells in self._sheet.rows():
            if not data and is_matrix_heading(cells):
                matrix, self.first_line = True, line_number + 1
                self.titles.append((line_number, cells[0] if len(cells) == 11 else "", []))
            elif self._is_data(line, cells):
                data.append((line_number, cells))
            elif cells and not data:
                self.titles.append((line_number, line, cells))
            if len(data) >= _LOOK_AHEAD or len(self.titles) > _MOST_TITLE_LINES:
                break
            yield None
        if len(data) < 2:
            raise Refusal("no_table")
        self.width = max(len(cells) for _, cells in data)
        if matrix:
            self._read_matrix_titles()
        else:
            yield from self._read_headings(data)
        self.level_unit = self._answers.get("level_unit") or self.level_unit
        self.volume_unit = self._answers.get("volume_unit") or self.volume_unit
        if not self.level_unit:
            raise Refusal("ask_level_unit")
        if not self.volume_unit:
            raise Refusal("ask_volume_unit")
        columns = [column for pair in self.pairs for column in pair]
        self.comma = self._answers.get("comma") or (
            yield from self._sheet.comma_meaning(self.first_line, columns)
        )
        if matrix:
            starts = [number(cells[0], self.comma) or 0 for _, cells in data]
            self.matrix_step = min(abs(b - a) for a, b in zip(starts, starts[1:])) or ONE

    @staticmethod
    def _is_data(line: str, cells: list[str]) -> bool:
        numeric = sum(is_number(cell) for cell in cells)
        if numeric < 2:
            return False
        return (
            is_number(cells[0]) or 2 * numeric > len(cells) and not headings.is_page_furniture(line)
        )

    def _read_matrix_titles(self) -> None:
        """A matrix names its units in its corner and its titles; a tank's size is not a unit."""
        self.pairs = [(0, column) for column in range(1, 11)]
        found: list[str] = []
        for _, line, _ in self.titles:
            words = headings.words_of(line)
            if not any(word.isdigit() for word in words):
                found += headings.units_in(words)
        corner = headings.classify(self.titles[-1][1])
        levels = [corner[1]] if corner[0] == "level" and corner[1] else found
        levels = sorted({unit for unit in levels if unit in headings.LEVEL_UNITS})
        volumes = sorted({unit for unit in found if unit in headings.VOLUME_UNITS})
        self.level_unit = levels[0] if len(levels) == 1 else ""
        self.volume_unit = volumes[0] if len(volumes) == 1 else ""

    def _candidates(self) -> list[tuple[int, list[str]]]:
        """Possible headings, nearest the data first: a line, it and the one above, it regrouped."""
        found = []
        for index in range(len(self.titles) - 1, max(-1, len(self.titles) - 6), -1):
            line_number, line, cells = self.titles[index]
            if looks_like_row(cells):
                continue
            above = self.titles[index - 1][2] if index else []
            if len(above) == len(cells) > 1:
                found.append((line_number, [a + " " + b for a, b in zip(above, cells)]))
            # A comma or a space may have cut a heading in two.
            if self._sheet.delimiter not in (",", " ") or len(cells) == self.width:
                found.append((line_number, cells))
            found.append((line_number, headings.regroup(line)))
        return found

    def _read_headings(self, data: list[tuple[int, list[str]]]) -> "Job[None]":
        if self._answers.get("level_column") or self._answers.get("volume_column"):
            self._take_answered_columns(data[0][0])
            return
        for line_number, cells in self._candidates():
            named = []
            for cell in cells:
                named.append(headings.classify(cell))
                yield None
            levels = [n for n, (role, _) in enumerate(named) if role == "level"]
            volumes = [n for n, (role, _) in enumerate(named) if role == "volume"]
            if levels and len(levels) == len(volumes) and max(levels + volumes) < self.width:
                level_units = {named[n][1] for n in levels}
                volume_units = {named[n][1] for n in volumes}
                if len(level_units) > 1 or len(volume_units) > 1:
                    break  # the same table in two units, or a mistake
                self.pairs = list(zip(levels, volumes))
                self.level_unit, self.volume_unit = level_units.pop(), volume_units.pop()
                self.first_line, self.named_width = line_number + 1, len(cells)
                self._skip_column_numbers(data)
                return
        first, second = ([_any_number(cells[n]) for _, cells in data] for n in (0, 1))
        heading = self.titles[-1][2] if self.titles else []
        roles = [headings.classify(cell)[0] for cell in heading[:2]]
        doubtful = (
            roles[:1] in (["other"], ["volume"]) and len(heading) > 1 or roles[1:] == ["level"]
        )
        if self.width > 2 or doubtful or _even(second) and not _even(first):
            raise Refusal(
                "ask_columns", line=data[0][0], text=" | ".join(data[0][1])[:60], high=self.width
            )
        self.pairs = [(0, 1)]

    def _take_answered_columns(self, first_line: int) -> None:
        level = int(self._answers.get("level_column") or 0) - 1
        volume = int(self._answers.get("volume_column") or 0) - 1
        if level == volume or not (0 <= level < self.width and 0 <= volume < self.width):
            raise Refusal("bad_columns", high=self.width)
        while self.titles and looks_like_row(self.titles[-1][2]):
            first_line = self.titles.pop()[0]
        self.pairs, self.first_line = [(level, volume)], first_line
        cells = self.titles[-1][2] if self.titles else []
        if len(cells) == self.width:
            units = [headings.classify(cells[column])[1] for column in (level, volume)]
            self.level_unit = units[0] if units[0] in headings.LEVEL_UNITS else ""
            self.volume_unit = units[1] if units[1] in headings.VOLUME_UNITS else ""

    def _skip_column_numbers(self, data: list[tuple[int, list[str]]]) -> None:
        """Russian forms put 1, 2, 3… under the headings; a table may also begin with 1 and 2."""
        line_number, cells = data[0]
        if cells == [str(n + 1) for n in range(len(cells))]:
            following = _any_number(data[1][1][0]) or 0
            if following <= ONE or len(cells) > 2 and following != 2 * ONE:
                self.numbering_line = line_number
