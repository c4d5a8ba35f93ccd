"""Drives the relays, and tells of every change."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ...hal.board import Board
    from .types import AlarmEvent


class Relays:
    def __init__(self, board: "Board", record: "Callable[[AlarmEvent], None]") -> None:
        self._board = board
        self._record = record
        self._energised = [False] * board.relay_count

    def is_energised(self, relay: int) -> bool:
        return relay <= len(self._energised) and self._energised[relay - 1]

    def drive(self, causes: dict[str, tuple[int, str]], trusted: bool) -> None:
        """`causes` has, by the number of each relay to release, a tank and its alarm."""
        for index, was in enumerate(self._energised):
            cause = causes.get(str(index + 1))
            energised = trusted and not cause
            self._board.set_relay(index, energised)
            if energised != was:
                self._energised[index] = energised
                tank, kind = cause or (0, "" if energised else "untrusted")
                event = "energised" if energised else "released"
                self._record(
                    {
                        "tank": tank,
                        "alarm": "relay",
                        "event": event,
                        "relay": index + 1,
                        "cause": kind,
                    }
                )
