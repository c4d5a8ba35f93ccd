"""Released names that existed for speed. Each now does the same in the plain way."""

from ...calc.jobs import finish, row_by_row

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Sequence
    from typing import TypeVar

    from ...calc.calibration import Table
    from ...calc.types import Job, Values

    Row = TypeVar("Row")
    Done = TypeVar("Done")


def blank(room: int) -> "Values":
    return {}


def each_row(rows: "Iterable[Row]", work: "Callable[[Row], Done]") -> "list[Done]":
    return finish(row_by_row(list(rows), work))


def job_by_job(rows: "Sequence[Row]", job: "Callable[[Row], Job[Done]]") -> "Job[list[Done]]":
    return row_by_row(rows, lambda row: finish(job(row)))


class HasTable:
    unread_table: "Callable[[], Job[Table]] | None" = None
    table: "Table | None" = None
    table_damaged = False

    def read_table(self) -> "Job[None]":
        if self.unread_table:
            self.table, self.unread_table = (yield from self.unread_table()), None
