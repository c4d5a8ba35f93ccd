"""Whether the storage is taking writes, and has room for more."""

from ...calc.refusal import Refusal
from .ledger import Ledger

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from ...hal.board import Board


RESERVE_BYTES = 256 * 1024  # for tickets, the audit trail and the settings
_RECHECK_MS = 60_000


class Health:
    """As a context manager, it turns a failed write into a refusal and remembers it."""

    def __init__(self, board: "Board") -> None:
        self._board = board
        self._failed_ms: int | None = None
        self._measured_ms: int | None = None
        self._free: int | None = None
        self.ledger = Ledger(board.files)
        self.damaged: set[str] = set()  # lesser files, reported until acknowledged

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if (
            isinstance(error, OSError)
            or isinstance(error, Refusal)
            and error.code == "storage_failed"
        ):
            self.failed()
            raise Refusal("storage_failed")

    def failed(self) -> None:
        self._failed_ms = self._board.clock.uptime_ms()

    def attempt(self, write: "Callable[[], object]") -> None:
        """A write that the scan must outlive: its failure is an alarm, not an error."""
        try:
            write()
        except OSError:
            self.failed()

    def warming_up(self) -> "Iterator[None]":
        """Prepare the storage and measure its room. No record is at stake, so nothing is raised."""
        try:
            yield from self._board.files.warming_up()
        except OSError:
            pass
        self.free_bytes()

    def _has_failed(self, now_ms: int) -> bool:
        return self._failed_ms is not None and now_ms - self._failed_ms < _RECHECK_MS

    def free_bytes(self, afresh: bool = False) -> int | None:
        """It is asked seldom, unless there is trouble or the folder keeps a count of its own."""
        now_ms = self._board.clock.uptime_ms()
        trouble = self._has_failed(now_ms) or (self._free or 0) < RESERVE_BYTES
        period_ms = _RECHECK_MS if trouble else 10 * _RECHECK_MS
        afresh = afresh or self._board.files.is_slow
        if afresh or self._measured_ms is None or now_ms - self._measured_ms >= period_ms:
            self._measured_ms = now_ms
            try:
                self._free = self._board.files.free_bytes()
            except OSError:
                self._free = None
        return self._free

    def is_low(self) -> bool:
        free = self.free_bytes()
        return free is not None and free < RESERVE_BYTES

    def problems(self) -> list[tuple[str, str]]:
        failed = self._has_failed(self._board.clock.uptime_ms())
        found = [("damaged", name) for name in self.damaged]
        is_known = self._measured_ms is not None or not self._board.files.is_slow
        is_low = is_known and self.is_low()  # the first measuring must not hold up the relays
        return found + [("write_failed", "")] * failed + [("space_low", "")] * is_low
