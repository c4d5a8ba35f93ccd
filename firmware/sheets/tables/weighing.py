"""Chooses among the ways to read the same cells, by whether they could be a tank's."""

from ....calc.calibration import UL, UM
from ....calc.fixed import ONE, to_text
from .. import sense
from .question import Question, few

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ....calc.types import Job
    from ..types import Candidate
    from .head import Row
    from .plan import ColumnPlan


_LEAST_ROWS = 6  # fewer may be a mere part of a table, and show no tank's shape
# Each answer, and the question that it answers.
_ASKED = (
    ("level_unit", "ask_level_unit"),
    ("comma", "ask_comma"),
    ("dot", "ask_dot"),
    ("level_scale", "ask_scale"),
    ("volume_scale", "ask_scale"),
)


class Trial:
    """A plan, tried on the sample. `faults` counts unread rows, and falls of the volume."""

    def __init__(self, plan: "ColumnPlan", sample: "list[Row]") -> None:
        self.plan = plan
        found = [plan.rows_in(row.cells) for row in sample]
        self.faults = self.unread = found.count(None)
        self.rows = rows = [row for each in found for row in each or ()]
        for a, b in zip(rows, rows[1:]):
            self.faults += (b[0] - a[0]) * (b[1] - a[1]) < 0
        low, high = (min(rows), max(rows)) if rows else ((0, 0), (0, 0))
        self.height_m = high[0] / 1e6
        self.across_m = sense.diameter_m((high[0] - low[0]) / 1e6, (high[1] - low[1]) / 1e9)

    def is_possible(self) -> bool:
        return sense.is_possible(self.height_m, self.across_m)

    def is_usual(self) -> bool:
        return sense.is_usual(self.height_m, self.across_m)

    def candidate(self) -> "Candidate":
        rows = [f"{to_text(a * UM)} → {to_text(b * UL)}" for a, b in few(sorted(self.rows))]
        return {"answers": self.plan.answers, "title": "", "rows": rows}


def choose(
    plans: "list[ColumnPlan]", sample: "list[Row]", example: tuple[int, str]
) -> "Job[ColumnPlan]":
    """The first of the plans is the plainest. `example` is a line and its doubtful cell."""
    if len(plans) == 1:
        return plans[0]
    trials = []
    for plan in plans:
        trials.append(Trial(plan, sample))
        yield None
    plainest, least = trials[0], min([trial.faults for trial in trials])
    left = [trial for trial in trials if trial.faults == least]
    possible = [trial for trial in left if trial.is_possible()]
    is_sized = possible and len(plainest.rows) >= _LEAST_ROWS
    if plainest in left and list(plainest.plan.answers) == ["dot"]:
        left = _by_their_points(left, possible if is_sized else [], sample)
    elif is_sized:
        left = possible
    elif plainest in left and set(plainest.plan.answers) <= {"dot", "level_unit"}:
        left = [plainest]  # with nothing to go by, a grid's unit is that of its rows
    if all(trial.rows == left[0].rows for trial in left):
        return left[0].plan
    code = [code for name, code in _ASKED if len({t.plan.answers.get(name) for t in left}) > 1][0]
    asked = Question(code, line=example[0], text=example[1])
    raise asked.among([trial.candidate() for trial in left])


def ask_if_unusual(plans: "list[ColumnPlan]", sample: "list[Row]", heading: str) -> None:
    """If the first of the plans gives no usual tank, and another does."""
    first = Trial(plans[0], sample)
    if len(first.rows) >= _LEAST_ROWS and not first.is_usual():
        trials = [Trial(plan, sample) for plan in plans[1:]]
        if others := [trial.candidate() for trial in trials if trial.is_usual()]:
            asked = Question("ask_scale", line=sample[0].number, text=heading)
            raise asked.among(others + [first.candidate()])


def _by_their_points(both: list[Trial], possible: list[Trial], sample: "list[Row]") -> list[Trial]:
    """A point is a decimal mark unless there is reason to doubt it. Size alone only raises the
    doubt, since a small measure may be given to the millilitre."""
    decimal, plan = both[0], both[0].plan
    is_large = plan.volume_unit in ("m3", "kl", "bbl") or plan.volume_scale > ONE
    is_between_commas = "," in sample[0].line and "," not in "".join(sample[0].cells)
    if possible in ([], [decimal]) or decimal in possible and (is_large or is_between_commas):
        return [decimal]
    cells = [row.cells[at] for row in sample for _, at in plan.pairs if at in row.figures]
    has_whole_ones = any("." not in cell for cell in cells)
    return possible if has_whole_ones and not is_between_commas else both
