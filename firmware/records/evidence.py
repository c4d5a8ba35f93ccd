"""Recomputes exported records from their own inputs."""

from ...calc import methods
from ...calc.cast import cast
from ...calc.fixed import fx
from ..storage.shapes import wellformed
from .export_reader import ExportReader
from .exporting import export
from .media import write
from .results import is_float_figure, to_texts
from .states import State, figures_of
from .tickets import ticket_result

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from ...calc.types import Json, Result
    from ..storage.types import Entry
    from .types import BlobSource, Recomputable, Ticket


__all__ = ["Evidence", "differences", "export", "write"]

_LATER_MARKS = ("dead_volume", "dead_volume_crossed")


def _differences(stored: "Json", again: "Json", path: str = "") -> list[str]:
    """Figures must be identical. A bound is a float, so its shown digit may differ by one."""
    if isinstance(stored, dict):
        names = [name for name in stored if name != "check"]
        return [d for n in names for d in _differences(stored[n], again.get(n), path + "." + n)]
    if isinstance(stored, list) and isinstance(again, list) and len(stored) == len(again):
        return [d for a, b in zip(stored, again) for d in _differences(a, b, path)]
    name = path.rsplit(".", 1)[-1]
    if again is not None and is_float_figure(name):
        allowed = fx("1") if name.endswith("_kg") else fx("0.001")
        return (
            [] if abs(fx(stored) - fx(again)) <= allowed + abs(fx(stored)) // 10**5 else [path[1:]]
        )
    return [] if stored == again else [path[1:]]


def _as_first_release(result: "Result") -> None:
    """Take off the marks that it did not know."""
    for part in [result] + list(result.get("rows", ())):
        if "conditions" in part:
            part["conditions"] = [code for code in part["conditions"] if code not in _LATER_MARKS]


def _recompute(source: "BlobSource", record: "Entry") -> list[str]:
    found, stored = [], cast("Recomputable", record)
    result: Result
    for state in [State(line) for line in stored.get("states", ())]:
        if "gross_kg" in state.figures:
            settings = source.settings_of(state.settings)
            result = state.recompute(settings, source.table_of(settings["table"]))
            again = figures_of(result)
            found += _differences({k: v for k, v in state.figures.items() if k in again}, again)
    if "method" in stored:
        method, names = methods.find(stored["method"]), stored["tables"]
        result = method.run(stored["inputs"], lambda name: source.table_of(names[name]))
    elif "result" in stored:
        result = ticket_result(cast("Ticket", record), source.settings_of, source.table_of)
    else:
        return found
    if "calc" not in stored:
        _as_first_release(result)
    return found + _differences(stored["result"], to_texts(result))


def differences(source: "BlobSource", record: "Entry") -> list[str]:
    """The figures of a record that its own inputs do not give."""
    with wellformed:
        return _recompute(source, record)


class Evidence(ExportReader):
    """A whole export in memory, for programs. The commands read theirs as a stream."""

    def __init__(self, file: "Iterable[bytes]") -> None:
        super().__init__(file)
        self.logs: dict[str, list[Entry]] = {}
        for kind, record in self.records():
            self.logs.setdefault(kind, []).append(record)
        for kind in self.covers:
            self.logs.setdefault(kind, [])

    def differences(self, record: "Entry") -> list[str]:
        return differences(self, record)
