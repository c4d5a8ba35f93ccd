"""ulab on the panel, NumPy on a PC, or neither."""

from ..cast import cast
from ..fixed import Fixed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping, Sequence

    from ..types import Array, ColumnName, NamedArrays, Record


np: "Array"
dtype: "Array"
try:
    from ulab import numpy as np  # type: ignore[no-redef]

    dtype = np.float
except ImportError:
    try:
        import numpy as np

        dtype = np.float64
    except ImportError:
        np = dtype = None


def floats(values: "Iterable[float]") -> "Array":
    """An array of `dtype`. On a PC, set that to float32 to compute as an ESP32 does."""
    return np.array(values, dtype=dtype)


def vector(values: "Iterable[Fixed]") -> "Array":
    return floats([value / 1e12 for value in values])


def column(rows: "Iterable[Record]", name: "ColumnName") -> "Array":
    """One figure of each record. A figure that is left out is zero."""
    figures = cast("Iterable[Mapping[str, Fixed | None]]", rows)
    return floats([(row.get(name) or 0) / 1e12 for row in figures])


class Columns:
    """The figures of some records as arrays: `Columns(rows)["level_mm"]`."""

    def __init__(self, rows: "Sequence[Record]") -> None:
        self._rows = rows

    def __getitem__(self, name: "ColumnName") -> "Array":
        return column(self._rows, name)

    def pick(self, *names: "ColumnName") -> "NamedArrays":
        return {name: self[name] for name in names}


def total(values: "Array") -> float:
    return float(np.sum(values))


def within(values: "Array", low: "Array", high: "Array") -> "Array":
    return np.minimum(np.maximum(values, low), high)


def rounded(own: "Array", theirs: "Array", step: float) -> "Array":
    """Round this path's own figures to a step. float32 cannot tell which way a tie goes, so within
    a fifth of a step of a tie the integer path's figure chooses the side."""
    return np.floor(within(theirs, own - step / 5, own + step / 5) / step + 1 / 2) * step


def table_of(rows: "Iterable[Iterable[float]]") -> "list[Array]":
    """An array for each column."""
    return [floats(numbers) for numbers in zip(*rows)]


def records(columns: "NamedArrays") -> list[dict[str, float]]:
    """Named columns as one dictionary of plain floats for each row."""
    names = list(columns)
    return [dict(zip(names, row)) for row in zip(*[columns[name].tolist() for name in names])]
