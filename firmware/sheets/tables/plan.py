"""One complete way to read a sheet: which cells, in what units, with what marks."""

from ....calc.fixed import ONE, PLACES, Fixed, ratio
from .. import vocabulary
from ..figures import quantity
from ..vocabulary import LEVEL_UNITS, VOLUME_UNITS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import Answers


BLANK = ("", "-", "–", "—", "--", "---", "…")


def cell_at(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def says_full(cell: str) -> bool:
    """Or that it is empty: either way it gives no figure."""
    tags = vocabulary.read(cell)[1] if cell and not cell[0].isdigit() else []
    return "number" not in tags and "full" in tags


class ColumnPlan:
    """`answers` are those that would choose it among its rivals."""

    minor: tuple[int, str] | None = None  # the place of the inches beside the feet, and their unit
    offsets: "list[Fixed]" = []  # noqa: RUF012  # a grid's columns, in the unit of its rows
    level_unit = volume_unit = ""
    level_scale: Fixed = ONE
    volume_scale: Fixed = ONE
    comma = dot = "decimal"
    inches_have_two_digits = False  # in 3.1, then, they are ten
    reference_um: int | None = None  # the level is this less the column's ullage

    def __init__(self, pairs: list[tuple[int, int]]) -> None:
        self.pairs = pairs  # the columns of level and of volume
        self.answers: Answers = {}
        self._feet: dict[int, str] = {}  # often written only where they change

    def with_answers(self, answers: "Answers") -> "ColumnPlan":
        new = ColumnPlan(self.pairs)
        for name, value in self.__dict__.items():
            setattr(new, name, value)
        new.answers, new._feet = self.answers.copy(), {}
        new.answers.update(answers)
        return new

    twin = with_answers  # a released name

    def columns(self) -> list[int]:
        found = {column for pair in self.pairs for column in pair}
        return sorted(found | {at + self.minor[0] for at, _ in self.pairs if self.minor})

    def _length_um(self, cell: str, unit: str, offset: Fixed = 0) -> int | None:
        if unit == "ftin" and (inches := self._pointed_inches(cell)) is not None:
            return ratio(inches * LEVEL_UNITS[unit][0], ONE)
        value, stated = quantity(cell, self.comma, self.dot) or (0, "?")
        if stated not in LEVEL_UNITS if stated else unit == "ftin":
            return None
        if stated == "ftin" and unit not in ("ft", "ftin"):
            return None
        scale = ONE if stated else self.level_scale
        size = LEVEL_UNITS[stated or unit][0]
        return ratio((value * size + offset * LEVEL_UNITS[unit][0]) * scale, ONE * ONE)

    def _pointed_inches(self, cell: str) -> Fixed | None:
        """3.11 is three feet and eleven inches."""
        feet, _, inches = cell.replace(",", ".").partition(".")
        inches += "0" * (self.inches_have_two_digits and len(inches) == 1)
        if feet.isdigit() and len(inches) < 3 and (inches or "0").isdigit() and len(feet) < 9:
            return (12 * int(feet) + int(inches or 0)) * ONE if int(inches or 0) < 12 else None
        return None

    def level_um(self, cells: list[str], index: int) -> int | None:
        column = self.pairs[index][0]
        cell, rest_um = cell_at(cells, column), 0
        if self.minor:
            rest = cell_at(cells, column + self.minor[0])
            cell = self._feet[column] = cell or self._feet.get(column, "") if rest else cell
            found = self._length_um(rest, self.minor[1]) if rest else 0
            if found is None:
                return None
            rest_um = found
        found = self._length_um(cell, self.level_unit, self.offsets[index] if self.offsets else 0)
        if found is None or self.reference_um is None:
            return None if found is None else found + rest_um
        return self.reference_um - found - rest_um

    def volume_ul(self, cell: str) -> int | None:
        value, stated = quantity(cell, self.comma, self.dot) or (0, "?")
        if stated == "gal" and self.volume_unit == "impgal":
            stated = "impgal"
        size = VOLUME_UNITS.get(stated.replace("usgal", "gal") or self.volume_unit)
        scale = ONE if stated else self.volume_scale
        return ratio(value * scale * size[0], size[1] * ONE * ONE) if size else None

    def rows_in(self, cells: list[str]) -> list[tuple[int, int]] | None:
        """The line's levels and volumes, or None unless all of it reads cleanly."""
        found = []
        for index, (level_at, volume_at) in enumerate(self.pairs):
            level_cell, cell = cell_at(cells, level_at), cell_at(cells, volume_at)
            if cell in BLANK and (self.offsets or level_cell in BLANK):
                continue
            level_um, volume_ul = self.level_um(cells, index), self.volume_ul(cell)
            if level_um is not None and volume_ul is not None:
                found.append((level_um, volume_ul))
            elif not says_full(cell if volume_ul is None else level_cell):
                return None
        return found


class Shortcut:
    """Nearly every row has two plain numbers, and is read here without making a string."""

    def __init__(self, plan: ColumnPlan, delimiter: str, width: int) -> None:
        self._delimiter = delimiter.encode("utf-8")
        self._level_at, self._volume_at = plan.pairs[0]
        self._least, self._width = max(plan.pairs[0]) + 1, width
        self._marks = (
            b"," if plan.comma == "decimal" else b"?",
            b"." if plan.dot == "decimal" else b"?",
        )
        self._level_size = _scaled(LEVEL_UNITS[plan.level_unit], plan.level_scale)
        self._volume_size = _scaled(VOLUME_UNITS[plan.volume_unit], plan.volume_scale)
        self._reference_um = plan.reference_um
        is_simple = len(plan.pairs) == 1 and not plan.minor and plan.level_unit != "ftin"
        self.applies = is_simple and delimiter in ";\t,"

    def _count(self, cell: bytes, size: tuple[int, int]) -> int | None:
        whole, _, fraction = cell.partition(self._marks[self._marks[0] not in cell])
        digits = whole + fraction
        if len(digits) > PLACES or not digits.isdigit() or b"?" in cell:
            return None
        parts: int = size[1] * 10 ** len(fraction)
        if size[0] % parts:
            return ratio(int(digits) * size[0], parts)
        return int(digits) * (size[0] // parts)

    def row_in(self, raw: bytes) -> tuple[int, int] | None:
        cells = raw.rstrip(self._delimiter).split(self._delimiter)
        if b'"' in raw or not self._least <= len(cells) <= self._width:
            return None
        level_um = self._count(cells[self._level_at], self._level_size)
        volume_ul = self._count(cells[self._volume_at], self._volume_size)
        if level_um is None or volume_ul is None:
            return None
        return level_um if self._reference_um is None else self._reference_um - level_um, volume_ul


def _scaled(size: tuple[int, int], scale: Fixed) -> tuple[int, int]:
    return size if scale == ONE else (size[0] * scale, size[1] * ONE)


Plan = ColumnPlan  # a released name
