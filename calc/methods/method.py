"""What every method has."""

from ..cast import cast
from ..forms.fields import Rows, TableName, parse
from ..jobs import finish, row_by_row
from ..refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Never

    from ..calibration import Table
    from ..forms.fields import Field
    from ..types import Job, Record, Result, Texts, Values


class Method:
    """`steps` is the working: one line for each output, its name and then its formula.

    A `*` before a name marks a headline figure. `row_steps` describes `result["rows"]`, and
    `point_steps` describes `result["points"]`. A formula may be followed by `; name: formula`,
    which takes its place in a result that has that figure, or that note.

    `compute` takes the record that `fields` parse to.
    A method with many rows is written as a job, `in_steps`, which its `compute` only finishes.
    """

    def __init__(
        self,
        fields: "Sequence[Field]",
        compute: "Callable[[Never], Result]",
        steps: str,
        row_steps: str = "",
        point_steps: str = "",
        in_steps: "Callable[[Never], Job[Result]] | None" = None,
    ) -> None:
        self.fields = fields
        self.compute = cast("Callable[[Values], Result]", compute)
        self._in_steps = cast("Callable[[Values], Job[Result]] | None", in_steps)
        self.steps = steps
        self.row_steps = row_steps
        self.point_steps = point_steps

    def run(self, texts: "Texts", tables: "Callable[[str], Table] | None" = None) -> "Result":
        """The method's `job`, without its pauses."""
        return finish(self.job(texts, tables))

    def job(self, texts: "Texts", tables: "Callable[[str], Table] | None" = None) -> "Job[Result]":
        """Validate the inputs, fetch the tables that they name, and compute."""
        given = parse(self.fields, texts, rows_later=True)
        for field in self.fields:
            if texts.get(field.name) and field.is_overruled(given):
                raise Refusal("no_effect", name=field.name, other=field.unless[0])
            if isinstance(field, Rows):
                rows = cast("list[Texts]", given[field.name])
                given[field.name] = yield from field.parse_in_steps(rows, given)
        if tables:
            _fetch_tables(self.fields, given, tables)
        yield None
        return (yield from self._in_steps(given)) if self._in_steps else self.compute(given)


def _fetch_tables(
    fields: "Sequence[Field]", given: "Values", tables: "Callable[[str], Table]"
) -> None:
    for field in fields:
        if isinstance(field, TableName):
            given["calibration"] = tables(str(given[field.name]))
        elif isinstance(field, Rows):
            inner = [each for each in field.fields if isinstance(each, (TableName, Rows))]
            rows = cast("list[Values]", given[field.name] if inner else ())
            finish(row_by_row(rows, lambda row: _fetch_tables(inner, row, tables)))  # noqa: B023


def working(steps: str, result: "Record") -> list[tuple[str, str, bool]]:
    """The steps that this result went through: name, formula, and whether it is a headline."""
    found = []
    for line in steps.strip().split("\n"):
        name, _, formula = line.strip().partition(" ")
        if result.get(name.lstrip("*")) is not None:
            formula, _, other = formula.partition("; ")
            figure, _, instead = other.partition(": ")
            is_there = figure in result or figure in cast("Result", result).get("notes", ())
            formula = instead if is_there else formula
            found.append((name.lstrip("*"), formula.strip(), name.startswith("*")))
    return found


def step_names(steps: str) -> list[str]:
    return [line.split()[0].lstrip("*") for line in steps.strip().split("\n")]
