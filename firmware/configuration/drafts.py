"""A calibration table being typed, kept safe row by row, and two ways to fill one."""

from math import acos, pi, sqrt

from ...calc.calibration import UL, UM, Table
from ...calc.cast import cast
from ...calc.fixed import ONE, Fixed, from_float, fx, mul, ratio, rounded, to_float, to_text
from ...calc.forms.fields import Choice, Number, Rows
from ...calc.refusal import Refusal
from ..sheets.rows import MAX_ROWS, RowBuffer, suspicious_levels
from ..storage import salvage
from ..storage.lines import sha256
from ..storage.log import Log

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Unpack

    from ...calc.types import Job
    from ...hal.files import Files
    from ..storage.ledger import Ledger
    from .types import Belts, Cylinder, DraftEdit


_STEP_MM = 10 * ONE
_MOST_TYPED = 3000
ENDING_DIGITS = 3
_LITRE_UL, _FURTHEST_L, _LONGEST_STRETCH = 10**6, 150, 20
_ROWS_TO_JUDGE = 40
_PI = fx("3.141592653590")

ROW = (Number("level_mm", "0", "50000"), Number("volume_m3", "0", "200000"))
BELTS = (Number("dead_volume_m3", "0", "200000", "0"), Rows("belts", ROW, 1, 30))
CYLINDER = (
    Choice("shape", "vertical horizontal", "vertical"),
    Number("diameter_mm", "100", "50000"),
    Number("length_mm", "100", "50000"),
)


class Draft:
    """Every edit is one appended record, so a power cut costs at most the edit in hand."""

    def __init__(self, files: "Files", key: str, ledger: "Ledger | None" = None) -> None:
        self._files = files
        self._ledger = ledger
        self._folder = "drafts/" + sha256(key.encode("utf-8"))[:8]
        self._log = Log(files, self._folder, 200, None, self._ledger)
        self.rows: dict[int, int] = {}  # µm to µL
        for record in self._log.records():
            self._apply(cast("DraftEdit", record))
        self.damaged = self._log.damaged

    def _apply(self, record: "DraftEdit") -> None:
        if record.get("clear"):
            self.rows = {}
        if (dropped := record.get("drop")) is not None:
            self.rows.pop(dropped, None)
        if record.get("put"):
            self.rows[record["put"][0]] = record["put"][1]

    def _edit(self, **record: "Unpack[DraftEdit]") -> None:
        try:
            self._log.append(record)
        except OSError:
            raise Refusal("storage_failed")
        self._apply(record)

    def put(self, level_mm: Fixed, volume_m3: Fixed, instead_of_um: int | None = None) -> None:
        """Add a row, or correct one; a level that another row has is refused."""
        level_um = ratio(level_mm, UM)
        if level_um != instead_of_um and level_um in self.rows:
            raise Refusal("level_taken", level=to_text(level_mm))
        if instead_of_um is None and len(self.rows) >= _MOST_TYPED:
            raise Refusal("too_many_rows", high=_MOST_TYPED)
        self._edit(drop=instead_of_um, put=[level_um, ratio(volume_m3, UL)])

    def delete(self, level_um: int) -> None:
        self._edit(drop=level_um)

    def next_level_mm(self) -> Fixed:
        """The level after the highest, by the step between the two highest."""
        top = sorted(self.rows)[-2:]
        if len(top) < 2:
            return top[0] * UM + _STEP_MM if top else 0
        return (2 * top[1] - top[0]) * UM

    def table(self) -> "Job[Table]":
        rows = RowBuffer(len(self.rows))
        for line, level_um in enumerate(sorted(self.rows), 1):
            rows.add(level_um, self.rows[level_um], line)
            yield None
        return (yield from rows.finish())

    def suspects(self, only_last: bool = False) -> "Job[list[int]]":
        """The levels, in µm, whose volumes fall or look mistyped."""
        levels = sorted(self.rows)[-_ROWS_TO_JUDGE if only_last else 0 :]
        volumes = [self.rows[level_um] for level_um in levels]
        found = [levels[n] for n in range(1, len(levels)) if volumes[n] < volumes[n - 1]]
        if levels:
            found += [mm // UM for mm in (yield from suspicious_levels(Table(levels, volumes)))]
        return sorted(set(found))

    def discard(self) -> None:
        self._edit(clear=True)  # so that a cut while removing cannot bring back a part
        if self._ledger:
            self._ledger.forget(self._folder)
            self._ledger.findings.mended(self._folder)
            self._ledger.keep()
        for name in self._files.walk(self._folder):
            if self._log.damaged:
                salvage.set_aside(self._files, name)
            else:
                self._files.remove(name)
        self._log = Log(self._files, self._folder, 200, None, self._ledger)


class Stretch:
    """Rows that are typed by the last three digits of their litres.

    The other digits are those nearest to the last row plus the last step. If that guess is wrong
    in one row it is wrong in all that follow, so the last row, typed in full, proves them all.
    """

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._known = [(level_um, draft.rows[level_um]) for level_um in sorted(draft.rows)[-2:]]
        self.rows: list[tuple[int, int]] = []
        if len(self._known) < 2 or any(volume_ul % _LITRE_UL for _, volume_ul in self._known):
            raise Refusal("endings_need_rows")

    def last(self) -> tuple[int, int]:
        return (self._known + self.rows)[-1]

    def _foreseen(self) -> tuple[int, int]:
        before, last = (self._known + self.rows)[-2:]
        return 2 * last[0] - before[0], 2 * last[1] - before[1]

    def next_level_um(self) -> int:
        return self._foreseen()[0]

    def is_full(self) -> bool:
        return len(self.rows) >= _LONGEST_STRETCH

    def add(self, ending: str) -> bool:
        """False if that ending is too far from what was foreseen to be completed safely."""
        level_um, volume_ul = self._foreseen()
        off_l = (int(ending) - volume_ul // _LITRE_UL + 500) % 1000 - 500
        if abs(off_l) <= _FURTHEST_L:
            self.rows.append((level_um, volume_ul + off_l * _LITRE_UL))
        return abs(off_l) <= _FURTHEST_L

    def confirm(self, last_volume_ul: int | None) -> bool:
        """Store the rows, if that is the volume of the last."""
        for level_um, volume_ul in self.rows if last_volume_ul == self.last()[1] else ():
            self._draft.put(level_um * UM, volume_ul * UL)
        return last_volume_ul == self.last()[1]


def from_belts(values: "Belts") -> "Job[Table]":
    """Each belt is its top level and the whole volume up to there; between them it is linear."""
    rows = RowBuffer(len(values["belts"]) + 1)
    rows.add(0, ratio(values["dead_volume_m3"], UL), 0)
    for line, belt in enumerate(values["belts"], 1):
        rows.add(ratio(belt["level_mm"], UM), ratio(belt["volume_m3"], UL), line)
    return (yield from rows.finish())


def from_cylinder(values: "Cylinder") -> "Job[Table]":
    """A plain cylinder with flat ends. It is a released name; `geometry` has every shape."""
    diameter, length = values["diameter_mm"], values["length_mm"]
    full_m3 = mul(mul(mul(_PI, diameter), diameter), length) // (4 * 10**9)
    vertical = values["shape"] == "vertical"
    top = length if vertical else diameter
    levels = [0] if vertical else [n * _STEP_MM for n in range((top - 1) // _STEP_MM + 1)]
    rows = RowBuffer(min(MAX_ROWS, len(levels) + 1))
    for line, level in enumerate(levels, 1):
        cosine = 1 - 2 * to_float(level) / to_float(top)
        share = (acos(cosine) - cosine * sqrt(1 - cosine * cosine)) / pi
        rows.add(level // UM, rounded(mul(full_m3, from_float(share)), 6) // UL, line)
        yield None
    rows.add(top // UM, rounded(full_m3, 6) // UL, len(levels) + 1)
    return (yield from rows.finish())
