"""Chooses among the ways to read the same cells, by whether they could be a tank's."""

from ....calc.fixed import ONE, to_text
from ....calc.table import UL, UM
from .. import sense
from .question import Question, few

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ....calc.types import Job
    from ..types import Candidate
    from .head import Row
    from .plan import Plan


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

    def __init__(self, plan: "Plan", sample: "list[Row]") -> None:
        self.plan = plan
        found = [plan.rows_in(row.cells) for row in sample]
        self.faults = self.unread = found.count(None)
        self.rows = rows = [row for each in found for row in each or ()]
        for a, b in zip(rows, rows[1:]):
            self.faults += (b[0] - a[0]) * (b[1] - a[1]) < 0
        low, high = (min(rows), max(rows)) if rows else ((0, 0), (0, 0))
        self.height_m = high[0] / 1e6
        self.across_m = sense.diameter_m((high[0] - low[0]) / 1e6, (high[1] - low[1]) / 1e9)

    def candidate(self) -> "Candidate":
        rows = [f"{to_text(a * UM)} → {to_text(b * UL)}" for a, b in few(sorted(self.rows))]
        return {"answers": self.plan.answers, "title": "", "rows": rows}


def choose(plans: "list[Plan]", sample: "list[Row]", example: tuple[int, str]) -> "Job[Plan]":
    """The first of the plans is the plainest. `example` is a line and its doubtful cell."""
    if len(plans) == 1:
        return plans[0]
    trials = []
    for plan in plans:
        trials.append(Trial(plan, sample))
        yield None
    plainest, least = trials[0], min([trial.faults for trial in trials])
    left = [trial for trial in trials if trial.faults == least]
    possible = [trial for trial in left if sense.is_possible(trial.height_m, trial.across_m)]
    if possible and len(plainest.rows) >= _LEAST_ROWS:
        left = possible
    elif plainest in left and _needs_no_choice(plainest):
        left = [plainest]
    # Cubic metres are given to the litre far more often than their thousands are set off by points.
    if plainest in left and list(plainest.plan.answers) == ["dot"]:
        is_large = (
            plainest.plan.volume_unit in ("m3", "kl", "bbl") or plainest.plan.volume_scale > ONE
        )
        if is_large and sense.is_usual(plainest.height_m, plainest.across_m):
            left = [plainest]
    if all(trial.rows == left[0].rows for trial in left):
        return left[0].plan
    code = [code for name, code in _ASKED if len({t.plan.answers.get(name) for t in left}) > 1][0]
    asked = Question(code, line=example[0], text=example[1])
    raise asked.among([trial.candidate() for trial in left])


def _needs_no_choice(plainest: Trial) -> bool:
    """With nothing to go by, a point is a decimal mark, and a grid's unit is that of its rows."""
    return set(plainest.plan.answers) <= {"dot", "level_unit"}
