"""Records that wait in memory while their log cannot be written."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Record
    from ..storage.findings import Findings
    from ..storage.log import Log


class Backlog:
    """Past `most`, the oldest is dropped, and that is reported."""

    def __init__(self, log: "Log", findings: "Findings", most: int) -> None:
        self.log = log
        self.waiting: list[Record] = []
        self._findings = findings
        self._most = most

    def is_full(self) -> bool:
        return len(self.waiting) >= self._most

    def add(self, record: "Record") -> None:
        if self.is_full():
            self.waiting.pop(0)
            self._findings.add("dropped", self.log.folder)
        self.waiting.append(record)

    def write(self, more: bool = False) -> None:
        """Raises OSError while a record cannot be written, and keeps it.

        With `more`, the ledger is left for the caller to write.
        """
        while self.waiting:
            self.log.append(self.waiting[0], more or len(self.waiting) > 1)
            self.waiting.pop(0)
