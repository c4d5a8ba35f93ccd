"""The rules that every calibration table must meet, wherever its rows come from."""

from ...calc.calibration import UL, UM
from ...calc.fixed import Fixed, to_text
from ...calc.jobs import finish
from ...calc.refusal import Refusal
from ..storage.blobs import compact, numbers, reserving

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ...calc.calibration import Table
    from ...calc.types import Job


MAX_ROWS = 30_000
MOST_WARNINGS = 20
_ORIGINS = {"no": "calculated - not verified", "fitted": "fitted to doses - not verified"}
_HIGHEST_UM = 50_000_000
_LARGEST_UL = 200_000 * 10**9


class RowBuffer:
    """Rows in any order, each with the line it came from: 16 bytes a row."""

    def __init__(self, capacity: int) -> None:
        self.count = 0
        self._rising = self._falling = True
        finish(self.reserve(capacity))

    def reserve(self, capacity: int) -> "Job[None]":
        """While it is empty. The largest column comes first, while there is a gap for it."""
        self._volumes = yield from reserving("q", capacity)
        self._levels = yield from reserving("i", capacity)
        self._lines = yield from reserving("i", capacity)

    def add(self, level_um: int, volume_ul: int, line: int) -> None:
        count = self.count
        if count >= len(self._levels):
            raise Refusal("too_many_rows", high=MAX_ROWS, line=line)
        if not (0 <= level_um <= _HIGHEST_UM and 0 <= volume_ul <= _LARGEST_UL):
            level, volume = to_text(level_um * UM), to_text(volume_ul * UL)
            raise Refusal("implausible_row", line=line, level=level, volume=volume)
        if count:
            self._rising = self._rising and level_um >= self._levels[count - 1]
            self._falling = self._falling and level_um <= self._levels[count - 1]
        self._levels[count], self._volumes[count], self._lines[count] = level_um, volume_ul, line
        self.count += 1

    def may_follow(self, level_um: int, volume_ul: int) -> bool:
        """Whether this row would go on the way that the last two went."""
        last, before = self.count - 1, self.count - 2
        rise = level_um - self._levels[last]
        is_onward = rise * (self._levels[last] - self._levels[before]) >= 0
        return is_onward and rise * (volume_ul - self._volumes[last]) >= 0

    def _swap(self, a: int, b: int) -> None:
        for column in (self._levels, self._volumes, self._lines):
            column[a], column[b] = column[b], column[a]

    def _sift(self, root: int, end: int) -> None:
        levels = self._levels
        while (child := 2 * root + 1) < end:
            if child + 1 < end and levels[child] < levels[child + 1]:
                child += 1
            if levels[root] >= levels[child]:
                return
            self._swap(root, child)
            root = child

    def _sort(self) -> "Job[None]":
        """In place, by heapsort, because a sorted copy would not fit in the heap."""
        count = self.count
        for index in range(count // 2 - 1, -1, -1):
            if self._falling:
                self._swap(index, count - 1 - index)
            else:
                self._sift(index, count)
            yield None
        for end in range(0 if self._falling else count - 1, 0, -1):
            self._swap(0, end)
            self._sift(0, end)
            yield None

    def finish(self) -> "Job[Table]":
        """The Table. A row repeated exactly is dropped; a conflict or a fall is refused."""
        if not self._rising:
            yield from self._sort()
        levels, volumes, lines, kept = self._levels, self._volumes, self._lines, 0
        for index in range(1, self.count):
            repeated = levels[index] == levels[kept]
            if volumes[index] < volumes[kept] or repeated and volumes[index] != volumes[kept]:
                line, other = lines[index], lines[kept]
                if repeated:
                    line, other = max(line, other), min(line, other)
                code = "conflicting_rows" if repeated else "volume_falls"
                raise Refusal(code, line=line, level=to_text(levels[index] * UM), count=other)
            if not repeated:
                kept += 1
                levels[kept], volumes[kept], lines[kept] = (
                    levels[index],
                    volumes[index],
                    lines[index],
                )
            if not index % 128:
                yield None
        if not kept or volumes[kept] == volumes[0]:
            raise Refusal("no_table")
        self._lines = lines = numbers("i", 0)  # make room for the compact copy
        return (yield from compact(levels, volumes, kept + 1))


def suspicious_levels(table: "Table") -> "Job[list[Fixed]]":
    """Levels whose volume looks mistyped."""
    from . import typos  # only now, since reading a large table takes all of a small heap

    return typos.find(table, MOST_WARNINGS)


def origin_in(lines: list[str]) -> str:
    """What `as_csv` has written over a table, as a tank's setting `certified`."""
    found = [name for name, note in _ORIGINS.items() if any(note in line for line in lines)]
    return found[0] if found else "yes"


def note_of(certified: str) -> str:
    """The third cell of a table's heading, by which it says that it is not a verified one."""
    return "" if certified == "yes" else f"note: {_ORIGINS[certified]} - not for custody transfer"


def as_csv(table: "Table", certified: str = "yes") -> "Iterator[bytes]":
    """The panel's own form: plain, exact, and read back without a question."""
    yield f"level_mm,volume_m3,{note_of(certified)}".rstrip(",").encode("utf-8") + b"\n"
    for index in range(len(table)):
        level, volume = table.row(index)
        yield f"{to_text(level)},{to_text(volume)}\n".encode("utf-8")
