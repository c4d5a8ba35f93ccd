"""Values that are typed in for a failed channel, and when each was typed.

The times are in the audit trail, which is read backwards, only as far as somebody asks.
"""

from ...calc.cast import cast
from ..storage.shapes import fits, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from ...calc.types import Job, Texts
    from ..access import Access
    from ..configuration.editor import Editor
    from ..storage.types import Shape
    from .history import History
    from .types import AuditEntry


_WINDOW, _FARTHEST = 10, 1000  # entries of the audit trail: read at a time, and in all
_ENTRY: "Shape" = {"time": whole, "event": str, "changes": [(str, str, None, None)]}


class TypedValues:
    def __init__(self, editor: "Editor", access: "Access", history: "History") -> None:
        self._editor = editor
        self._access = access
        self._history = history
        self._forget()

    def _forget(self) -> None:
        self._log = self._history.audit.log
        self._numbers: dict[tuple[str, str], int] = {}  # of the last entry about each value
        self._times: dict[tuple[str, str], int | None] = {}
        self._oldest, self._newest = self._log.count + 1, self._log.count

    async def enter(self, number: int, texts: "Texts", retyped: "Iterable[str]" = ()) -> None:
        """A value that is `retyped` as it was has been measured again, and so is new."""
        key, who = f"manual/{number}", self._access.require("operator")
        old = self._editor.settings.texts(key)
        await self._editor.change({key: texts}, "manual_value")
        new = self._editor.settings.texts(key)
        if same := [name for name in retyped if name in old and old[name] == new.get(name)]:
            self._history.record(who, "manual_value", [[key, n, old[n], old[n]] for n in same])

    def _read(self, first: int, last: int) -> None:
        for record in self._log.records(first, last):
            entry = cast("AuditEntry", record)
            for key, name, _, _ in entry["changes"] if fits(entry, _ENTRY) else ():
                if key.startswith("manual/") and entry["n"] > self._numbers.get((key, name), 0):
                    is_known = entry["event"] != "restored" and not entry.get("untimed")
                    self._numbers[key, name] = entry["n"]
                    self._times[key, name] = entry["time"] if is_known else None
        self._oldest, self._newest = min(first, self._oldest), max(last, self._newest)

    def _look_for(self, value: tuple[str, str]) -> bool:
        """Read a little more. Returns whether that is worth doing again."""
        if self._log is not self._history.audit.log or self._log.count - self._newest > _WINDOW:
            self._forget()
        if self._newest < self._log.count:
            self._read(self._newest + 1, self._log.count)
        if value in self._times or self._oldest <= max(1, self._log.count - _FARTHEST):
            return False
        self._read(max(1, self._oldest - _WINDOW), self._oldest - 1)
        return True

    def typed_at(self, number: int, name: str) -> int | None:
        """For a screen, which asks again and again. None if it is not known, or not yet."""
        self._look_for((f"manual/{number}", name))
        return self._times.get((f"manual/{number}", name))

    def finding(self, number: int, name: str) -> "Job[int | None]":
        while self._look_for((f"manual/{number}", name)):
            yield None
        return self.typed_at(number, name)
