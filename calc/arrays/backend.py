"""ulab on the panel, NumPy on a PC, or neither."""

from ..cast import cast
from ..fixed import Fixed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping

    from ..types import Array, Quantity, Record, Rounded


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


def column(rows: "Iterable[Record]", name: "Quantity | Rounded") -> "Array":
    return floats([row[name] / 1e12 for row in cast("Iterable[Mapping[str, Fixed]]", rows)])


def table_of(rows: "Iterable[Iterable[float]]") -> "list[Array]":
    """An array for each column."""
    return [floats(numbers) for numbers in zip(*rows)]


def records(columns: "dict[str, Array]") -> list[dict[str, float]]:
    """Named columns as one dictionary of plain floats for each row."""
    names = list(columns)
    return [dict(zip(names, row)) for row in zip(*[columns[name].tolist() for name in names])]
