"""Whether the storage is taking writes, and has room for more."""

from ...calc.refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ...hal.board import Board


_RESERVE_BYTES = 256 * 1024
_RECHECK_MS = 60_000


class Health:
    """As a context manager, it turns a failed write into a refusal and remembers it."""

    def __init__(self, board: "Board") -> None:
        self._board = board
        self._failed_ms: int | None = None
        self._measured_ms: int | None = None
        self._low = False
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

    def problems(self) -> list[tuple[str, str]]:
        now_ms = self._board.clock.uptime_ms()
        if self._measured_ms is None or now_ms - self._measured_ms >= 10 * _RECHECK_MS:
            free = self._board.files.free_bytes()  # slow on littlefs, which walks every file
            self._measured_ms, self._low = now_ms, free is not None and free < _RESERVE_BYTES
        failed = self._failed_ms is not None and now_ms - self._failed_ms < _RECHECK_MS
        found = [("damaged", name) for name in self.damaged]
        return found + [("write_failed", "")] * failed + [("space_low", "")] * self._low
