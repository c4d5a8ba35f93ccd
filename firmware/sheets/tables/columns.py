"""Which columns are the level and the volume. If several could be, it asks."""

from ....calc.fixed import ONE, Fixed
from ....calc.refusal import Refusal
from ..figures import quantity
from ..headings import Heading
from ..vocabulary import LEVEL_UNITS, dimension
from .head import counts_from_one
from .plan import cell_at
from .question import Question, few

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ....calc.types import Job
    from ..types import Answers, Candidate
    from .head import Head


_MOST_COLUMNS = 99
_MOST_CANDIDATES = 40


def lenient(cell: str) -> tuple[Fixed, str] | None:
    """Before it is known what the marks mean."""
    return quantity(cell) or quantity(cell, "thousands") or quantity(cell, "decimal", "thousands")


class Column:
    """`trend` is 1 if its figures rise down the sheet, -1 if they fall, and else 0."""

    def __init__(self, head: "Head", at: int) -> None:
        self.at = at
        self.text = head.texts.get(at, "")
        self.heading = heading = Heading(self.text)
        self.role, self.unit, self.scales = heading.role, heading.unit, heading.scales
        self.cells = [row.cells[at] for row in head.sample if at in row.figures]
        found = [lenient(cell) or (0, "") for cell in self.cells]
        self.values = [value * LEVEL_UNITS.get(unit, (1, 1))[0] for value, unit in found]
        stated = [unit for _, unit in found if unit and unit != "ftin"]
        if stated and not self.unit and self.role != "other":
            self.unit = stated[-1]
            self.role = self.role or dimension(self.unit)
        self.first = self.values[: sum([at in row.figures for row in head.rows])]
        self.is_full = 5 * len(self.values) > 3 * len(head.sample)
        steps = [b - a for a, b in zip(self.values, self.values[1:])]
        ups, downs = sum([step > 0 for step in steps]), sum([step < 0 for step in steps])
        is_steady = 2 * max(ups, downs) >= len(steps) and 4 * min(ups, downs) <= max(ups, downs)
        self.trend = (ups > downs) - (ups < downs) if is_steady else 0
        self.minor: Column | None = None  # the inches, if these are the feet

    def is_even(self) -> bool:
        steps = {b - a for a, b in zip(self.first, self.first[1:])}
        return len(steps) == 1 and 0 not in steps

    def counts(self) -> bool:
        return len(self.first) > 2 and counts_from_one(self.cells[: len(self.first)])

    def is_appendix(self) -> bool:
        """Millimetres from 1 to 9, beside the table."""
        digits = [cell for cell in self.cells[: len(self.first)] if cell != "0"][:9]
        return len(digits) == 9 and counts_from_one(digits) and max(self.values) <= 10 * ONE

    def shares_levels(self, other: "Column") -> bool:
        """As two tanks do, and two blocks of one table do not."""
        shared = len(set(self.marks()) & set(other.marks()))
        return shared > 1 or shared == min(len(self.first), len(other.first))

    def goes_on_from(self, other: "Column", by_its_step: bool = False) -> bool:
        """Whether its figures continue another column's, whatever words stand over it."""
        if self.unit not in ("", other.unit) or min(len(self.first), len(other.first)) < 3:
            return False
        step, own_step = other.first[1] - other.first[0], self.first[1] - self.first[0]
        is_beyond = (self.first[0] - other.first[-1]) * other.trend > 0
        return is_beyond and self.trend == other.trend and (step == own_step or not by_its_step)

    def marks(self) -> list[tuple[Fixed, Fixed]]:
        rest = self.minor.first if self.minor else [0] * len(self.first)
        return list(zip(self.first, rest))


class Columns:
    def __init__(self, head: "Head") -> None:
        self._head = head
        self.all: dict[int, Column] = {}
        self._in_order: list[Column] = []
        self.width = max([len(row.cells) for row in head.sample])

    def survey(self) -> "Job[None]":
        places = {at for row in self._head.sample for at in row.figures}
        for at in sorted(places)[:_MOST_COLUMNS]:
            self.all[at] = Column(self._head, at)
            yield None
        self._in_order = [self.all[at] for at in sorted(self.all)]
        levels = [column for column in self._in_order if column.role in ("level", "ullage")]
        for column in levels:
            self._join_inches(column)
            beside = self.all.get(column.at + 1)
            if len(levels) > 1 and column.is_appendix() and column.unit in ("mm", ""):
                for each in self.all.values():
                    if each is column or each is beside or each.at > column.at and not each.is_full:
                        each.role = "other"

    def _join_inches(self, major: Column) -> None:
        """Feet with inches, or metres with centimetres, in the next column on either side."""
        for at in (major.at + 1, major.at - 1):
            minor = self.all.get(at)
            if (
                not minor
                or major.minor
                or major.role == "other"
                or minor.role in ("volume", "other")
            ):
                continue
            units = (major.unit, minor.unit)
            if major.unit == "ftin" and minor.unit in ("", "ftin") and at > major.at:
                units = ("ft", "in")
            sizes = [LEVEL_UNITS.get(unit, (0, 1))[0] for unit in units]
            values = [(lenient(cell) or (0, ""))[0] for cell in minor.cells]
            is_whole = all((lenient(cell) or (1, ""))[0] % ONE == 0 for cell in major.cells)
            if 0 < sizes[1] < sizes[0] and max(values) * sizes[1] < sizes[0] * ONE and is_whole:
                major.minor, (major.unit, minor.unit) = minor, units
                major.trend = (major.values[-1] > major.values[0]) * 2 - 1
                major.role, minor.role = max(major.role, minor.role), "other"

    def _of(self, role: str) -> list[Column]:
        return [column for column in self._in_order if column.role == role]

    def _strangers(self) -> list[Column]:
        """Those that no heading explains, and that might be levels or volumes."""
        return [c for c in self._of("") if c.trend and c.is_full]

    def _further_blocks(self, level: Column, volume: Column) -> list[tuple[Column, Column]]:
        """The pairs to the right that go on where this one ends, with a heading or with none."""
        found, taken = [(level, volume)], {level.at, volume.at}
        for at in sorted(self.all):
            a, b = self.all[at], self.all.get(at + volume.at - level.at)
            if not b or at <= level.at or at in taken or b.at in taken:
                continue
            is_alike = (a.role, a.unit, b.role, b.unit, b.scales) == (
                level.role,
                level.unit,
                volume.role,
                volume.unit,
                volume.scales,
            )
            is_bare = not (a.text or b.text) and len(a.values) == len(b.values)
            is_bare = is_bare and (
                len(a.values) == 1 or a.trend == level.trend and b.trend == volume.trend
            )
            is_block = is_alike and a.role or is_bare
            is_block = is_block or a.goes_on_from(level, True) and b.goes_on_from(volume)
            if is_block and not any(a.shares_levels(c) for c, _ in found):
                found.append((a, b))
                taken.update((at, b.at))
        return found

    def _ways(self) -> list[list[tuple[Column, Column]]]:
        """Every choice of columns that the headings and the figures allow."""
        levels = self._of("level") or self._of("ullage")
        levels = [c for c in levels if c.trend] or levels
        strangers = [c for c in self._strangers() if not (levels and c.counts())]
        volumes = self._of("volume")
        if levels and len(volumes) > 1:
            sign = -1 if levels[0].role == "ullage" else 1
            volumes = [
                c for c in volumes if c.trend == sign * levels[0].trend or len(c.values) < 2
            ] or volumes
        ways: list[list[tuple[Column, Column]]] = []
        covered: set[int] = set()  # by a further block
        pairs = [(a, b) for a in levels or strangers for b in volumes + strangers if a is not b]
        if len(levels) > 1 and len(volumes) % len(levels) == 0:  # each has its own
            share = len(volumes) // len(levels)
            pairs = [(levels[n // share], b) for n, b in enumerate(volumes)]
            pairs += [(levels[0], b) for b in strangers]
        if not levels and volumes:
            pairs = [(a, b) for a, b in pairs if b in volumes]
        pairs += [(a, b) for a, b in zip(strangers, strangers[1:]) if levels and not a.text]
        if levels and volumes and any(not c.text for c in strangers):  # the heading may be shifted
            level, volume = self.all.get(levels[0].at + 1), self.all.get(volumes[0].at + 1)
            pairs += [(level, volume)] if level and volume and levels[0].counts() else []
        for level, volume in pairs[: 4 * _MOST_CANDIDATES]:
            if level.at in covered or volume.at in covered:
                continue
            blocks = self._further_blocks(level, volume)
            is_headed = all(a.text for a, _ in blocks)
            if blocks[1:] and (is_headed or level.text or volume.at == level.at + 1):
                ways.append(blocks)
                covered.update([c.at for pair in blocks[1:] for c in pair])
            if not (blocks[1:] and is_headed):
                ways.append(blocks[:1])
        whole = self._blocks_of_all()
        return [whole] * bool(whole and whole not in ways) + ways

    def _blocks_of_all(self) -> list[tuple[Column, Column]]:
        """The figures may make one table in blocks, while a title over them says otherwise."""
        if len(self._in_order) < 4 or not self._in_order[0].is_even():
            return []
        level, volume = self._in_order[:2]
        blocks = self._further_blocks(level, volume)
        is_all = 2 * len(blocks) == len(self._in_order) and not (level.role and volume.role)
        return blocks if is_all and all(b.goes_on_from(volume) for _, b in blocks[1:]) else []

    def choose(self, answers: "Answers") -> list[tuple[Column, Column]]:
        """The pairs of level and volume: several, if the table stands in blocks side by side."""
        if answers.get("level_column") or answers.get("volume_column"):
            return self._answered(answers)
        ways = self._ways()
        if answers.get("blocks") and ways:
            ways = [way for way in ways if bool(way[1:]) == (answers["blocks"] == "all")] or ways
        if len(ways) == 1:
            level, volume = ways[0][0]
            if level.role and volume.role or len(self._head.core) == 2:
                return ways[0]
        if len(self._head.core) == 2 and self.width <= self._head.core[1] + 1:
            level, volume = (self.all[at] for at in self._head.core)
            is_swapped = volume.is_even() and not level.is_even()
            if not (level.role or volume.role or is_swapped):  # with no heading, level comes first
                return [(level, volume)]
        raise self._question(ways)

    def _answered(self, answers: "Answers") -> list[tuple[Column, Column]]:
        level = self.all.get(int(answers.get("level_column") or 0) - 1)
        volume = self.all.get(int(answers.get("volume_column") or 0) - 1)
        for column in self.all.values():
            level = column if level and column.minor is level else level
        if not level or not volume or level is volume:
            raise Refusal("bad_columns", high=self.width)
        is_all = answers.get("blocks") == "all"
        return self._further_blocks(level, volume) if is_all else [(level, volume)]

    def _question(self, ways: list[list[tuple[Column, Column]]]) -> Question:
        core = [self.all[at] for at in self._head.core]
        ways = ways or [[(a, b)] for a in core[:6] for b in core[:6] if a is not b]
        first = self._head.rows[0]
        text = " | ".join([cell for cell in first.cells if cell])[:60]
        asked = Question("ask_columns", line=first.number, text=text, high=self.width)
        return asked.among([self._candidate(way) for way in ways[:_MOST_CANDIDATES]])

    def label(self, column: Column) -> str:
        above = self._head.labels.get(column.at, "")
        return " ".join([text for text in (above, column.text) if text])

    def _candidate(self, way: list[tuple[Column, Column]]) -> "Candidate":
        level, volume = way[0]
        answers: Answers = {"level_column": str(level.at + 1), "volume_column": str(volume.at + 1)}
        if way[1:]:
            answers["blocks"] = "all"
        rows = [
            row.cells[a.at] + " → " + cell_at(row.cells, b.at)
            for a, b in way
            for row in self._head.sample
            if a.at in row.figures and b.at in row.figures
        ]
        title = " → ".join([self.label(column) for column in way[0] if self.label(column)])
        return {"answers": answers, "title": title, "rows": few(rows)}
