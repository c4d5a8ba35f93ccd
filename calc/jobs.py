"""Long work is a job: a generator that pauses at each `yield`, and returns its result."""

from .cast import cast
from .refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import TypeVar

    from .types import Job

    Row = TypeVar("Row")
    Done = TypeVar("Done")


def finish(job: "Job[Done]", on_share: "Callable[[float], None] | None" = None) -> "Done":
    """Run a job to its end without pausing. `on_share` is told how much of it is done."""
    try:
        while True:
            share = next(job)
            if on_share and share is not None:
                on_share(share)
    except StopIteration as stop:
        return cast("Done", stop.value)


def row_by_row(rows: "Sequence[Row]", work: "Callable[[Row], Done]") -> "Job[list[Done]]":
    """Apply `work` to every row, pausing after each. A refusal names its row."""
    done: list[Done] = []
    for row in rows:
        try:
            done.append(work(row))
        except Refusal as refusal:
            raise refusal.at(row=len(done) + 1)
        yield len(done) / len(rows)
    return done
